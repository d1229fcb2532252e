namespace CField;

/// <summary>
/// Values on a regular grid, indexed [y, x]. The first point is at (0, 0), and the pitch is side / points.
/// </summary>
/// <typeparam name="T">Complex for a field ψ, in 1/µm; double for an image, whose rows are z.</typeparam>
/// <param name="Box">The area that the grid covers.</param>
/// <param name="Columns">The number of points along x.</param>
/// <param name="Rows">The number of points along y.</param>
/// <param name="Values">The values, row after row.</param>
public sealed record Grid<T>(Box Box, int Columns, int Rows, T[] Values)
{
    /// <summary>The pitch along x, in µm.</summary>
    public double Dx => Box.Width / Columns;

    /// <summary>The pitch along y, in µm.</summary>
    public double Dy => Box.Height / Rows;

    /// <summary>The value at a row and column.</summary>
    public ref T this[int row, int column] => ref Values[row * Columns + column];

    /// <summary>A new grid that holds a function of each value.</summary>
    public Grid<TResult> Map<TResult>(Func<T, TResult> function) =>
        new(Box, Columns, Rows, Array.ConvertAll(Values, value => function(value)));
}
