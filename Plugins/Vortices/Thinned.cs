namespace CField.Vortices;

/// <summary>Grids that keep only some points of another.</summary>
internal static class Thinned
{
    /// <summary>
    /// An empty grid on every <paramref name="across"/>-th column and <paramref name="down"/>-th row of a field.
    /// </summary>
    public static Grid<T> Like<T>(Grid<Complex> field, int across, int down)
    {
        int columns = (field.Columns - 1) / across + 1;
        int rows = (field.Rows - 1) / down + 1;
        return new(new(columns * across * field.Dx, rows * down * field.Dy), columns, rows, new T[columns * rows]);
    }
}
