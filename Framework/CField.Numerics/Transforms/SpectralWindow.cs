using System.Buffers;
using System.Numerics;

namespace CField.Numerics;

/// <summary>The part of a grid's spectrum that a basis can occupy. Only its columns are transformed along y.</summary>
internal sealed class SpectralWindow : IDisposable
{
    private readonly int columns;
    private readonly int rows;
    private readonly int width;
    private readonly int height;
    private readonly int firstX;
    private readonly int firstY;
    private readonly Complex[] values;

    public SpectralWindow(ModeBasis basis, int columns, int rows)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        (this.columns, width, firstX) = (columns, Math.Min(2 * basis.MaxX + 1, columns), -basis.MaxX);
        (this.rows, height, firstY) = (rows, Math.Min(2 * basis.MaxY + 1, rows), -basis.MaxY);
        values = ArrayPool<Complex>.Shared.Rent(checked(width * rows));
        Array.Clear(values, 0, width * height);
    }

    /// <summary>The amplitude of a mode. Modes that the grid cannot tell apart share one.</summary>
    public ref Complex this[int ny, int nx] => ref values[(ny - firstY) % rows * width + (nx - firstX) % columns];

    /// <summary>Sums the plane waves at the points of the grid. The amplitudes are lost.</summary>
    public void Synthesise(Complex[] grid)
    {
        LineTransform.Apply(
            rows,
            +1,
            width,
            Lines.Columns(values, width, height, firstY),
            Lines.Columns(values, width, rows)
        );
        LineTransform.Apply(columns, +1, rows, Lines.Rows(values, width, firstX), Lines.Rows(grid, columns));
    }

    /// <summary>The adjoint of <see cref="Synthesise"/>.</summary>
    public void Analyse(Complex[] grid)
    {
        LineTransform.Apply(columns, -1, rows, Lines.Rows(grid, columns), Lines.Rows(values, width, firstX));
        LineTransform.Apply(
            rows,
            -1,
            width,
            Lines.Columns(values, width, rows),
            Lines.Columns(values, width, height, firstY)
        );
    }

    public void Dispose() => ArrayPool<Complex>.Shared.Return(values);
}
