namespace CField.Importers;

/// <summary>Lists what the two kinds of B-tree hold: the members of groups, attributes, or chunks.</summary>
internal static class Hdf5Trees
{
    private const int MostLevels = 32;

    // A node of version 2 has a signature, a version and a type before its records, and a checksum after them.
    private const int NodePrefix = 6;
    private const int NodeOverhead = NodePrefix + Hdf5Checksums.Bytes;

    /// <summary>The leaves of a version 1 tree, each with the key before it.</summary>
    public static IEnumerable<(Hdf5Block Key, long Address)> Version1(Hdf5Storage storage, long root, int keyBytes)
    {
        HashSet<long> seen = [];
        Queue<long> nodes = new([root]);
        var headBytes = 8 + 2 * storage.AddressBytes;
        while (nodes.TryDequeue(out var address))
        {
            RequireNew(seen, address);
            var head = storage.Read(address, headBytes).Expect("TREE");
            head.Skip(1);
            var (level, entries) = (head.Byte(), head.Short());
            var body = storage.Read(address + headBytes, (long)entries * (keyBytes + storage.AddressBytes));
            for (var i = 0; i < entries; i++)
            {
                var (key, child) = (body.Part(keyBytes), body.Address());
                if (level == 0)
                {
                    yield return (key, child);
                }
                else
                {
                    nodes.Enqueue(child);
                }
            }
        }
    }

    /// <summary>The records of a version 2 tree, in no set order.</summary>
    public static IEnumerable<Hdf5Block> Version2(Hdf5Storage storage, long address)
    {
        var header = storage.ReadChecked(address, 18 + storage.AddressBytes + storage.LengthBytes, "BTHD");
        header.Skip(2);
        var (nodeBytes, recordBytes, depth) = (header.Integer(4), header.Short(), header.Short());
        header.Skip(2);
        var (root, rootRecords) = (header.Address(), header.Short());
        if (depth > MostLevels || recordBytes == 0)
        {
            throw Hdf5Storage.Damaged("an index has an impossible shape");
        }

        var (countBytes, pointerBytes) = PointerSizes(storage, nodeBytes, recordBytes, depth);
        HashSet<long> seen = [];
        Queue<(long Address, long Records, int Level)> nodes = new(
            rootRecords == 0 ? [] : [(root, rootRecords, depth)]
        );
        while (nodes.TryDequeue(out var node))
        {
            RequireNew(seen, node.Address);
            var children = node.Level == 0 ? 0 : node.Records + 1;
            var length = NodePrefix + node.Records * recordBytes + children * pointerBytes[node.Level];
            var block = storage.ReadChecked(node.Address, length, node.Level == 0 ? "BTLF" : "BTIN");
            block.Position = NodePrefix;
            for (var i = 0; i < node.Records; i++)
            {
                yield return block.Part(recordBytes);
            }

            for (var i = 0; i < children; i++)
            {
                var pointer = block.Part(pointerBytes[node.Level]);
                nodes.Enqueue((pointer.Address(), pointer.Integer(countBytes), node.Level - 1));
            }
        }
    }

    // A pointer is an address, the child's count of records and, above level 1, the count in its whole subtree.
    // Each count is only as wide as its greatest possible value needs.
    private static (int CountBytes, int[] PointerBytes) PointerSizes(
        Hdf5Storage storage,
        long nodeBytes,
        int recordBytes,
        int depth
    )
    {
        var mostInSubtree = (nodeBytes - NodeOverhead) / recordBytes;
        var countBytes = Hdf5Block.BytesFor(mostInSubtree);
        var pointerBytes = new int[depth + 1];
        for (var level = 1; level <= depth; level++)
        {
            var totalBytes = level > 1 ? Hdf5Block.BytesFor(mostInSubtree) : 0;
            pointerBytes[level] = storage.AddressBytes + countBytes + totalBytes;
            var mostInNode = (nodeBytes - NodeOverhead - pointerBytes[level]) / (recordBytes + pointerBytes[level]);
            mostInSubtree = (mostInNode + 1) * mostInSubtree + mostInNode;
        }

        return (countBytes, pointerBytes);
    }

    private static void RequireNew(HashSet<long> seen, long address)
    {
        if (!seen.Add(address))
        {
            throw Hdf5Storage.Damaged("the nodes of an index link in a circle");
        }
    }
}
