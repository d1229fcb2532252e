namespace CField.Importers;

/// <summary>
/// What the fixed and the extensible array share: entries in blocks, of which the large ones are cut into pages.
/// </summary>
internal abstract class IndexArray(Hdf5Storage storage)
{
    private const int MostBlocksKept = 256;

    private readonly Dictionary<long, Hdf5Block> blocks = [];

    protected Hdf5Storage Storage => storage;

    protected int EntryBytes { get; init; }

    protected long PageEntries { get; init; }

    /// <summary>A block starts with a signature, a version, a client and the address of the array's header.</summary>
    protected int PrefixBytes => 6 + storage.AddressBytes;

    /// <summary>Whether a bitmap of written pages has this bit. It counts from each byte's highest.</summary>
    protected static bool IsWritten(Hdf5Block block, long bitmapAt, long bit) =>
        (At(block, bitmapAt + bit / 8, 1).Byte() & (0x80 >> (int)(bit % 8))) != 0;

    protected static Hdf5Block At(Hdf5Block block, long offset, int length)
    {
        block.Position = 0;
        block.Skip(offset);
        return block.Part(length);
    }

    protected Hdf5Block Block(long address, long length, string signature)
    {
        if (blocks.TryGetValue(address, out var known))
        {
            return known;
        }

        if (blocks.Count == MostBlocksKept)
        {
            blocks.Clear();
        }

        return blocks[address] = storage.ReadChecked(address, length, signature);
    }

    /// <summary>An entry of a block of <paramref name="entries"/> whose pages start at this address.</summary>
    protected Hdf5Block InPages(long firstPage, long entries, long index)
    {
        var page = index / PageEntries;
        var address = firstPage + page * (PageEntries * EntryBytes + Hdf5Checksums.Bytes);
        var length = Math.Min(PageEntries, entries - page * PageEntries) * EntryBytes;
        return At(Block(address, length, ""), index % PageEntries * EntryBytes, EntryBytes);
    }
}

/// <summary>The index of a dataset with no unlimited axis: one block.</summary>
internal sealed class FixedArray : IndexArray
{
    private readonly long entries;
    private readonly long address;

    public FixedArray(Hdf5Storage storage, long headerAddress)
        : base(storage)
    {
        var header = storage.ReadChecked(headerAddress, 8 + storage.LengthBytes + storage.AddressBytes, "FAHD");
        header.Skip(2);
        (EntryBytes, PageEntries) = (header.Byte(), 1L << header.Byte());
        (entries, address) = (header.Length(), header.Address());
    }

    public Hdf5Block? Entry(long index)
    {
        if (address == Hdf5Storage.Nowhere)
        {
            return null;
        }

        if (entries <= PageEntries)
        {
            var whole = Block(address, PrefixBytes + entries * EntryBytes, "FADB");
            return At(whole, PrefixBytes + index * EntryBytes, EntryBytes);
        }

        var pages = (entries + PageEntries - 1) / PageEntries;
        var length = PrefixBytes + (pages + 7) / 8;
        return IsWritten(Block(address, length, "FADB"), PrefixBytes, index / PageEntries)
            ? InPages(address + length + Hdf5Checksums.Bytes, entries, index)
            : null;
    }
}
