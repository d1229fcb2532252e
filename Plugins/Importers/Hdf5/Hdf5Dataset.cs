namespace CField.Importers;

/// <summary>A dataset's description, and the reading of its frames.</summary>
internal sealed class Hdf5Dataset
{
    private readonly ReadOnlyMemory<byte> fill;
    private readonly bool hasExternalData;

    public Hdf5Dataset(Hdf5Object header, Hdf5Space space)
    {
        (Address, Space) = (header.Address, space);
        Type = Hdf5Type.Read(header.Require(Hdf5Message.Datatype));
        Layout = Hdf5Layout.Read(header.Require(Hdf5Message.Layout));
        Filters = header.Find(Hdf5Message.Filters) is { } filters ? ChunkFilter.Read(filters) : [];
        Attributes = new(header);
        fill = header.Find(Hdf5Message.FillValue) is { } message ? ReadFill(message) : default;
        hasExternalData = header.Has(Hdf5Message.ExternalFiles) || Layout.Class == LayoutClass.Virtual;
    }

    public long Address { get; }

    public Hdf5Space Space { get; }

    public Hdf5Type Type { get; }

    public Hdf5Layout Layout { get; }

    public ChunkFilter[] Filters { get; }

    public Hdf5Attributes Attributes { get; }

    public double ChunkBytes => Layout.Class == LayoutClass.Chunked ? Limits.Product(Layout.ChunkShape) * Type.Size : 0;

    /// <summary>What stands where nothing was written, if the file says.</summary>
    public double? Fill => fill.Length == Type.Size ? Type.Decode(fill.Span).Real[0] : null;

    public ChunkIndex Index => field ??= new(Layout, Space, (long)ChunkBytes);

    /// <summary>Why its values cannot be read, with the remedy; null if they can.</summary>
    public string? Refusal =>
        hasExternalData ? "keeps its data in other files. Save a plain copy."
        : Layout.Address == Hdf5Storage.Nowhere ? "was created, but no values were written to it. Write them first."
        : ChunkBytes > Limits.ChunkBytes
            ? $"has chunks past the limit of {Limits.ChunkBytes >> 20} MB. Use smaller ones."
        : Filters.Select(filter => filter.Unsupported).OfType<string>().FirstOrDefault() is { } name
            ? $"is compressed with {name}. Save it with gzip, lzf or no compression."
        : null;

    /// <summary>The dataset as an array. A program with column-major arrays stores their lengths reversed.</summary>
    public StoredArray ToArray(string path, string name, bool columnMajor)
    {
        long[] shape = columnMajor ? [.. Enumerable.Reverse(Space.Shape)] : Space.Shape;
        return new(name, shape, Type.Imaginary is not null, Frames) { FramesLast = columnMajor };

        IEnumerable<ArrayFrame> Frames(int? axis, int first, int count)
        {
            if (Refusal is { } reason)
            {
                throw new InputException($"the dataset '{name}' {reason}");
            }

            using var storage = new Hdf5Storage(path);
            var chunks = Layout.Class == LayoutClass.Chunked ? OpenChunks(storage) : null;
            var storedAxis = columnMajor ? shape.Length - 1 - axis : axis;
            ArrayFrame Read(Slab slab) =>
                chunks is null ? Type.Decode(ReadPlain(storage, slab)) : ReadChunks(chunks, storedAxis, slab);
            foreach (var frame in Slabs.Frames(shape, columnMajor, axis, first, count, Read))
            {
                yield return frame;
            }
        }
    }

    /// <summary>The bytes of a dataset of one value.</summary>
    public Hdf5Block ReadOne(Hdf5Storage storage) => new(storage, ReadPlain(storage, new(1, 1, 1, 0, 1)));

    private static ReadOnlyMemory<byte> ReadFill(Hdf5Block message)
    {
        var version = message.Byte();
        message.Skip(version < 3 ? 2 : 0);
        var isGiven = version < 3 ? message.Byte() != 0 : (message.Byte() & 0x20) != 0;
        return isGiven && message.Integer(4) is var length && length <= message.Left ? message.Take(length) : default;
    }

    private ChunkReader OpenChunks(Hdf5Storage storage) =>
        Layout.ChunkShape.Length == Space.Shape.Length && Array.TrueForAll(Layout.ChunkShape, length => length > 0)
            ? new(storage, this)
            : throw Hdf5Storage.Damaged("the chunks of a dataset do not fit its shape");

    private byte[] ReadPlain(Hdf5Storage storage, Slab slab)
    {
        var isCompact = Layout.Class == LayoutClass.Compact;
        Limits.CheckSize(Space.Shape, Type.Size, isCompact ? Layout.Values.Length : storage.Length - Layout.Address);
        var runBytes = slab.Count * slab.Inner * Type.Size;
        var bytes = new byte[slab.Outer * runBytes];
        for (var outer = 0; outer < slab.Outer; outer++)
        {
            var offset = (outer * slab.Length + slab.First) * slab.Inner * Type.Size;
            var run = bytes.AsSpan(outer * runBytes, runBytes);
            if (isCompact)
            {
                Layout.Values.Span.Slice((int)offset, runBytes).CopyTo(run);
            }
            else
            {
                storage.Read(Layout.Address + offset, run);
            }
        }

        return bytes;
    }

    private ArrayFrame ReadChunks(ChunkReader chunks, int? axis, Slab slab)
    {
        var bytes = new byte[(long)slab.Points * Type.Size];
        var start = new long[Space.Shape.Length];
        long[] end = [.. Space.Shape];
        if (axis is { } along)
        {
            (start[along], end[along]) = (slab.First, slab.First + slab.Count);
        }

        var unwritten = bytes.Length > 0 ? chunks.Read(start, end, bytes) : null;
        var frame = Type.Decode(bytes);
        for (var i = 0; i < unwritten?.Length; i++)
        {
            frame.Real[i] = unwritten[i] == 0 ? frame.Real[i] : double.NaN;
        }

        return frame;
    }
}
