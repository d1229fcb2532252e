using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The kernel for a lattice whose side has a prime factor above 13, as a user's field may. It holds the whole grid and
/// uses the general transform, which is much slower. A vector is one number, so a strip is a column and a band a row.
/// </summary>
internal sealed class AnySizeKernel<T>(ModeBasis basis, LatticeSize sites)
    : CubicKernel<T>(basis, new(typeof(T), 1), new(sites.Columns, sites.Rows, Staggered: false))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> line = new(2 * Math.Max(sites.Columns, sites.Rows));
    private readonly AlignedBuffer<T> numbers = new(LocalFactors.Count);
    private readonly AlignedBuffer<T> potentialOfRow = new(sites.Columns);
    private readonly Complex[] values = new Complex[sites.Columns * sites.Rows];

    public override int PlaceOfColumn(int column) => column;

    public override int PlaceOfRow(int row) => row;

    public override nint Line(Strip strip, int worker) => line.Address;

    public override void Run(WorkerTeam.Job job) => job.RunAlone();

    public override void StripIn(int index, int worker) => FromLine(index, sites.Columns, sites.Rows);

    public override void AtPoints(LocalOperation operation, LocalFactors factors)
    {
        var potential = factors.Weight == 0 ? null : Potential;
        var visit = new LocalLeaf(Lanes, Radix: 1, Pitch: 1, Ahead: 0, operation, potential is not null).Compile();
        factors.Store(numbers.Span);
        Fourier.Transform(values, sites.Columns, sites.Rows, +1);
        for (var row = 0; row < sites.Rows; row++)
        {
            ToLine(row * sites.Columns, 1, sites.Columns);
            visit(sites.Columns, line.Address, numbers.Address, 0, potential?.OfBand(row, potentialOfRow.Address) ?? 0);
            FromLine(row * sites.Columns, 1, sites.Columns);
        }

        Fourier.Transform(values, sites.Columns, sites.Rows, -1);
    }

    public override void StripOut(int index, int worker) => ToLine(index, sites.Columns, sites.Rows);

    public override void Dispose() { }

    private void FromLine(int first, int stride, int count)
    {
        var entries = line.Span;
        for (var i = 0; i < count; i++)
        {
            var real = double.CreateTruncating(entries[2 * i]);
            values[first + i * stride] = new(real, double.CreateTruncating(entries[2 * i + 1]));
        }
    }

    private void ToLine(int first, int stride, int count)
    {
        var entries = line.Span;
        for (var i = 0; i < count; i++)
        {
            entries[2 * i] = T.CreateTruncating(values[first + i * stride].Real);
            entries[2 * i + 1] = T.CreateTruncating(values[first + i * stride].Imaginary);
        }
    }
}
