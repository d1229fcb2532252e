using PureHDF;
using PureHDF.Filters;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace CField.Importers;

/// <summary>Reads a dataset's frames as raw bytes, since PureHDF converts neither byte order nor number type.</summary>
internal sealed record Hdf5Array(string Path, string Name, IReadOnlyList<long> Shape, bool ColumnMajor, Hdf5Item Item)
{
    private const int CacheBytes = 256 << 20;

    private static readonly ushort[] KnownFilters =
    [
        DeflateFilter.Id,
        ShuffleFilter.Id,
        Fletcher32Filter.Id,
        ScaleOffsetFilter.Id,
        LzfFilter.Id,
    ];

    static Hdf5Array() => H5Filter.Register(new LzfFilter());

    public IEnumerable<ArrayFrame> Frames(int? axis, int first, int count)
    {
        using var file = Hdf5File.Open(Path);
        var dataset = (NativeDataset)file.Dataset(Name);
        var chunkBytes =
            dataset.Layout.Class == H5DataLayoutClass.Chunked
                ? Limits.Product(dataset.Layout.Chunks.Take(Shape.Count).Select(n => (long)n)) * Item.Size
                : 0;
        var filters = Hdf5Internals.Filters(dataset);
        if (Refusal(dataset, chunkBytes, filters) is { } reason)
        {
            throw new InputException($"the dataset '{Name}' {reason}");
        }

        // A chunk that the cache cannot hold would be inflated again for each of its rows.
        var access = new H5DatasetAccess(
            ChunkCache: new SimpleReadingChunkCache(1 << 16, (ulong)Math.Max(chunkBytes, CacheBytes))
        );
        foreach (var frame in Slabs.Frames(Shape, ColumnMajor, axis, first, count, Read))
        {
            yield return frame;
        }

        ArrayFrame Read(Slab slab)
        {
            LzfFilter.ShuffledItemSize = filters.Contains(ShuffleFilter.Id) ? Item.Size : 1;
            return Item.Decode(
                dataset.Read<byte[]>(access, Select(dataset, ColumnMajor ? Shape.Count - 1 - axis : axis, slab))
            );
        }
    }

    private static string? Refusal(NativeDataset dataset, double chunkBytes, ushort[] filters) =>
        dataset.Layout.Class == H5DataLayoutClass.VirtualStorage || Hdf5Internals.HasExternalData(dataset)
            ? "keeps its data in other files. Save a plain copy."
        : chunkBytes > Limits.ChunkBytes ? $"has chunks past the limit of {Limits.ChunkBytes >> 20} MB."
        : filters.Except(KnownFilters).ToArray() is [var unknown, ..]
            ? $"is compressed with HDF5 filter {unknown}. Save it with gzip, lzf or no compression."
        : null;

    private static HyperslabSelection? Select(NativeDataset dataset, int? storedAxis, Slab slab)
    {
        if (storedAxis is not { } along)
        {
            return null;
        }

        ulong[] lengths = [.. dataset.Space.Dimensions],
            starts = new ulong[lengths.Length];
        (starts[along], lengths[along]) = ((ulong)slab.First, (ulong)slab.Count);
        return new(lengths.Length, starts, lengths);
    }
}
