using System.IO.Compression;

namespace CField.Importers;

/// <summary>
/// One variable of MATLAB's -v6 and -v7 files: a tree of tagged elements, perhaps inside a zlib stream.
/// </summary>
internal sealed class MatLevel5(Func<Stream> open, bool bigEndian, bool compressed, List<UnreadArray> unread)
    : IDisposable
{
    public const int HeaderBytes = 128;

    private const int MatrixElement = 14;
    private const int CompressedElement = 15;
    private const int CellClass = 1;
    private const int StructClass = 2;
    private const int SparseClass = 5;
    private const int LastNumericClass = 15;
    private const int ComplexFlag = 0x800;
    private const int LogicalFlag = 0x200;
    private const int MaxNameBytes = 1 << 20;
    private const int MaxDepth = 8;

    private readonly ByteReader reader = new(open);

    public static List<StoredArray> List(string path, bool bigEndian)
    {
        using var file = new ByteReader(path);
        List<StoredArray> arrays = [];
        List<UnreadArray> unread = [];
        for (long at = HeaderBytes, end = Limits.SizeOf(path); at < end;)
        {
            var element = ReadTag(file, at, bigEndian);
            if (element.End > end)
            {
                throw new EndOfStreamException();
            }

            var compressed = element.Type == CompressedElement;
            using var variable = new MatLevel5(
                compressed ? () => Inflate(path, element.Data) : () => File.OpenRead(path),
                bigEndian,
                compressed,
                unread
            );
            arrays.AddRange(variable.Arrays(compressed ? variable.Tag(0) : element, null, 0));
            at = compressed ? element.End : element.Next;
        }

        return UnreadArray.Attach(arrays, unread);
    }

    public void Dispose() => reader.Dispose();

    private static ZLibStream Inflate(string path, long offset)
    {
        var file = File.OpenRead(path);
        file.Position = offset;
        return new(file, CompressionMode.Decompress);
    }

    // Up to four bytes of data share eight bytes with their tag. All other elements are padded to a multiple of eight.
    private static Element ReadTag(ByteReader from, long at, bool bigEndian)
    {
        var (first, second) = (from.Integer(at, 4, bigEndian), at + 4);
        if (first >> 16 != 0)
        {
            return new(first & 0xffff, second, first >> 16, at + 8);
        }

        var length = from.Integer(second, 4, bigEndian);
        return new(first, at + 8, length, at + 8 + (length + 7) / 8 * 8);
    }

    private static InputException Damaged(string? name) =>
        new(name is null ? "the header of a variable is damaged." : $"the variable '{name}' is damaged.");

    private List<StoredArray> Arrays(Element matrix, string? field, int depth)
    {
        if (matrix.Type != MatrixElement)
        {
            throw Damaged(field);
        }

        if (matrix.Length == 0)
        {
            return [];
        }

        var flagsElement = Tag(matrix.Data);
        var flags = reader.Integer(flagsElement.Data, 4, bigEndian);
        var kind = flags & 0xff;
        if (
            kind is not (CellClass or StructClass or (>= SparseClass and <= LastNumericClass))
            || (flags & LogicalFlag) != 0
        )
        {
            return [];
        }

        var lengths = Tag(flagsElement.Next);
        if (lengths.Length > 4 * Limits.Dimensions)
        {
            throw Damaged(field);
        }

        long LengthOf(int axis) => reader.Integer(lengths.Data + 4 * axis, 4, bigEndian);
        long[] shape = [.. Enumerable.Range(0, (int)lengths.Length / 4).Select(LengthOf)];
        var nameElement = Tag(lengths.Next);
        var name = field ?? Text(nameElement);
        if (kind == StructClass && Limits.Product(shape) == 1 && depth < MaxDepth)
        {
            return Fields(nameElement.Next, name, depth);
        }

        if (kind <= SparseClass)
        {
            unread.Add(new(name, MatImporter.NotPlain));
            return [];
        }

        // MATLAB keeps the data of its objects in a variable with no name.
        return name.Length == 0
            ? []
            : [Numeric(name, shape, Tag(nameElement.Next), (flags & ComplexFlag) != 0, matrix.End)];
    }

    private List<StoredArray> Fields(long at, string name, int depth)
    {
        var widthElement = Tag(at);
        var width = (int)reader.Integer(widthElement.Data, 4, bigEndian);
        var names = Tag(widthElement.Next);
        List<StoredArray> arrays = [];
        at = names.Next;
        foreach (var field in Text(names).Chunk(Math.Max(width, 1)))
        {
            var value = Tag(at);
            arrays.AddRange(Arrays(value, $"{name}/{new string(field).TrimEnd('\0')}", depth + 1));
            at = value.Next;
        }

        return arrays;
    }

    private StoredArray Numeric(string name, long[] shape, Element real, bool complex, long end)
    {
        var array = new DenseArray(shape, true, Run(real))
        {
            FindImaginary = complex ? from => Run(ReadTag(from, real.Next, bigEndian)) : null,
        };
        return new(name, shape, complex, Frames);

        // MATLAB stores each part of whole numbers in the narrowest type that holds it, whatever the array's class.
        NumberRun Run(Element part)
        {
            NumberType type = part.Type switch
            {
                >= 1 and <= 6 => new(
                    part.Type % 2 == 1 ? NumberKind.Signed : NumberKind.Unsigned,
                    1 << (int)((part.Type - 1) / 2),
                    bigEndian
                ),
                7 or 9 => new(NumberKind.Float, part.Type == 7 ? 4 : 8, bigEndian),
                12 or 13 => new(part.Type == 12 ? NumberKind.Signed : NumberKind.Unsigned, 8, bigEndian),
                _ => throw Damaged(name),
            };
            Limits.CheckSize(shape, type.Size, Math.Min(part.End, end) - part.Data);
            return Limits.Product(shape) * type.Size == part.Length ? new(part.Data, type) : throw Damaged(name);
        }

        IEnumerable<ArrayFrame> Frames(int? axis, int first, int count)
        {
            foreach (var frame in array.Frames(open, axis, first, count))
            {
                yield return frame;
            }

            if (compressed && array.IsWhole(axis, count))
            {
                // zlib tests its checksum only at the end of its stream.
                using var content = open();
                content.CopyTo(Stream.Null);
            }
        }
    }

    private Element Tag(long at) => ReadTag(reader, at, bigEndian);

    private string Text(Element element) =>
        element.Length <= MaxNameBytes ? reader.Text(element.Data, (int)element.Length) : throw Damaged(null);

    private readonly record struct Element(long Type, long Data, long Length, long Next)
    {
        public long End => Data + Length;
    }
}
