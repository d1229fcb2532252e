using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The kernel for a lattice whose side has a prime factor above 13, as a user's field may. It holds the whole grid and
/// uses the general transform, which is some twenty times slower.
/// </summary>
internal sealed class AnySizeKernel<T> : CubicKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> line;
    private readonly Complex[] values;
    private readonly int columns;
    private readonly int rows;
    private readonly double area;

    public AnySizeKernel(ModeBasis basis, Lanes lanes)
        : base(basis, lanes)
    {
        (columns, rows) = basis.Sites!.Value;
        area = basis.Box.Area;
        line = new(2 * lanes.Count * rows);
        values = new Complex[columns * rows];
    }

    public override double Scale => 1 / (area * columns * rows);

    public override nint Line(Strip strip, int worker) => line.Address;

    public override void Run(WorkerTeam.Job job) => job.RunAlone();

    public override void StripIn(int index, int worker)
    {
        foreach (var (real, mode) in Places(index))
        {
            values[mode] = new(
                double.CreateTruncating(line.Span[real]),
                double.CreateTruncating(line.Span[real + Lanes.Count])
            );
        }
    }

    public override void Cube(double density)
    {
        Fourier.Transform(values, columns, rows, +1);
        foreach (ref var psi in values.AsSpan())
        {
            psi *= FieldEnergy.Dot(psi, psi) - density * area;
        }

        Fourier.Transform(values, columns, rows, -1);
    }

    public override void StripOut(int index, int worker)
    {
        line.Span.Clear();
        foreach (var (real, mode) in Places(index))
        {
            line.Span[real] = T.CreateTruncating(values[mode].Real);
            line.Span[real + Lanes.Count] = T.CreateTruncating(values[mode].Imaginary);
        }
    }

    public override void Dispose() { }

    // For each mode of a strip, the place of its real part in the line, and its place in the grid.
    private IEnumerable<(int Real, int Mode)> Places(int strip)
    {
        var first = strip * Lanes.Count;
        for (var row = 0; row < rows; row++)
        {
            for (var column = first; column < Math.Min(first + Lanes.Count, columns); column++)
            {
                yield return (2 * Lanes.Count * row + column - first, row * columns + column);
            }
        }
    }
}
