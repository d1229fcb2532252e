using System.Globalization;

namespace CField.Importers;

/// <summary>
/// The short attributes of an object. A value is a string, a double, or for a reference the address as a long.
/// </summary>
internal sealed class Hdf5Attributes
{
    private const int MostValues = Limits.Dimensions;
    private const int LongestText = 1024;

    private readonly Dictionary<string, object?[]> values = [];

    public Hdf5Attributes(Hdf5Object owner)
    {
        var inHeap = owner.Find(Hdf5Message.AttributeInfo) is { } info ? InHeap(info) : [];
        foreach (var message in owner.All(Hdf5Message.Attribute).Concat(inHeap))
        {
            Read(message);
        }
    }

    /// <summary>The attributes that are one number or one text.</summary>
    public IEnumerable<KeyValuePair<string, string>> Scalars =>
        values
            .Where(pair => pair.Value is [string or double])
            .Select(pair =>
                KeyValuePair.Create(pair.Key, Convert.ToString(pair.Value[0], CultureInfo.InvariantCulture)!)
            );

    /// <summary>Empty if there is no such attribute.</summary>
    public object?[] this[string name] => values.GetValueOrDefault(name, []);

    public bool Has(string name) => values.ContainsKey(name);

    public string? Text(string name) => this[name] is [string text] ? text : null;

    public double? Number(string name) => this[name] is [double number] ? number : null;

    private static IEnumerable<Hdf5Block> InHeap(Hdf5Block info)
    {
        info.Skip(1);
        info.Skip((info.Byte() & 1) != 0 ? 2 : 0);
        var (heapAddress, tree) = (info.Address(), info.Address());
        if (heapAddress == Hdf5Storage.Nowhere)
        {
            return [];
        }

        var heap = new FractalHeap(info.Storage, heapAddress);
        return Hdf5Trees.Version2(info.Storage, tree).Select(heap.Find).OfType<Hdf5Block>();
    }

    private static object? Value(Hdf5Type type, Hdf5Block bytes) =>
        type.Class switch
        {
            Hdf5Class.Text => bytes.Text(type.Size).TrimEnd(),
            Hdf5Class.Reference when type.Size == bytes.Storage.AddressBytes => bytes.Address(),
            Hdf5Class.VariableLength => FirstOfList(type, bytes),
            _ => type.Number is null ? null : type.Decode(bytes.Bytes.Span).Real[0],
        };

    // Texts and lists of variable length lie in a global heap: a run of numbered objects.
    private static object? FirstOfList(Hdf5Type type, Hdf5Block pointer)
    {
        var storage = pointer.Storage;
        var (length, heap, wanted) = (pointer.Integer(4), pointer.Address(), pointer.Integer(4));
        if (length is 0 or > LongestText || heap <= 0)
        {
            return null;
        }

        var headBytes = Hdf5Block.PaddedTo8(8 + storage.LengthBytes);
        var header = storage.Read(heap, headBytes).Expect("GCOL");
        header.Skip(4);
        var end = heap + header.Length();
        for (var at = heap + headBytes; at + headBytes <= end;)
        {
            var head = storage.Read(at, headBytes);
            var index = head.Short();
            head.Skip(6);
            var size = head.Length();
            if (index == 0 || size is < 0 or > int.MaxValue / 2)
            {
                break;
            }

            if (index == wanted)
            {
                var content = storage.Read(at + headBytes, size);
                return type.Item is { } item ? Value(item, content.Part(item.Size)) : content.Text(length);
            }

            at += headBytes + Hdf5Block.PaddedTo8((int)size);
        }

        throw Hdf5Storage.Damaged("the value of an attribute is missing");
    }

    private void Read(Hdf5Block message)
    {
        var (version, sharing) = (message.Byte(), message.Byte());
        var (nameBytes, typeBytes, spaceBytes) = (message.Short(), message.Short(), message.Short());
        message.Skip(version >= 3 ? 1 : 0);
        Hdf5Block Next(int length) => message.Part(version == 1 ? Hdf5Block.PaddedTo8(length) : length);
        Hdf5Block Resolve(Hdf5Block part, int flag, Hdf5Message kind) =>
            version > 1 && (sharing & flag) != 0 ? Hdf5Object.Shared(part, kind) : part;

        var name = Next(nameBytes).Text(nameBytes);
        var type = Hdf5Type.Read(Resolve(Next(typeBytes), 1, Hdf5Message.Datatype));
        var space = Hdf5Space.Read(Resolve(Next(spaceBytes), 2, Hdf5Message.Dataspace));
        var count = space is null ? 0 : Limits.Product(space.Shape);
        values[name] =
            count <= MostValues
                ? [.. Enumerable.Range(0, (int)count).Select(_ => Value(type, message.Part(type.Size)))]
                : [];
    }
}
