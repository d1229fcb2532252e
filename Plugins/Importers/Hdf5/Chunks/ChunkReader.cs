namespace CField.Importers;

/// <summary>Puts slabs of a chunked dataset together, for one opening of its file.</summary>
internal sealed class ChunkReader(Hdf5Storage storage, Hdf5Dataset dataset)
{
    private const long MostBytesKept = 256 << 20;

    private readonly ChunkFinder find = dataset.Index.Open(storage);
    private readonly long[] chunkShape = dataset.Layout.ChunkShape;
    private readonly int valueBytes = dataset.Type.Size;

    // Chunks that reach into the next slab, by address, which would otherwise be inflated again.
    private Dictionary<long, Memory<byte>> kept = [];

    /// <summary>
    /// Copies the box from <paramref name="start"/> up to <paramref name="end"/>, in row-major order. Returns a
    /// mark for each of its points that was never written, or null if all were.
    /// </summary>
    public byte[]? Read(long[] start, long[] end, Span<byte> into)
    {
        var earlier = kept;
        kept = [];
        long[] firstPlace = [.. start.Zip(chunkShape, (index, length) => index / length)];
        long[] endPlace = [.. end.Zip(chunkShape, (index, length) => (index - 1) / length + 1)];
        long[] place = [.. firstPlace];
        byte[]? unwritten = null;
        do
        {
            long[] corner = [.. place.Zip(chunkShape, (index, length) => index * length)];
            if (find(place) is not { } chunk)
            {
                unwritten ??= new byte[into.Length / valueBytes];
                Copy([], corner, start, end, unwritten);
                continue;
            }

            var values = earlier.Remove(chunk.Address, out var known) ? known : Load(chunk, corner);
            Copy(values.Span, corner, start, end, into);
            if (ReachesOn(corner, end) && (long)kept.Count * values.Length < MostBytesKept)
            {
                kept[chunk.Address] = values;
            }
        } while (Advance(place, firstPlace, endPlace, place.Length));

        return unwritten;
    }

    /// <summary>Counts through a box like an odometer, on its first axes. False when it has come round.</summary>
    private static bool Advance(long[] index, long[] first, long[] end, int axes)
    {
        for (var axis = axes - 1; axis >= 0; axis--)
        {
            if (++index[axis] < end[axis])
            {
                return true;
            }

            index[axis] = first[axis];
        }

        return false;
    }

    private bool ReachesOn(long[] corner, long[] end) =>
        Enumerable
            .Range(0, end.Length)
            .Any(axis => end[axis] < Math.Min(corner[axis] + chunkShape[axis], dataset.Space.Shape[axis]));

    private Memory<byte> Load(Chunk chunk, long[] corner)
    {
        var chunkBytes = (int)dataset.ChunkBytes;
        Memory<byte> data = storage.Read(chunk.Address, chunk.Bytes).Bytes.ToArray();
        var isRaw =
            dataset.Layout.HasRawEdges
            && corner.Where((index, axis) => index + chunkShape[axis] > dataset.Space.Shape[axis]).Any();
        for (var i = dataset.Filters.Length - 1; i >= 0 && !isRaw; i--)
        {
            var wasApplied = (chunk.SkippedFilters >> i & 1) == 0;
            data = wasApplied ? dataset.Filters[i].Undo(data, chunkBytes) : data;
        }

        return data.Length == chunkBytes ? data : throw Hdf5Storage.Damaged("a chunk has the wrong size");
    }

    // What the chunk and the box have in common is copied in runs along the last axis. No chunk leaves a mark.
    private void Copy(ReadOnlySpan<byte> chunk, long[] corner, long[] start, long[] end, Span<byte> into)
    {
        long[] low = [.. corner.Zip(start, Math.Max)];
        long[] high = [.. corner.Select((index, axis) => Math.Min(index + chunkShape[axis], end[axis]))];
        var run = (int)(high[^1] - low[^1]);
        long[] index = [.. low];
        do
        {
            long from = 0;
            long to = 0;
            for (var axis = 0; axis < index.Length; axis++)
            {
                from = from * chunkShape[axis] + index[axis] - corner[axis];
                to = to * (end[axis] - start[axis]) + index[axis] - start[axis];
            }

            if (chunk.IsEmpty)
            {
                into.Slice((int)to, run).Fill(1);
                continue;
            }

            chunk.Slice((int)from * valueBytes, run * valueBytes).CopyTo(into[((int)to * valueBytes)..]);
        } while (Advance(index, low, high, index.Length - 1));
    }
}
