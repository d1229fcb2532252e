namespace CField.Importers;

/// <summary>Where a chunk is stored.</summary>
/// <param name="Address">Its address.</param>
/// <param name="Bytes">Its size after the filters.</param>
/// <param name="SkippedFilters">Bit n is set if filter n was not applied to it.</param>
internal readonly record struct Chunk(long Address, long Bytes, long SkippedFilters = 0);

/// <summary>Finds a chunk by its place in the grid of chunks. It gives null for one that was never written.</summary>
internal delegate Chunk? ChunkFinder(long[] place);

/// <summary>Opens whichever of the six kinds of index a dataset has.</summary>
internal sealed class ChunkIndex(Hdf5Layout layout, Hdf5Space space, long chunkBytes)
{
    // A tree is read once, whole, and serves every later opening of the file.
    private Dictionary<long, Chunk>? tree;

    private long[] Counts { get; } = [.. space.Shape.Zip(layout.ChunkShape, ChunksAlong)];

    public ChunkFinder Open(Hdf5Storage storage)
    {
        // Arrays keep a place for every chunk that the dataset could grow to have. An unlimited axis runs slowest.
        long[] greatest = [.. space.Greatest.Zip(layout.ChunkShape, ChunksAlong)];
        int[] order = [.. Enumerable.Range(0, greatest.Length).OrderBy(axis => space.Greatest[axis] >= 0)];
        long Position(long[] place) => order.Aggregate(0L, (position, axis) => position * greatest[axis] + place[axis]);

        switch (layout.Index)
        {
            case ChunkIndexKind.Single:
                return _ => (layout.OnlyChunk ?? new(0, chunkBytes)) with { Address = layout.Address };
            case ChunkIndexKind.Implicit:
                return place => new(layout.Address + Position(place) * chunkBytes, chunkBytes);
            case ChunkIndexKind.FixedArray:
                var fixedArray = new FixedArray(storage, layout.Address);
                return place => ReadEntry(fixedArray.Entry(Position(place)));
            case ChunkIndexKind.ExtensibleArray:
                var growingArray = new ExtensibleArray(storage, layout.Address);
                return place => ReadEntry(growingArray.Entry(Position(place)));
            default:
                tree ??= Gather(layout.Index == ChunkIndexKind.OldTree ? OldTree(storage) : NewTree(storage));
                return place => tree.TryGetValue(Key(place), out var chunk) ? chunk : null;
        }
    }

    private static long ChunksAlong(long length, long chunkLength) => (length + chunkLength - 1) / chunkLength;

    // An entry is an address. With filters, a size of whatever width is left and the skipped filters follow it.
    private Chunk? ReadEntry(Hdf5Block? entry)
    {
        var address = entry?.Address() ?? Hdf5Storage.Nowhere;
        return address == Hdf5Storage.Nowhere ? null
            : entry!.Left == 0 ? new(address, chunkBytes)
            : new(address, entry.Integer(entry.Left - 4), entry.Integer(4));
    }

    private IEnumerable<(long[] Place, Chunk Chunk)> OldTree(Hdf5Storage storage)
    {
        var keyBytes = 8 + 8 * (Counts.Length + 1);
        foreach (var (key, address) in Hdf5Trees.Version1(storage, layout.Address, keyBytes))
        {
            var chunk = new Chunk(address, key.Integer(4), key.Integer(4));
            yield return (Array.ConvertAll(layout.ChunkShape, length => key.Integer(8) / length), chunk);
        }
    }

    private IEnumerable<(long[] Place, Chunk Chunk)> NewTree(Hdf5Storage storage)
    {
        foreach (var record in Hdf5Trees.Version2(storage, layout.Address))
        {
            if (ReadEntry(record.Part(record.Left - 8 * Counts.Length)) is { } chunk)
            {
                yield return (Array.ConvertAll(Counts, _ => record.Integer(8)), chunk);
            }
        }
    }

    private Dictionary<long, Chunk> Gather(IEnumerable<(long[] Place, Chunk Chunk)> entries)
    {
        Dictionary<long, Chunk> chunks = [];
        foreach (var (place, chunk) in entries)
        {
            var isInside = place.Zip(Counts).All(axis => axis.First >= 0 && axis.First < axis.Second);
            if (isInside && !chunks.TryAdd(Key(place), chunk))
            {
                throw Hdf5Storage.Damaged("two chunks claim one place");
            }
        }

        return chunks;
    }

    private long Key(long[] place)
    {
        long key = 0;
        for (var axis = 0; axis < place.Length; axis++)
        {
            key = key * Counts[axis] + place[axis];
        }

        return key;
    }
}
