namespace CField.Importers;

/// <summary>The classes of datatype, by their numbers in the format.</summary>
internal enum Hdf5Class
{
    Integer,
    Float,
    Time,
    Text,
    Bitfield,
    Opaque,
    Compound,
    Reference,
    Enumeration,
    VariableLength,
    Array,
    Complex,
}

/// <summary>A part of a compound or complex value.</summary>
internal sealed record Hdf5Member(string Name, int Offset, Hdf5Type Type);

/// <summary>How one value is stored.</summary>
internal sealed record Hdf5Type(Hdf5Class Class, int Size)
{
    private const int MostNesting = 16;

    /// <summary>Null unless it is an integer or a float.</summary>
    public Hdf5Number? Number { get; init; }

    public IReadOnlyList<Hdf5Member> Members { get; init; } = [];

    /// <summary>The type of the items of a list of variable length; null for text.</summary>
    public Hdf5Type? Item { get; init; }

    /// <summary>The real part, or the number itself; null if the type is neither real nor complex.</summary>
    public Hdf5Member? Real =>
        Number is not null ? new("", 0, this)
        : Imaginary is not null ? Part("r", "re", "real")
        : null;

    public Hdf5Member? Imaginary => Members.Count == 2 && Size <= 64 ? Part("i", "im", "imag", "imaginary") : null;

    public static Hdf5Type Read(Hdf5Block message, int depth = 0)
    {
        var first = message.Byte();
        var (version, bits, size) = (first >> 4, (int)message.Integer(3), message.Integer(4));
        if (depth > MostNesting || size is <= 0 or > int.MaxValue)
        {
            throw Hdf5Storage.Damaged("a datatype has an impossible size");
        }

        var type = new Hdf5Type((Hdf5Class)(first & 15), (int)size);
        switch (type.Class)
        {
            case Hdf5Class.Integer or Hdf5Class.Bitfield or Hdf5Class.Float:
                return type with { Number = Hdf5Number.Read(message, type, bits) };
            case Hdf5Class.Compound:
                var members = Enumerable.Range(0, bits & 0xffff).Select(_ => ReadMember(message, version, size, depth));
                return type with { Members = [.. members] };
            case Hdf5Class.Complex:
                var part = Read(message, depth + 1);
                var isRectangular = (bits & 7) == 1;
                return isRectangular ? type with { Members = [new("r", 0, part), new("i", part.Size, part)] } : type;
            case Hdf5Class.VariableLength:
                var item = Read(message, depth + 1);
                return (bits & 15) == 0 ? type with { Item = item } : type;
            default:
                SkipProperties(message, type.Class, version, bits, depth);
                return type;
        }
    }

    /// <summary>The numbers in a run of values of this type.</summary>
    public ArrayFrame Decode(ReadOnlySpan<byte> bytes) =>
        new(Decode(bytes, Real!), Imaginary is { } part ? Decode(bytes, part) : null);

    private static Hdf5Member ReadMember(Hdf5Block message, int version, long size, int depth)
    {
        var name = message.Name(padded: version < 3);
        var offset = message.Integer(version < 3 ? 4 : Hdf5Block.BytesFor(size));
        var isArray = version == 1 && message.Part(28).Byte() > 0;
        var type = Read(message, depth + 1);
        return offset + type.Size <= size
            ? new(name, (int)offset, isArray ? new(Hdf5Class.Array, type.Size) : type)
            : throw Hdf5Storage.Damaged("a member lies outside its compound type");
    }

    private static void SkipProperties(Hdf5Block message, Hdf5Class kind, int version, int bits, int depth)
    {
        switch (kind)
        {
            case Hdf5Class.Time:
                message.Skip(2);
                break;
            case Hdf5Class.Opaque:
                message.Skip(bits & 0xff);
                break;
            case Hdf5Class.Enumeration:
                var (valueBytes, count) = (Read(message, depth + 1).Size, bits & 0xffff);
                for (var i = 0; i < count; i++)
                {
                    _ = message.Name(padded: version < 3);
                }

                message.Skip((long)count * valueBytes);
                break;
            case Hdf5Class.Array:
                var rank = message.Byte();
                message.Skip(version < 3 ? 3 + 8 * rank : 4 * rank);
                _ = Read(message, depth + 1);
                break;
        }
    }

    private Hdf5Member? Part(params string[] names) =>
        Members.FirstOrDefault(member => member.Type.Number is not null && ArrayNames.Is(member.Name, names));

    private double[] Decode(ReadOnlySpan<byte> bytes, Hdf5Member part)
    {
        var values = new double[bytes.Length / Size];
        if (values.Length > 0)
        {
            part.Type.Number!.Decode(bytes[part.Offset..], Size, values);
        }

        return values;
    }
}
