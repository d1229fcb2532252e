namespace CField.Importers;

/// <summary>
/// Holds the links or attributes of an object that has many. Its space is a table of blocks, whose size doubles with
/// each row after the second. Blocks past a certain size are such tables themselves.
/// </summary>
internal sealed class FractalHeap
{
    private readonly Hdf5Storage storage;
    private readonly Dictionary<long, Hdf5Block> tables = [];
    private readonly int width;
    private readonly long firstBlockBytes;
    private readonly long greatestDirectBytes;
    private readonly int offsetBytes;
    private readonly int lengthBytes;
    private readonly long root;
    private readonly int rootRows;

    public FractalHeap(Hdf5Storage storage, long address)
    {
        this.storage = storage;
        var header = storage.ReadAtMost(address, 256).Expect("FRHP");
        header.Skip(3);
        if (header.Short() != 0)
        {
            throw Hdf5Storage.Unsupported("compressed groups");
        }

        header.Skip(1);
        var greatestObject = header.Integer(4);
        header.Skip(10 * storage.LengthBytes + 2 * storage.AddressBytes);
        (width, firstBlockBytes, greatestDirectBytes) = (header.Short(), header.Length(), header.Length());
        offsetBytes = (header.Short() + 7) / 8;
        header.Skip(2);
        (root, rootRows) = (header.Address(), header.Short());
        header.CheckSumAt(header.Position);
        lengthBytes = Math.Min(Hdf5Block.BytesFor(greatestDirectBytes - 1), Hdf5Block.BytesFor(greatestObject));
    }

    /// <summary>The object with this ID; null for one too large for the table, such as a long history.</summary>
    public Hdf5Block? Find(Hdf5Block id)
    {
        const int Managed = 0;
        const int Tiny = 2;
        var first = id.Byte();
        switch (first >> 4 & 3)
        {
            case Managed:
                var (offset, length) = (id.Integer(offsetBytes), id.Integer(lengthBytes));
                return storage.Read(Locate(offset), length);
            case Tiny:
                return id.Part((first & 15) + 1);
            default:
                return null;
        }
    }

    private long Locate(long offset)
    {
        var (block, rows) = (root, rootRows);
        var firstRowBytes = width * firstBlockBytes;
        while (rows > 0)
        {
            var row = offset < firstRowBytes ? 0 : BitOperations.Log2((ulong)(offset / firstRowBytes)) + 1;
            var blockBytes = firstBlockBytes << Math.Max(0, row - 1);
            var inRow = row == 0 ? offset : offset - width * blockBytes;
            if (row >= rows)
            {
                throw Hdf5Storage.Damaged("a name lies outside its heap");
            }

            block = Entry(block, rows, row * width + (int)(inRow / blockBytes));
            offset = inRow % blockBytes;
            var rowsBelow = BitOperations.Log2((ulong)(blockBytes / firstRowBytes)) + 1;
            rows = blockBytes <= greatestDirectBytes ? 0 : Math.Min(rowsBelow, rows - 1);
        }

        return block + offset;
    }

    private long Entry(long address, int rows, int index)
    {
        var prefix = 5 + storage.AddressBytes + offsetBytes;
        if (!tables.TryGetValue(address, out var table))
        {
            tables[address] = table = storage.ReadChecked(
                address,
                prefix + rows * width * storage.AddressBytes,
                "FHIB"
            );
        }

        table.Position = prefix + index * storage.AddressBytes;
        return table.Address();
    }
}
