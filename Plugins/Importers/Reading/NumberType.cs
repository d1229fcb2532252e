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
    /// <summary>Whether an unsigned number is stored less half its range, as FITS does with a signed type.</summary>
    public bool IsOffset { get; init; }

    public bool IsSupported => Size is 2 or 4 or 8 || (Size == 1 && Kind != NumberKind.Float);

    /// <summary>One of a run of unsigned numbers of any width, packed with their highest bits first.</summary>
    public static ulong Unpack(ReadOnlySpan<byte> bytes, int index, int bits)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)bits, 64u, nameof(bits));
        var (first, end) = ((long)index * bits, (long)(index + 1) * bits);
        UInt128 window = 0;
        for (var at = first / 8; 8 * at < end; at++)
        {
            window = window << 8 | bytes[(int)at];
        }

        var bitsAfter = (int)(-end & 7);
        return (ulong)(window >> bitsAfter & ((UInt128.One << bits) - 1));
    }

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
            NumberKind.Unsigned => IsOffset ? bits ^ (1UL << (63 - unused)) : bits,
            NumberKind.Signed => (long)(bits << unused) >> unused,
            _ when Size == 8 => BitConverter.UInt64BitsToDouble(bits),
            _ when Size == 4 => BitConverter.UInt32BitsToSingle((uint)bits),
            _ => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
        };
    }
}
