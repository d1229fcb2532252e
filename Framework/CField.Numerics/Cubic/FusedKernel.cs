using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// The three sweeps of P{|ψ|²ψ}: strips of columns go in along y; each band of rows goes in along x, is cubed and comes out again while
/// it is in cache; the strips come out along y. Callers put a strip's modes in a worker's <see cref="Line"/> and take the result from
/// there, so they can fuse their own work. The modes enter at indices 0 to 2·n_max. That multiplies ψ by a plane wave, which commutes with
/// the cubic term.
/// </summary>
internal sealed unsafe class FusedKernel<T> : CubicKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Below this many vectors of grid points, handing work over costs more than a second thread gains.
    private const int LeastVectorsForEachThread = 3000;

    // Bands that are larger leave the second-level cache between sweeps, and are worth prefetching.
    private const int CachedBytes = 1_200_000;

    // The processor prefetches past the end of one worker's scratch, and would keep taking the next one's lines away.
    private const int GuardBytes = 65536;

    private readonly OuterPasses<T> alongX,
        alongY;
    private readonly Codelet cube,
        toBands,
        fromBands;
    private readonly AlignedBuffer<T> bands,
        halfSteps,
        offset = new(1);
    private readonly List<AlignedBuffer<T>> scratch = [];
    private readonly WorkerTeam team = new();
    private readonly WorkerTeam.Job cubeBands;
    private readonly int entryBytes,
        lineEntries,
        bandPitch,
        bandsPerChunk,
        entriesAhead,
        usefulThreads;
    private readonly double area;

    public FusedKernel(ModeBasis basis, Lanes lanes, CubicGrid grid)
        : base(basis, lanes)
    {
        (entryBytes, area, Grid) = (lanes.EntryBytes, basis.Box.Area, grid);
        var columns = basis.Sites?.Columns ?? 2 * basis.MaxX + 1;
        lineEntries = basis.Sites?.Rows ?? 2 * basis.MaxY + 1;
        var (x, y, staggered) = Grid;
        (alongX, alongY) = (new(lanes, x, columns), new(lanes, y, lineEntries, staggered));
        halfSteps = new([.. HalfSteps(Layout.Strips.Length, lanes.Count, x.Length)]);
        Scale = 1 / (area * x.Length * y.Length);

        bandPitch = (Layout.Strips.Length * lanes.Count) | 1;
        bandsPerChunk = y.Length / lanes.Count / alongY.Chunks;
        bands = new(checked(2 * bandPitch * y.Length));
        var prefetch = bands.Values.Count * sizeof(T) > CachedBytes;
        entriesAhead = prefetch ? (columns * alongX.LeafRadix - 1) / x.Length + 1 : 0;
        cube = new CubicLeaf(lanes, alongX.LeafRadix, alongX.LeafPitch, entriesAhead).Compile();
        toBands = new TransposingLeaf(lanes, alongY.LeafRadix, +1, alongY.LeafPitch, bandPitch, prefetch).Compile();
        fromBands = new TransposingLeaf(lanes, alongY.LeafRadix, -1, alongY.LeafPitch, bandPitch, prefetch).Compile();
        cubeBands = new(y.Length / lanes.Count, CubeBand);
        usefulThreads = Math.Clamp(
            x.Length * y.Length / lanes.Count / LeastVectorsForEachThread,
            1,
            Layout.Strips.Length
        );
    }

    public CubicGrid Grid { get; }

    /// <summary>What a line that has come out must be multiplied by.</summary>
    public override double Scale { get; }

    /// <summary>Where the first row of a strip lies in a worker's line of entries.</summary>
    public override nint Line(Strip strip, int worker) => scratch[worker].Address + strip.FirstRow * entryBytes;

    /// <summary>Runs a job on the threads that are allowed and worth using.</summary>
    public override void Run(WorkerTeam.Job job)
    {
        var threads = Math.Clamp(Threads, 1, usefulThreads);
        while (scratch.Count < threads)
        {
            scratch.Add(
                new(
                    2 * Lanes.Count * (lineEntries + Math.Max(alongX.WorkEntries, alongY.WorkEntries))
                        + GuardBytes / sizeof(T)
                )
            );
        }

        team.Run(job, threads);
    }

    /// <summary>Takes a strip from the worker's line to the bands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void StripIn(int index, int worker)
    {
        var strip = Layout.Strips[index];
        nint line = scratch[worker].Address,
            work = Work(worker);
        var end = strip.FirstRow + strip.Rows;
        Unsafe.InitBlock((void*)line, 0, (uint)(strip.FirstRow * entryBytes));
        Unsafe.InitBlock((void*)(line + end * entryBytes), 0, (uint)((lineEntries - end) * entryBytes));
        alongY.Open(line, work, halfSteps.Address + index * entryBytes);
        for (var chunk = 0; chunk < alongY.Chunks; chunk++)
        {
            alongY.Descend(alongY.Chunk(work, chunk));
            toBands(
                alongY.LeavesPerChunk,
                alongY.Chunk(work, chunk),
                BandEntry(chunk * bandsPerChunk, index * Lanes.Count)
            );
        }
    }

    /// <summary>Replaces ψ by (|ψ|² − <paramref name="density"/>)·ψ, once every strip is in.</summary>
    public override void Cube(double density)
    {
        offset.Span[0] = T.CreateTruncating(-density * area);
        Run(cubeBands);
    }

    /// <summary>Takes a strip from the bands to the worker's line, and projects it on the basis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void StripOut(int index, int worker)
    {
        nint line = scratch[worker].Address,
            work = Work(worker);
        for (var chunk = 0; chunk < alongY.Chunks; chunk++)
        {
            fromBands(
                alongY.LeavesPerChunk,
                alongY.Chunk(work, chunk),
                BandEntry(chunk * bandsPerChunk, index * Lanes.Count)
            );
            alongY.Ascend(alongY.Chunk(work, chunk));
        }

        alongY.Close(line, work, halfSteps.Address + index * entryBytes);
        var real = (T*)line;
        var imaginary = real + Lanes.Count;
        foreach (var place in Layout.Strips[index].Padding)
        {
            real[place] = imaginary[place] = T.Zero;
        }
    }

    public override void Dispose() => team.Dispose();

    // For each strip, the entry exp(iπ·column/length), which moves a row by half a point.
    private static IEnumerable<T> HalfSteps(int strips, int width, int length) =>
        from strip in Enumerable.Range(0, strips)
        from part in new[] { double.CosPi, double.SinPi }
        from column in Enumerable.Range(strip * width, width)
        select T.CreateTruncating(part((double)column / length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CubeBand(int band, int worker)
    {
        nint line = BandEntry(band, 0),
            work = Work(worker);
        alongX.Open(line, work);
        for (var index = 0; index < alongX.Chunks; index++)
        {
            var chunk = alongX.Chunk(work, index);
            alongX.Descend(chunk);
            cube(
                alongX.LeavesPerChunk,
                chunk,
                offset.Address,
                BandEntry(band + 1, index * alongX.LeavesPerChunk * entriesAhead)
            );
            alongX.Ascend(chunk);
        }

        alongX.Close(line, work);
    }

    private nint Work(int worker) => scratch[worker].Address + lineEntries * entryBytes;

    private nint BandEntry(int band, int column) => bands.Address + ((nint)band * bandPitch + column) * entryBytes;
}
