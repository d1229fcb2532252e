namespace CField.Importers;

/// <summary>An integer or a float whose bits may lie anywhere in its bytes, as a 12-bit camera's counts do.</summary>
/// <param name="Whole">The type that it would be if it filled its bytes in the usual way.</param>
/// <param name="Bits">The bits that count.</param>
/// <param name="Float">The fields of a float; null for an integer.</param>
internal sealed record Hdf5Number(NumberType Whole, BitField Bits, FloatFields? Float)
{
    private const int MostBytes = 16;

    private bool IsUsual =>
        Whole.IsSupported && (Float is null ? Bits == new BitField(0, 8 * Whole.Size) : Float.IsIeee(Whole.Size));

    /// <summary>Null for a number that is too wide, or in the byte order of a VAX.</summary>
    public static Hdf5Number? Read(Hdf5Block message, Hdf5Type type, int flags)
    {
        var bits = new BitField(message.Short(), message.Short());
        var kind = (flags & 8) != 0 && type.Class == Hdf5Class.Integer ? NumberKind.Signed : NumberKind.Unsigned;
        FloatFields? fields = null;
        if (type.Class == Hdf5Class.Float)
        {
            kind = NumberKind.Float;
            fields = new(
                Sign: flags >> 8 & 0xff,
                Exponent: new(message.Byte(), message.Byte()),
                Mantissa: new(message.Byte(), message.Byte()),
                Bias: (int)message.Integer(4),
                HasHiddenBit: (flags >> 4 & 3) == 2
            );
        }

        if (type.Size > MostBytes || (flags & 0x40) != 0)
        {
            return null;
        }

        BitField[] parts = fields is null ? [bits] : [new(fields.Sign, 1), fields.Exponent, fields.Mantissa];
        return Array.TrueForAll(parts, part => part.Count > 0 && part.First + part.Count <= 8 * type.Size)
            ? new(new(kind, type.Size, BigEndian: (flags & 1) != 0), bits, fields)
            : throw Hdf5Storage.Damaged("the bits of a number lie outside it");
    }

    /// <summary>Converts the numbers that start every <paramref name="stride"/> bytes.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> into)
    {
        if (IsUsual)
        {
            Whole.Decode(bytes, stride, into);
            return;
        }

        for (var i = 0; i < into.Length; i++)
        {
            UInt128 stored = 0;
            for (var place = 0; place < Whole.Size; place++)
            {
                stored = stored << 8 | bytes[i * stride + (Whole.BigEndian ? place : Whole.Size - 1 - place)];
            }

            var unused = 128 - Bits.Count;
            into[i] =
                Float is not null ? Float.Decode(stored)
                : Whole.Kind == NumberKind.Signed ? (double)((Int128)(Bits.Of(stored) << unused) >> unused)
                : (double)Bits.Of(stored);
        }
    }
}

/// <summary>Some successive bits, counted from the least significant.</summary>
internal readonly record struct BitField(int First, int Count)
{
    public UInt128 AllOnes => UInt128.MaxValue >> (128 - Count);

    public UInt128 Of(UInt128 bits) => bits >> First & AllOnes;
}

/// <summary>A float is ±mantissa × 2^(exponent − bias), with the mantissa's point after its leading bit.</summary>
internal sealed record FloatFields(int Sign, BitField Exponent, BitField Mantissa, int Bias, bool HasHiddenBit)
{
    public bool IsIeee(int size)
    {
        var exponentBits =
            size == 2 ? 5
            : size == 4 ? 8
            : 11;
        var (sign, bias) = (8 * size - 1, (1 << (exponentBits - 1)) - 1);
        return this
            == new FloatFields(sign, new(sign - exponentBits, exponentBits), new(0, sign - exponentBits), bias, true);
    }

    public double Decode(UInt128 bits)
    {
        var (exponent, mantissa) = (Exponent.Of(bits), Mantissa.Of(bits));
        var fractionBits = HasHiddenBit ? Mantissa.Count : Mantissa.Count - 1;
        var leadingBit = UInt128.One << fractionBits;
        var sign = (bits >> Sign & 1) == 0 ? 1 : -1;
        if (exponent == Exponent.AllOnes)
        {
            return mantissa % leadingBit == 0 ? sign * double.PositiveInfinity : double.NaN;
        }

        // An exponent of 0 marks the smallest numbers, which have the exponent 1 and no leading bit.
        mantissa |= HasHiddenBit && exponent != 0 ? leadingBit : 0;
        var power = (int)UInt128.Clamp(exponent, 1, 1 << 30) - Bias - fractionBits;
        return sign * Math.ScaleB((double)mantissa, power);
    }
}
