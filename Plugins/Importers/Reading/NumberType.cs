using System.Buffers.Binary;

namespace CField.Importers;

internal enum NumberKind
{
    Signed,
    Unsigned,
    Float,
}

/// <summary>How a file stores one real number.</summary>
internal readonly record struct NumberType(NumberKind Kind, int Size, bool BigEndian)
{
    public bool IsSupported => Size is 2 or 4 or 8 || (Size == 1 && Kind != NumberKind.Float);

    /// <summary>Converts the numbers that start every <paramref name="stride"/> bytes.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> into)
    {
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = Decode(bytes[(i * stride)..]);
        }
    }

    public double Decode(ReadOnlySpan<byte> bytes)
    {
        var unused = 64 - 8 * Size;
        var bits = Size switch
        {
            1 => bytes[0],
            2 => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
            4 => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            _ => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
        };
        if (BigEndian)
        {
            bits = BinaryPrimitives.ReverseEndianness(bits) >> unused;
        }

        return Kind switch
        {
            NumberKind.Unsigned => bits,
            NumberKind.Signed => (long)(bits << unused) >> unused,
            _ when Size == 8 => BitConverter.UInt64BitsToDouble(bits),
            _ when Size == 4 => BitConverter.UInt32BitsToSingle((uint)bits),
            _ => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
        };
    }
}
