using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Every pass of a transform but the innermost, for one line in each lane. Going in, it takes a line to leaves in a
/// work area, where one more butterfly on each leaf gives the transform with sign +1 in scrambled order. Going out is
/// the adjoint, so nothing needs unscrambling. The work area is visited in chunks that stay in the first-level cache.
/// </summary>
internal sealed class OuterPasses<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] factors;
    private readonly int entryBytes;
    private readonly int blockPitch;
    private readonly int blockLength;
    private readonly Pass[] opening;
    private readonly Pass[] middle;

    /// <param name="lanes">The vector.</param>
    /// <param name="radices">The passes.</param>
    /// <param name="kept">
    /// The entries that the line has; the rest of the length is zero going in, and dropped going out.
    /// </param>
    /// <param name="staggered">
    /// Whether the odd points of the transform are multiplied by an entry that the caller gives. The first radix must
    /// be even.
    /// </param>
    /// <param name="inPlace">Whether the line is its own work area. It must then fill the whole length.</param>
    public OuterPasses(Lanes lanes, Radices radices, int kept, bool staggered = false, bool inPlace = false)
    {
        factors = radices.Factors;
        entryBytes = lanes.EntryBytes;
        blockLength = radices.Length / factors[0];

        // An odd pitch spreads a butterfly's entries over the sets of the cache.
        blockPitch = inPlace ? blockLength : blockLength | 1;
        var (whole, longer) = Math.DivRem(kept, blockLength);
        (int Kept, int First, int Count)[] runs = [(whole + 1, 0, longer), (whole, longer, blockLength - longer)];
        opening =
        [
            .. runs.Where(run => run.Count > 0)
                .Select(run => new Pass(
                    new(lanes, factors[0], 1, run.Kept, blockLength, blockPitch, staggered),
                    run.First,
                    run.Count
                )),
        ];

        var stride = blockLength;
        middle =
        [
            .. factors[1..^1]
                .Select(radix => new Pass(new(lanes, radix, 1, radix, stride /= radix, stride), 0, stride)),
        ];
        (Chunks, LeavesPerChunk, LeafPitch) =
            middle.Length == 0 ? (1, factors[0], blockPitch) : (factors[0], blockLength / LeafRadix, LeafRadix);
    }

    public int LeafRadix => factors[^1];

    public int Chunks { get; }

    public int LeavesPerChunk { get; }

    /// <summary>The entries from one leaf of a chunk to the next.</summary>
    public int LeafPitch { get; }

    public int WorkEntries => factors[0] * blockPitch;

    /// <summary>The entry of the work area at which the finished transform holds this index.</summary>
    public int Position(int index)
    {
        int position = index % factors[0] * blockPitch,
            stride = blockLength;
        for (var level = 1; level < factors.Length; level++)
        {
            index /= factors[level - 1];
            stride /= factors[level];
            position += index % factors[level] * stride;
        }

        return position;
    }

    /// <summary>Where this index comes among the outputs of all leaves, taken in order.</summary>
    public int Order(int index) => Position(index) - index % factors[0] * (blockPitch - blockLength);

    public nint Chunk(nint work, int chunk) => work + (nint)chunk * blockPitch * entryBytes;

    /// <summary>The first pass going in. Unless in place, it leaves the line as it was.</summary>
    public void Open(nint line, nint work, nint stagger = 0)
    {
        foreach (var pass in opening)
        {
            pass.Run(pass.Inward, line, work, stagger);
        }
    }

    /// <summary>The remaining passes going in, on one chunk.</summary>
    public void Descend(nint chunk)
    {
        foreach (var pass in middle)
        {
            RunInPlace(pass, pass.Inward, chunk);
        }
    }

    /// <summary>The adjoint of <see cref="Descend"/>.</summary>
    public void Ascend(nint chunk)
    {
        for (var level = middle.Length - 1; level >= 0; level--)
        {
            RunInPlace(middle[level], middle[level].Outward, chunk);
        }
    }

    /// <summary>The adjoint of <see cref="Open"/>.</summary>
    public void Close(nint line, nint work, nint stagger = 0)
    {
        foreach (var pass in opening)
        {
            pass.Run(pass.Outward, line, work, stagger);
        }
    }

    /// <summary>
    /// <see cref="Close"/>, a factor for each entry, and <see cref="Open"/> as one <see cref="TurningPass"/>. The line
    /// must fill the whole length.
    /// </summary>
    public void CloseAndOpen(nint work, nint ofEntries, nint ofLanes) =>
        opening[0].Run(opening[0].Turning, ofEntries, work, ofLanes);

    private void RunInPlace(Pass pass, Codelet codelet, nint chunk)
    {
        for (var start = 0; start < blockLength; start += pass.Length)
        {
            pass.Run(codelet, chunk + (nint)start * entryBytes, chunk + (nint)start * entryBytes);
        }
    }

    // A run of neighbouring butterflies, with their twiddles.
    private sealed class Pass(TwiddlePass source, int first, int count)
    {
        private readonly int offset = first * source.Lanes.EntryBytes;
        private readonly AlignedBuffer<T> twiddles = new([.. Twiddles(source, first, count)]);
        private Codelet? outward;
        private Codelet? turning;

        public Codelet Inward { get; } = source.Compile();

        public Codelet Outward => outward ??= (source with { Sign = -1 }).Compile();

        public Codelet Turning =>
            turning ??= new TurningPass(source.Lanes, source.Radix, source.Stride, source.Pitch).Compile();

        public int Length { get; } = source.Radix * source.Stride;

        public void Run(Codelet codelet, nint from, nint to, nint stagger = 0) =>
            codelet(count, from + offset, to + offset, twiddles.Address, stagger);

        private static IEnumerable<T> Twiddles(TwiddlePass source, int first, int count) =>
            from j in Enumerable.Range(first, count)
            from r in Enumerable.Range(0, source.Radix)
            let root = double.SinCosPi(2.0 * j * r / (source.Radix * source.Stride))
            from part in new[] { root.CosPi, root.SinPi }
            select T.CreateTruncating(part);
    }
}
