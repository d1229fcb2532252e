namespace CField.Importers;

/// <summary>
/// MATLAB's -v4 files. Each matrix has five integers (type, rows, columns, whether complex, name length), its name,
/// and its real and imaginary parts. The type's digits are byte order, zero, number type, and 0 for a full matrix.
/// </summary>
internal static class MatLevel4
{
    private const int HeaderBytes = 20;
    private const int MaxName = 4096;

    private static readonly (NumberKind Kind, int Size)[] Types =
    [
        (NumberKind.Float, 8),
        (NumberKind.Float, 4),
        (NumberKind.Signed, 4),
        (NumberKind.Signed, 2),
        (NumberKind.Unsigned, 2),
        (NumberKind.Unsigned, 1),
    ];

    public static bool Starts(string path)
    {
        using var reader = new ByteReader(path);
        return ReadType(reader, 0) is not null;
    }

    public static List<StoredArray> List(string path)
    {
        using var reader = new ByteReader(path);
        List<StoredArray> arrays = [];
        List<UnreadArray> unread = [];
        for (long at = 0, end = Limits.SizeOf(path); at < end;)
        {
            var (type, isNumeric) = ReadType(reader, at) ?? throw Damaged(at);
            long Field(int index) => reader.Integer(at + 4 * index, 4, type.BigEndian);
            long[] shape = [Field(1), Field(2)];
            var (parts, nameLength) = (Field(3) + 1, Field(4));
            if (parts > 2 || nameLength is 0 or > MaxName)
            {
                throw Damaged(at);
            }

            var real = new NumberRun(at + HeaderBytes + nameLength, type);
            Limits.CheckSize(shape, (int)parts * type.Size, end - real.Offset);
            var partBytes = shape[0] * shape[1] * type.Size;
            var name = reader.Text(at + HeaderBytes, (int)nameLength).TrimEnd('\0');
            if (isNumeric)
            {
                var array = new DenseArray(shape, true, real)
                {
                    FindImaginary = parts == 2 ? _ => real with { Offset = real.Offset + partBytes } : null,
                };
                arrays.Add(array.InFile(name, path));
            }
            else
            {
                unread.Add(new(name, "is text or a sparse matrix. Save it as a full array of numbers.", shape[0] > 1));
            }

            at = real.Offset + parts * partBytes;
        }

        return UnreadArray.Attach(arrays, unread);
    }

    private static (NumberType Type, bool IsNumeric)? ReadType(ByteReader reader, long at)
    {
        var bigEndian = reader.Integer(at, 4) >= 100;
        var code = reader.Integer(at, 4, bigEndian) - (bigEndian ? 1000 : 0);
        return code is >= 0 and < 60 && code % 10 <= 2
            ? (new(Types[code / 10].Kind, Types[code / 10].Size, bigEndian), code % 10 == 0)
            : null;
    }

    private static InputException Damaged(long at) => new($"the header of the matrix at byte {at} is damaged.");
}
