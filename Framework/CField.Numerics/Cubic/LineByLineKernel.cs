using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The kernel for terms on a lattice whose side has a prime factor above 13. It takes one line at a time through the
/// general transform, which is much slower. A vector is one number, so a strip is a column and a band a row.
/// </summary>
internal sealed unsafe class LineByLineKernel<T>(ModeBasis basis, LatticeSize sites)
    : CubicKernel<T>(basis, new(typeof(T), 1), new(sites.Columns, sites.Rows, Staggered: false)),
        ISheets
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> own = new(2 * sites.Columns * sites.Rows);
    private readonly AlignedBuffer<T> line = new(2 * sites.Rows);
    private readonly Complex[] values = new Complex[Math.Max(sites.Columns, sites.Rows)];

    public nint Own => own.Address;

    public int SheetLength => own.Values.Count;

    public override int PlaceOfColumn(int column) => column;

    public override int PlaceOfRow(int row) => row;

    public override nint Line(Strip strip, int worker) => line.Address;

    public override void Run(WorkerTeam.Job job) => job.RunAlone();

    public override void StripIn(int index, int worker) => ColumnsIn(Own, index, worker);

    public override void AtPoints(LocalOperation operation, LocalFactors factors) =>
        Terms!.WithoutTerms(operation, factors);

    public override void StripOut(int index, int worker) => ColumnsOut(Own, index, worker);

    public override void Dispose() { }

    public nint Band(nint sheet, int band) => sheet + (nint)band * sites.Columns * Lanes.EntryBytes;

    public void RowsIn(nint band) => Transform((T*)band, 1, (T*)band, 1, sites.Columns, +1);

    public void RowsOut(nint band) => Transform((T*)band, 1, (T*)band, 1, sites.Columns, -1);

    public void ColumnsIn(nint sheet, int strip, int worker) =>
        Transform((T*)line.Address, 1, (T*)sheet + 2 * strip, sites.Columns, sites.Rows, +1);

    public void ColumnsOut(nint sheet, int strip, int worker) =>
        Transform((T*)sheet + 2 * strip, sites.Columns, (T*)line.Address, 1, sites.Rows, -1);

    private void Transform(T* source, int sourceStride, T* target, int targetStride, int count, int sign)
    {
        for (var i = 0; i < count; i++, source += 2 * sourceStride)
        {
            values[i] = new(double.CreateTruncating(source[0]), double.CreateTruncating(source[1]));
        }

        Fourier.Transform(values, count, 1, sign);
        for (var i = 0; i < count; i++, target += 2 * targetStride)
        {
            (target[0], target[1]) = (T.CreateTruncating(values[i].Real), T.CreateTruncating(values[i].Imaginary));
        }
    }
}
