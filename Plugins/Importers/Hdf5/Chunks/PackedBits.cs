using System.Buffers.Binary;

namespace CField.Importers;

/// <summary>The n-bit and scale-offset filters, which keep only some bits of each value, one after another.</summary>
internal static class PackedBits
{
    private const int ScaleOffsetHeader = 21;

    /// <summary>Whether the n-bit filter left the values alone, or packed plain numbers.</summary>
    public static bool CanUnpack(long[] parameters) => parameters is [_, not 0, ..] or [_, _, _, 1, <= 8, _, _, _];

    public static Memory<byte> UndoNBit(Memory<byte> data, long[] parameters, int chunkBytes)
    {
        if (parameters is not [_, 0, _, _, var size, var order, var precision, var offset])
        {
            return data;
        }

        var output = new byte[chunkBytes];
        for (var i = 0; i < chunkBytes / size; i++)
        {
            var bits = NumberType.Unpack(data.Span, i, (int)precision) << (int)offset;
            Store(bits, output.AsSpan(i * (int)size, (int)size), bigEndian: order == 1);
        }

        return output;
    }

    /// <summary>
    /// An integer is least + n, and a float is least + n/10^digits. All ones stand for the fill value.
    /// </summary>
    public static Memory<byte> UndoScaleOffset(Memory<byte> data, long[] parameters, int chunkBytes)
    {
        var digits = (int)parameters[1];
        var isFloat = parameters[3] == 1;
        var size = (int)parameters[4];
        var bigEndian = parameters[6] == 1;
        var hasFill = parameters[7] == 1;
        if (!isFloat && digits == 8 * size)
        {
            return data;
        }

        var fill = hasFill ? (ulong)(parameters[8] | (size > 4 ? parameters[9] << 32 : 0)) : 0;
        var bits = BinaryPrimitives.ReadInt32LittleEndian(data.Span);
        var least = BinaryPrimitives.ReadUInt64LittleEndian(data.Span[5..]);
        var packed = data.Span[ScaleOffsetHeader..];
        var output = new byte[chunkBytes];
        for (var i = 0; i < chunkBytes / size; i++)
        {
            var into = output.AsSpan(i * size, size);
            if (bits == 8 * size)
            {
                // Values that need all their bits are kept as they are, little-endian.
                packed.Slice(i * size, size).CopyTo(into);
                into[..(bigEndian ? size : 0)].Reverse();
                continue;
            }

            var n = NumberType.Unpack(packed, i, bits);
            var value =
                hasFill && n == (1UL << bits) - 1 ? fill
                : isFloat ? AddAsFloats(least, n, digits, size)
                : least + n;
            Store(value, into, bigEndian);
        }

        return output;
    }

    private static ulong AddAsFloats(ulong least, ulong n, int digits, int size) =>
        size == 4
            ? BitConverter.SingleToUInt32Bits(BitConverter.UInt32BitsToSingle((uint)least) + n / MathF.Pow(10, digits))
            : BitConverter.DoubleToUInt64Bits(BitConverter.UInt64BitsToDouble(least) + n / Math.Pow(10, digits));

    private static void Store(ulong bits, Span<byte> into, bool bigEndian)
    {
        for (var place = 0; place < into.Length; place++)
        {
            into[bigEndian ? into.Length - 1 - place : place] = (byte)(bits >> (8 * place));
        }
    }
}
