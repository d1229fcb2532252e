using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// V = still + Σ a(x, t)·b(y, t) + general(x, y, t) in the order in which a kernel visits its points: band after band,
/// and in a band one vector of rows for each column. The moving parts are added to a band just before it is used.
/// </summary>
internal sealed class KernelPotential<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The factors of a product share one scale of errors though their sizes differ, and are cheap to get more exactly.
    private const double ExtraCareOfFactors = 1e-2;
    private const double RoundOff = 1e-13;

    // A potential that is this far below the fastest mode's energy needs no relative accuracy.
    private const double Faint = 1e-3;

    private readonly Lanes lanes;
    private readonly int[] placeOfColumn;
    private readonly int[] placeOfRow;
    private readonly int bandLength;
    private readonly int paddedColumns;
    private readonly AlignedBuffer<T> still;
    private readonly AlignedBuffer<T> room;
    private readonly int stillPerBand;
    private readonly Codelet addProduct;
    private readonly TimeInterpolation<SeriesTable<T>>? general;
    private readonly TimeInterpolation<SeriesTable<T>>? separable;
    private SeriesTable<T>? generalNow;
    private AlignedBuffer<T> factorsNow = new(0);
    private double now = double.NaN;
    private (double Least, double Greatest)? range;

    public KernelPotential(Trap trap, ModeBasis basis, CubicKernel<T> kernel, double accuracy)
    {
        var points = kernel.Points;
        lanes = kernel.Lanes;
        placeOfColumn = [.. Enumerable.Range(0, points.Columns).Select(kernel.PlaceOfColumn)];
        placeOfRow = [.. Enumerable.Range(0, points.Rows).Select(kernel.PlaceOfRow)];
        bandLength = points.Columns * lanes.Count;
        paddedColumns = (points.Columns + lanes.Count - 1) / lanes.Count * lanes.Count;
        room = new(bandLength);
        addProduct = new AddProduct(lanes).Compile();

        // Where nothing stands still, all bands share one of zeros, which stays in cache.
        var values = StillPotential.At(points, basis, trap);
        stillPerBand = values.AsSpan().ContainsAnyExcept(0) ? bandLength : 0;
        still = stillPerBand == 0 ? new(bandLength) : new(Array.ConvertAll(InOrder(values), T.CreateTruncating));

        if (Moving(trap, basis, points, isSeparable: false) is { } anyShape)
        {
            var fastest = MovingPotential.FastestEnergy(basis);
            general = new()
            {
                Values = time => InOrder(anyShape.Values(time)),
                Probe = anyShape.Probe,
                Corners = anyShape.Corners,
                Allowed = size => Math.Max(accuracy, RoundOff) * Math.Max(size, Faint * fastest),
                Prepare = series => new(series, lanes, Bands),
                TimeUnit = 1 / fastest,
            };
        }

        if (Moving(trap, basis, points, isSeparable: true) is { } products)
        {
            separable = new()
            {
                Values = time => InOrder(products.Terms(time).ToList()),
                Probe = products.ProbeTerms,
                Corners = products.Corners,
                Allowed = size => Math.Max(ExtraCareOfFactors * accuracy, RoundOff) * size,
                Prepare = series => new(series, lanes, bands: 1),
                TimeUnit = 1 / MovingPotential.FastestEnergy(basis),
            };
        }
    }

    private int Bands => placeOfRow.Length / lanes.Count;

    // Each product has its a for every column, padded to whole vectors, and then its b for every row.
    private int ProductLength => paddedColumns + placeOfRow.Length;

    /// <summary>Moves the potential to a time. Call it before any band is asked for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetTime(double time)
    {
        if (time == now || (general is null && separable is null))
        {
            return;
        }

        generalNow = general?.At(time);
        generalNow?.SetTime(time);
        if (separable?.At(time) is { } factors)
        {
            factorsNow = factorsNow.Values.Count == factors.Length ? factorsNow : new(factors.Length);
            factorsNow.Span.Clear();
            factors.SetTime(time);
            factors.Add(0, factorsNow.Address, factorsNow.Address);
        }

        (now, range) = (time, null);
    }

    /// <summary>Where V lies for one band: in a table, or in the caller's <paramref name="scratch"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public nint OfBand(int band, nint scratch)
    {
        var sum = still.At(band * stillPerBand);
        if (generalNow is not null)
        {
            generalNow.Add(band, sum, scratch);
            sum = scratch;
        }

        for (var first = 0; first < factorsNow.Values.Count; first += ProductLength)
        {
            var alongY = factorsNow.At(first + paddedColumns + band * lanes.Count);
            addProduct(placeOfColumn.Length, scratch, sum, factorsNow.At(first), alongY);
            sum = scratch;
        }

        return sum;
    }

    /// <summary>The least and the greatest V at the present time.</summary>
    public unsafe (double Least, double Greatest) Range()
    {
        if (range is null)
        {
            var (least, greatest) = (T.PositiveInfinity, T.NegativeInfinity);
            for (var band = 0; band < Bands; band++)
            {
                Widen(new((void*)OfBand(band, room.Address), bandLength), ref least, ref greatest);
            }

            range = (double.CreateTruncating(least), double.CreateTruncating(greatest));
        }

        return range.Value;
    }

    private static void Widen(ReadOnlySpan<T> values, ref T least, ref T greatest)
    {
        var (low, high) = (new Vector<T>(least), new Vector<T>(greatest));
        for (; values.Length >= Vector<T>.Count; values = values[Vector<T>.Count..])
        {
            low = Vector.MinNative(low, new(values));
            high = Vector.MaxNative(high, new(values));
        }

        for (var lane = 0; lane < Vector<T>.Count; lane++)
        {
            (least, greatest) = (T.Min(least, low[lane]), T.Max(greatest, high[lane]));
        }

        foreach (var value in values)
        {
            (least, greatest) = (T.Min(least, value), T.Max(greatest, value));
        }
    }

    private static MovingPotential? Moving(Trap trap, ModeBasis basis, PointGrid points, bool isSeparable)
    {
        IPotential[] parts = [.. trap.Parts.Where(part => part.Moves && part is ISeparablePotential == isSeparable)];
        return parts.Length == 0 ? null : new(new(parts, trap.Units), basis, points);
    }

    private double[] InOrder(double[] rowAfterRow)
    {
        var ordered = new double[rowAfterRow.Length];
        for (var row = 0; row < placeOfRow.Length; row++)
        {
            var (band, lane) = Math.DivRem(placeOfRow[row], lanes.Count);
            for (var column = 0; column < placeOfColumn.Length; column++)
            {
                var place = band * bandLength + placeOfColumn[column] * lanes.Count + lane;
                ordered[place] = rowAfterRow[row * placeOfColumn.Length + column];
            }
        }

        return ordered;
    }

    private double[] InOrder(List<(double[] AlongX, double[] AlongY)> products)
    {
        var ordered = new double[products.Count * ProductLength];
        foreach (var (index, (alongX, alongY)) in products.Index())
        {
            for (var column = 0; column < alongX.Length; column++)
            {
                ordered[index * ProductLength + placeOfColumn[column]] = alongX[column];
            }

            for (var row = 0; row < alongY.Length; row++)
            {
                ordered[index * ProductLength + paddedColumns + placeOfRow[row]] = alongY[row];
            }
        }

        return ordered;
    }
}
