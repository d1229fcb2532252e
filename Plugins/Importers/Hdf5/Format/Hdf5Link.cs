namespace CField.Importers;

/// <summary>A member of a group. One with neither an address nor a path is in another file.</summary>
/// <param name="Name">Its name in the group.</param>
/// <param name="Address">Where its header is, for a hard link.</param>
/// <param name="Path">What it points to, for a soft link.</param>
internal sealed record Hdf5Link(string Name, long? Address, string? Path = null)
{
    public static IEnumerable<Hdf5Link> Of(Hdf5Object group)
    {
        if (group.Find(Hdf5Message.SymbolTable) is { } table)
        {
            return InSymbolTable(table);
        }

        var inHeap = group.Find(Hdf5Message.LinkInfo) is { } info ? InHeap(info) : [];
        return group.All(Hdf5Message.Link).Concat(inHeap).Select(Read);
    }

    private static IEnumerable<Hdf5Link> InSymbolTable(Hdf5Block message)
    {
        const int SoftLink = 2;
        var storage = message.Storage;
        var (tree, heapAddress) = (message.Address(), message.Address());
        var heap = storage.Read(heapAddress, 8 + 2 * storage.LengthBytes + storage.AddressBytes).Expect("HEAP");
        heap.Skip(4);
        var heapBytes = heap.Length();
        heap.Skip(storage.LengthBytes);
        var names = storage.Read(heap.Address(), heapBytes);

        var entryBytes = storage.LengthBytes + storage.AddressBytes + 24;
        foreach (var (_, node) in Hdf5Trees.Version1(storage, tree, storage.LengthBytes))
        {
            var head = storage.Read(node, 8).Expect("SNOD");
            head.Skip(2);
            var entries = storage.Read(node + 8, head.Short() * entryBytes);
            while (entries.Left > 0)
            {
                var entry = entries.Part(entryBytes);
                var (name, address, kind) = (NameAt(entry.Length()), entry.Address(), entry.Integer(4));
                entry.Skip(4);
                yield return kind == SoftLink ? new(name, null, NameAt(entry.Integer(4))) : new(name, address);
            }
        }

        string NameAt(long offset)
        {
            names.Position = 0;
            names.Skip(offset);
            return names.Name(padded: false);
        }
    }

    private static IEnumerable<Hdf5Block> InHeap(Hdf5Block info)
    {
        info.Skip(1);
        info.Skip((info.Byte() & 1) != 0 ? 8 : 0);
        var (heapAddress, tree) = (info.Address(), info.Address());
        if (heapAddress == Hdf5Storage.Nowhere)
        {
            yield break;
        }

        var heap = new FractalHeap(info.Storage, heapAddress);
        foreach (var record in Hdf5Trees.Version2(info.Storage, tree))
        {
            record.Skip(4); // The hash of the name.
            yield return heap.Find(record) ?? throw Hdf5Storage.Unsupported("a name of several thousand letters");
        }
    }

    private static Hdf5Link Read(Hdf5Block message)
    {
        message.Skip(1);
        var flags = message.Byte();
        var kind = (flags & 8) != 0 ? message.Byte() : 0;
        var creationOrderBytes = (flags & 4) != 0 ? 8 : 0;
        var characterSetBytes = (flags & 16) != 0 ? 1 : 0;
        message.Skip(creationOrderBytes + characterSetBytes);
        var name = message.Text(message.Integer(1 << (flags & 3)));
        return kind switch
        {
            0 => new(name, message.Address()),
            1 => new(name, null, message.Text(message.Short())),
            _ => new(name, null),
        };
    }
}
