namespace CField.Importers;

/// <summary>The types of header message that are read, by their numbers in the format.</summary>
internal enum Hdf5Message
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    FillValue = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    Filters = 11,
    Attribute = 12,
    Continuation = 16,
    SymbolTable = 17,
    AttributeInfo = 21,
}

/// <summary>The header of a group, a dataset or a named type: a list of messages.</summary>
internal sealed class Hdf5Object
{
    private const int SharedFlag = 2;
    private const int LongestPrefix = 34;

    private readonly Hdf5Storage storage;
    private readonly List<(Hdf5Message Type, bool IsShared, ReadOnlyMemory<byte> Data)> messages = [];

    public Hdf5Object(Hdf5Storage storage, long address)
    {
        (this.storage, Address) = (storage, address);
        var prefix = storage.ReadAtMost(address, LongestPrefix);
        var isOld = prefix.Bytes.Span is [1, ..];
        var flags = 0;
        if (isOld)
        {
            prefix.Skip(8);
            ReadMessages(storage.Read(address + 16, prefix.Integer(4)), isOld, flags);
        }
        else
        {
            prefix.Expect("OHDR").Skip(1);
            flags = prefix.Byte();
            var timesBytes = (flags & 0x20) != 0 ? 16 : 0;
            var thresholdBytes = (flags & 0x10) != 0 ? 4 : 0;
            prefix.Skip(timesBytes + thresholdBytes);
            var length = prefix.Integer(1 << (flags & 3));
            var block = storage.ReadChecked(address, prefix.Position + length, "OHDR");
            block.Position = prefix.Position;
            ReadMessages(block.Part(length), isOld, flags);
        }

        ReadContinuations(isOld, flags);
    }

    public long Address { get; }

    public bool IsDataset => Has(Hdf5Message.Layout);

    public bool IsGroup => Has(Hdf5Message.SymbolTable) || Has(Hdf5Message.LinkInfo);

    /// <summary>Follows a message that only says where the real one is, as for a type that has a name.</summary>
    public static Hdf5Block Shared(Hdf5Block pointer, Hdf5Message type)
    {
        var (version, place) = (pointer.Byte(), pointer.Byte());
        if (version >= 3 && place == 1)
        {
            throw Hdf5Storage.Unsupported("a table of shared header messages");
        }

        pointer.Skip(version == 1 ? 6 + pointer.Storage.LengthBytes : 0);
        var owner = new Hdf5Object(pointer.Storage, pointer.Address());
        return new(pointer.Storage, owner.messages.First(message => message.Type == type).Data);
    }

    public bool Has(Hdf5Message type) => messages.Exists(message => message.Type == type);

    public IEnumerable<Hdf5Block> All(Hdf5Message type) =>
        messages
            .Where(message => message.Type == type)
            .Select(message =>
                message.IsShared ? Shared(new(storage, message.Data), type) : new Hdf5Block(storage, message.Data)
            );

    public Hdf5Block? Find(Hdf5Message type) => All(type).FirstOrDefault();

    public Hdf5Block Require(Hdf5Message type) =>
        Find(type) ?? throw Hdf5Storage.Damaged($"a dataset has no {type} message");

    // Each further block of messages may name yet more, so the list grows while it is read.
    private void ReadContinuations(bool isOld, int flags)
    {
        HashSet<long> seen = [];
        long total = 0;
        for (var i = 0; i < messages.Count; i++)
        {
            if (messages[i].Type != Hdf5Message.Continuation)
            {
                continue;
            }

            var pointer = new Hdf5Block(storage, messages[i].Data);
            var (address, length) = (pointer.Address(), pointer.Length());
            if (!seen.Add(address) || (total += length) > storage.Length)
            {
                throw Hdf5Storage.Damaged("the blocks of a header link in a circle");
            }

            var block = isOld
                ? storage.Read(address, length)
                : storage.ReadChecked(address, length - Hdf5Checksums.Bytes, "OCHK");
            ReadMessages(isOld ? block : block.Part(block.Left - Hdf5Checksums.Bytes), isOld, flags);
        }
    }

    private void ReadMessages(Hdf5Block block, bool isOld, int flags)
    {
        var creationOrderBytes = (flags & 4) != 0 ? 2 : 0;
        var headBytes = isOld ? 8 : 4 + creationOrderBytes;
        while (block.Left >= headBytes)
        {
            var head = block.Part(headBytes);
            var type = (Hdf5Message)(isOld ? head.Short() : head.Byte());
            var (length, messageFlags) = (head.Short(), head.Byte());
            messages.Add((type, (messageFlags & SharedFlag) != 0, block.Take(length)));
        }
    }
}
