namespace CField.Importers;

/// <summary>
/// The index of a dataset with one unlimited axis. Its first entries are in the index block. The others come in
/// groups: group u has 2^⌊u/2⌋ data blocks, each of 2^⌈u/2⌉ times the least length. The index block lists the data
/// blocks of the first groups itself, and points to a secondary block for each later group.
/// </summary>
internal sealed class ExtensibleArray : IndexArray
{
    private readonly int firstEntries;
    private readonly int leastBlockEntries;
    private readonly int directGroups;
    private readonly int directBlocks;
    private readonly int blockPrefixBytes;
    private readonly Hdf5Block? indexBlock;

    public ExtensibleArray(Hdf5Storage storage, long address)
        : base(storage)
    {
        var header = storage.ReadChecked(address, 12 + 6 * storage.LengthBytes + storage.AddressBytes, "EAHD");
        header.Skip(2);
        EntryBytes = header.Byte();
        var indexBits = header.Byte();
        (firstEntries, leastBlockEntries) = (header.Byte(), header.Byte());
        var leastBlocksInSecondary = header.Byte();
        PageEntries = 1L << header.Byte();
        header.Skip(6 * storage.LengthBytes);
        var indexAddress = header.Address();

        directGroups = 2 * int.Log2(leastBlocksInSecondary);
        directBlocks = 2 * (leastBlocksInSecondary - 1);
        blockPrefixBytes = PrefixBytes + (indexBits + 7) / 8;
        var groups = 1 + indexBits - int.Log2(leastBlockEntries);
        var length = PointersAt + (directBlocks + groups - directGroups) * storage.AddressBytes;
        indexBlock = indexAddress == Hdf5Storage.Nowhere ? null : storage.ReadChecked(indexAddress, length, "EAIB");
    }

    private int PointersAt => PrefixBytes + firstEntries * EntryBytes;

    public Hdf5Block? Entry(long index)
    {
        if (indexBlock is null)
        {
            return null;
        }

        if (index < firstEntries)
        {
            return At(indexBlock, PrefixBytes + index * EntryBytes, EntryBytes);
        }

        var group = (int)long.Log2((index - firstEntries) / leastBlockEntries + 1);
        var inGroup = index - firstEntries - ((1L << group) - 1) * leastBlockEntries;
        var blockEntries = (long)leastBlockEntries << ((group + 1) / 2);
        var (block, inBlock) = Math.DivRem(inGroup, blockEntries);
        var pages = blockEntries > PageEntries ? blockEntries / PageEntries : 0;
        var address =
            group < directGroups
                ? Pointer(indexBlock, PointersAt, Enumerable.Range(0, group).Sum(BlocksIn) + block)
                : InSecondary(group, block, pages, inBlock / PageEntries);
        if (address == Hdf5Storage.Nowhere)
        {
            return null;
        }

        if (pages > 0)
        {
            return InPages(address + blockPrefixBytes + Hdf5Checksums.Bytes, blockEntries, inBlock);
        }

        var data = Block(address, blockPrefixBytes + blockEntries * EntryBytes, "EADB");
        return At(data, blockPrefixBytes + inBlock * EntryBytes, EntryBytes);
    }

    private static long BlocksIn(int group) => 1L << (group / 2);

    private long InSecondary(int group, long block, long pages, long page)
    {
        var address = Pointer(indexBlock!, PointersAt, directBlocks + group - directGroups);
        if (address == Hdf5Storage.Nowhere)
        {
            return address;
        }

        var pointersAt = blockPrefixBytes + BlocksIn(group) * ((pages + 7) / 8);
        var secondary = Block(address, pointersAt + BlocksIn(group) * Storage.AddressBytes, "EASB");
        return pages == 0 || IsWritten(secondary, blockPrefixBytes, block * pages + page)
            ? Pointer(secondary, pointersAt, block)
            : Hdf5Storage.Nowhere;
    }

    private long Pointer(Hdf5Block block, long pointersAt, long index) =>
        At(block, pointersAt + index * Storage.AddressBytes, Storage.AddressBytes).Address();
}
