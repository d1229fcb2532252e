using PureHDF;

namespace CField.Importers;

/// <summary>The layout of one value of a dataset: a number, or a compound of real and imaginary parts in either order.</summary>
internal sealed record Hdf5Item(int Size, NumberRun Real, NumberRun? Imaginary)
{
    /// <summary>Null for any other type.</summary>
    public static Hdf5Item? Of(IH5DataType type)
    {
        if (type.Class != H5DataTypeClass.Compound)
        {
            return Number(type, 0) is { } number ? new(type.Size, number, null) : null;
        }

        var members = type.Compound.Members;
        NumberRun? Part(params string[] names) =>
            Array.Find(members, member => names.Contains(member.Name, StringComparer.OrdinalIgnoreCase)) is { } found
                ? Number(found.Type, found.Offset)
                : null;
        return
            members.Length == 2
            && type.Size <= 32
            && Part("r", "re", "real") is { } real
            && Part("i", "im", "imag", "imaginary") is { } imaginary
            ? new(type.Size, real, imaginary)
            : null;
    }

    public ArrayFrame Decode(byte[] bytes) =>
        new(Decode(bytes, Real), Imaginary is { } part ? Decode(bytes, part) : null);

    private static NumberRun? Number(IH5DataType type, int offset)
    {
        if (type.Class is not (H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint))
        {
            return null;
        }

        var kind =
            type.Class == H5DataTypeClass.FloatingPoint ? NumberKind.Float
            : type.FixedPoint.IsSigned ? NumberKind.Signed
            : NumberKind.Unsigned;
        var number = new NumberType(kind, type.Size, Hdf5Internals.IsBigEndian(type));
        return number.IsSupported ? new(offset, number) : null;
    }

    private double[] Decode(byte[] bytes, NumberRun part)
    {
        var values = new double[bytes.Length / Size];
        part.Type.Decode(bytes.AsSpan((int)part.Offset), Size, values);
        return values;
    }
}
