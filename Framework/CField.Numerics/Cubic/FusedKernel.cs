using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// The fast kernel. Strips of columns go in along y. Each band of rows then goes in along x, has its points visited and
/// comes out again while it is in cache. Last, the strips come out along y. ψ(x, y) is never stored whole.
/// </summary>
internal sealed unsafe class FusedKernel<T> : CubicKernel<T>, ISheets
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Below this many vectors of grid points, handing work over costs more than a second thread gains.
    private const int LeastVectorsForEachThread = 3000;

    // Bands that are larger leave the second-level cache between sweeps, and are worth prefetching.
    private const int CachedBytes = 1_200_000;

    // The processor prefetches past the end of one worker's scratch, and would keep taking the next one's lines away.
    private const int GuardBytes = 65536;

    private readonly OuterPasses<T> alongX;
    private readonly OuterPasses<T> alongY;
    private readonly Codelet toBands;
    private readonly Codelet fromBands;
    private readonly Dictionary<(LocalOperation, bool), Codelet> leaves = [];
    private readonly AlignedBuffer<T> bands;
    private readonly AlignedBuffer<T> halfSteps;
    private readonly AlignedBuffer<T> numbers = new(LocalFactors.Count);
    private readonly List<AlignedBuffer<T>> scratch = [];
    private readonly WorkerTeam team = new();
    private readonly WorkerTeam.Job visitBands;
    private readonly int entryBytes;
    private readonly int lineEntries;
    private readonly int workEntries;
    private readonly int bandPitch;
    private readonly int bandsPerChunk;
    private readonly int entriesAhead;
    private readonly int usefulThreads;
    private readonly bool rowsInPlace;
    private (Codelet Leaf, KernelPotential<T>? Potential) visit;
    private Codelet? leavesIn;
    private Codelet? leavesOut;

    public FusedKernel(ModeBasis basis, Lanes lanes, CubicGrid grid)
        : base(basis, lanes, new(grid.X.Length, grid.Y.Length, grid.Staggered))
    {
        var (x, y, staggered) = grid;
        var columns = basis.Sites?.Columns ?? 2 * basis.MaxX + 1;
        var strips = Layout.Strips.Length;
        entryBytes = lanes.EntryBytes;
        lineEntries = basis.Sites?.Rows ?? 2 * basis.MaxY + 1;

        // A lattice's rows have no empty part, so they need no work area. That halves what the first cache must hold.
        rowsInPlace = basis.Sites is not null;
        alongX = new(lanes, x, columns, inPlace: rowsInPlace);
        alongY = new(lanes, y, lineEntries, staggered);
        workEntries = Math.Max(alongX.WorkEntries, alongY.WorkEntries);
        halfSteps = new([.. HalfSteps(strips, lanes.Count, x.Length)]);

        bandPitch = (strips * lanes.Count) | 1;
        bandsPerChunk = y.Length / lanes.Count / alongY.Chunks;
        bands = new(checked(2 * bandPitch * y.Length));
        var prefetch = bands.Values.Count * sizeof(T) > CachedBytes;
        entriesAhead = prefetch ? (columns * alongX.LeafRadix - 1) / x.Length + 1 : 0;
        toBands = new TransposingLeaf(lanes, alongY.LeafRadix, +1, alongY.LeafPitch, bandPitch, prefetch).Compile();
        fromBands = new TransposingLeaf(lanes, alongY.LeafRadix, -1, alongY.LeafPitch, bandPitch, prefetch).Compile();
        visitBands = new(y.Length / lanes.Count, VisitBand);
        usefulThreads = Math.Clamp(x.Length * y.Length / lanes.Count / LeastVectorsForEachThread, 1, strips);
    }

    public nint Own => bands.Address;

    public int SheetLength => bands.Values.Count;

    public override int PlaceOfColumn(int column) => alongX.Order(column);

    // The outputs of a leaf are dealt out in turn to the bands that it fills.
    public override int PlaceOfRow(int row)
    {
        var bandsPerLeaf = alongY.LeafRadix / Lanes.Count;
        var (leaf, output) = Math.DivRem(alongY.Order(row), alongY.LeafRadix);
        var (lane, band) = Math.DivRem(output, bandsPerLeaf);
        return (leaf * bandsPerLeaf + band) * Lanes.Count + lane;
    }

    public override nint Line(Strip strip, int worker) => scratch[worker].Address + strip.FirstRow * entryBytes;

    public override void Run(WorkerTeam.Job job)
    {
        var threads = Math.Clamp(Threads, 1, usefulThreads);
        while (scratch.Count < threads)
        {
            // A line of modes, the transform's work area, and V along a band.
            var vectors = 2 * (lineEntries + workEntries) + Points.Columns;
            scratch.Add(new(vectors * Lanes.Count + GuardBytes / sizeof(T)));
        }

        team.Run(job, threads);
    }

    public override void StripIn(int index, int worker) => ColumnsIn(Own, index, worker);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ColumnsIn(nint sheet, int index, int worker)
    {
        var strip = Layout.Strips[index];
        var line = scratch[worker].Address;
        var work = Work(worker);
        var end = strip.FirstRow + strip.Rows;
        Unsafe.InitBlock((void*)line, 0, (uint)(strip.FirstRow * entryBytes));
        Unsafe.InitBlock((void*)(line + end * entryBytes), 0, (uint)((lineEntries - end) * entryBytes));
        alongY.Open(line, work, halfSteps.Address + index * entryBytes);
        ToBands(sheet, index, work);
    }

    public override void AtPoints(LocalOperation operation, LocalFactors factors)
    {
        var potential = factors.Weight == 0 ? null : Potential;
        var hasPotential = potential is not null;
        if (!leaves.TryGetValue((operation, hasPotential), out var leaf))
        {
            var source = new LocalLeaf(
                Lanes,
                alongX.LeafRadix,
                alongX.LeafPitch,
                entriesAhead,
                operation,
                hasPotential
            );
            leaves[(operation, hasPotential)] = leaf = source.Compile();
        }

        visit = (leaf, potential);
        factors.Store(numbers.Span);
        Run(visitBands);
    }

    public override void StripOutUnprojected(int index, int worker) => ColumnsOut(Own, index, worker);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ColumnsOut(nint sheet, int index, int worker)
    {
        var work = Work(worker);
        FromBands(sheet, index, work);
        alongY.Close(scratch[worker].Address, work, halfSteps.Address + index * entryBytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void StripOut(int index, int worker)
    {
        StripOutUnprojected(index, worker);
        var real = (T*)scratch[worker].Address;
        var imaginary = real + Lanes.Count;
        foreach (var place in Layout.Strips[index].Padding)
        {
            real[place] = imaginary[place] = T.Zero;
        }
    }

    /// <summary>
    /// On a lattice, brings a strip out, multiplies its modes by <see cref="KineticFactors{T}"/> and takes it in again.
    /// The modes exist only in registers, between the last butterfly out and the first one in.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TurnStrip(int index, int worker, KineticFactors<T> factors)
    {
        var work = Work(worker);
        FromBands(Own, index, work);
        alongY.CloseAndOpen(work, factors.Rows, factors.Columns(index));
        ToBands(Own, index, work);
    }

    public nint Band(nint sheet, int band) => sheet + (nint)band * bandPitch * entryBytes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RowsIn(nint band)
    {
        leavesIn ??= new LeafPass(Lanes, alongX.LeafRadix, +1, alongX.LeafPitch).Compile();
        alongX.Open(band, band);
        for (var index = 0; index < alongX.Chunks; index++)
        {
            alongX.Descend(alongX.Chunk(band, index));
            leavesIn(alongX.LeavesPerChunk, alongX.Chunk(band, index), 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RowsOut(nint band)
    {
        leavesOut ??= new LeafPass(Lanes, alongX.LeafRadix, -1, alongX.LeafPitch).Compile();
        for (var index = 0; index < alongX.Chunks; index++)
        {
            leavesOut(alongX.LeavesPerChunk, alongX.Chunk(band, index), 0);
            alongX.Ascend(alongX.Chunk(band, index));
        }

        alongX.Close(band, band);
    }

    public override void Dispose() => team.Dispose();

    // For each strip, the entry exp(iπ·column/length), which moves a row by half a point.
    private static IEnumerable<T> HalfSteps(int strips, int width, int length) =>
        from strip in Enumerable.Range(0, strips)
        from part in new[] { double.CosPi, double.SinPi }
        from column in Enumerable.Range(strip * width, width)
        select T.CreateTruncating(part((double)column / length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToBands(nint sheet, int strip, nint work)
    {
        for (var chunk = 0; chunk < alongY.Chunks; chunk++)
        {
            var firstBand = Band(sheet, chunk * bandsPerChunk) + strip * Lanes.Count * entryBytes;
            alongY.Descend(alongY.Chunk(work, chunk));
            toBands(alongY.LeavesPerChunk, alongY.Chunk(work, chunk), firstBand);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FromBands(nint sheet, int strip, nint work)
    {
        for (var chunk = 0; chunk < alongY.Chunks; chunk++)
        {
            var firstBand = Band(sheet, chunk * bandsPerChunk) + strip * Lanes.Count * entryBytes;
            fromBands(alongY.LeavesPerChunk, alongY.Chunk(work, chunk), firstBand);
            alongY.Ascend(alongY.Chunk(work, chunk));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void VisitBand(int band, int worker)
    {
        var line = Band(Own, band);
        var work = rowsInPlace ? line : Work(worker);
        var potential = visit.Potential?.OfBand(band, Work(worker) + workEntries * entryBytes) ?? 0;
        var potentialPerChunk = alongX.LeavesPerChunk * alongX.LeafRadix * (entryBytes / 2);
        alongX.Open(line, work);
        for (var index = 0; index < alongX.Chunks; index++)
        {
            var chunk = alongX.Chunk(work, index);
            var ahead = Band(Own, band + 1) + index * alongX.LeavesPerChunk * entriesAhead * entryBytes;
            alongX.Descend(chunk);
            visit.Leaf(alongX.LeavesPerChunk, chunk, numbers.Address, ahead, potential + index * potentialPerChunk);
            alongX.Ascend(chunk);
        }

        alongX.Close(line, work);
    }

    private nint Work(int worker) => scratch[worker].Address + lineEntries * entryBytes;
}
