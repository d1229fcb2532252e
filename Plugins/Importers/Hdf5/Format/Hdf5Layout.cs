namespace CField.Importers;

/// <summary>How a dataset's values are kept, by the numbers in the format.</summary>
internal enum LayoutClass
{
    Compact,
    Contiguous,
    Chunked,
    Virtual,
}

/// <summary>How its chunks are found, by the numbers in the format.</summary>
internal enum ChunkIndexKind
{
    OldTree,
    Single,
    Implicit,
    FixedArray,
    ExtensibleArray,
    NewTree,
}

/// <summary>Where a dataset's values are.</summary>
/// <param name="Class">How they are kept.</param>
/// <param name="Address">The address of the values, or of the index of the chunks.</param>
internal sealed record Hdf5Layout(LayoutClass Class, long Address)
{
    /// <summary>The values themselves, in the compact layout.</summary>
    public ReadOnlyMemory<byte> Values { get; init; }

    public long[] ChunkShape { get; init; } = [];

    public ChunkIndexKind Index { get; init; }

    /// <summary>The size and skipped filters of the one chunk, where there is only one and it is filtered.</summary>
    public Chunk? OnlyChunk { get; init; }

    /// <summary>Whether chunks that reach past the dataset's edge are stored without filters.</summary>
    public bool HasRawEdges { get; init; }

    public static Hdf5Layout Read(Hdf5Block message)
    {
        var version = message.Byte();
        if (version is < 1 or > 5)
        {
            throw Hdf5Storage.Unsupported($"version {version} of the layout of a dataset");
        }

        if (version < 3)
        {
            return ReadEarly(message);
        }

        var kind = (LayoutClass)message.Byte();
        return kind switch
        {
            LayoutClass.Compact => new(kind, 0) { Values = message.Take(message.Short()) },
            LayoutClass.Contiguous or LayoutClass.Virtual => new(kind, message.Address()),
            LayoutClass.Chunked => version == 3 ? ReadOldChunks(message) : ReadNewChunks(message),
            _ => throw Hdf5Storage.Unsupported($"the layout class {(int)kind}"),
        };
    }

    private static Hdf5Layout ReadEarly(Hdf5Block message)
    {
        var (count, kind) = (message.Byte(), (LayoutClass)message.Byte());
        message.Skip(5);
        var address = kind == LayoutClass.Compact ? 0 : message.Address();
        var shape = ReadShape(message, count, 4);
        var values = kind == LayoutClass.Compact ? message.Take(message.Integer(4)) : default;
        return new(kind, address) { ChunkShape = shape, Values = values };
    }

    private static Hdf5Layout ReadOldChunks(Hdf5Block message)
    {
        var (count, address) = (message.Byte(), message.Address());
        return new(LayoutClass.Chunked, address) { ChunkShape = ReadShape(message, count, 4) };
    }

    private static Hdf5Layout ReadNewChunks(Hdf5Block message)
    {
        var (flags, count, lengthBytes) = (message.Byte(), message.Byte(), message.Byte());
        var shape = ReadShape(message, count, lengthBytes);
        var index = (ChunkIndexKind)message.Byte();
        var isFilteredSingle = index == ChunkIndexKind.Single && (flags & 2) != 0;
        Chunk? only = isFilteredSingle ? new(0, message.Length(), message.Integer(4)) : null;

        // The index's own header repeats the parameters that are passed over here.
        message.Skip(
            index switch
            {
                ChunkIndexKind.Single or ChunkIndexKind.Implicit => 0,
                ChunkIndexKind.FixedArray => 1,
                ChunkIndexKind.ExtensibleArray => 5,
                ChunkIndexKind.NewTree => 6,
                _ => throw Hdf5Storage.Unsupported($"the index of chunks of type {(int)index}"),
            }
        );
        return new(LayoutClass.Chunked, message.Address())
        {
            ChunkShape = shape,
            Index = index,
            OnlyChunk = only,
            HasRawEdges = (flags & 1) != 0,
        };
    }

    // The last of the lengths is the size of one value.
    private static long[] ReadShape(Hdf5Block message, int count, int lengthBytes) =>
        [.. Enumerable.Range(0, count).Select(_ => message.Integer(lengthBytes)).ToArray().SkipLast(1)];
}
