using System.Globalization;
using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>
/// The header of a .npy array: a signature, a version, and a Python dictionary, which is never evaluated.
/// </summary>
internal sealed partial record NpyHeader(string Dictionary, long End)
{
    private const int MaxLength = 1 << 20;

    /// <summary>Why the array cannot be read as numbers, or null if it can.</summary>
    public string? Refusal =>
        Descriptor().Match(Dictionary) switch
        {
            { Success: false } =>
                "its header names no plain number type. Save real or complex numbers, without named fields.",
            var type when type.Groups["kind"].Value == "O" =>
                "it holds pickled Python objects, which are never loaded. Save a plain array of numbers.",
            var type when TypeOf(type) is null =>
                $"its type '{type.Groups["all"]}' is not a real or complex number of up to double precision.",
            _ => null,
        };

    /// <summary>Whether it has two dimensions or more.</summary>
    public bool HasAxes => Lengths().Match(Dictionary).Groups[1].Captures.Count >= 2;

    public static NpyHeader Read(Func<Stream> open)
    {
        using var reader = new ByteReader(open);
        var version = reader.Text(0, 6) == FileSignatures.Npy ? reader.Integer(6, 1) : 0;
        var lengthBytes = version == 1 ? 2 : 4;
        var length = reader.Integer(8, lengthBytes);
        return version is >= 1 and <= 3 && length <= MaxLength
            ? new(reader.Text(8 + lengthBytes, (int)length), 8 + lengthBytes + length)
            : throw new InputException("its NumPy header is damaged.");
    }

    public DenseArray ToArray(long streamLength)
    {
        if (Refusal is { } reason)
        {
            throw new InputException(reason);
        }

        var descriptor = Descriptor().Match(Dictionary);
        var order = Order().Match(Dictionary);
        var lengths = Lengths().Match(Dictionary);
        if (!order.Success || !lengths.Success || lengths.Groups[1].Captures.Count > Limits.Dimensions)
        {
            throw new InputException("its NumPy header gives no valid shape and order.");
        }

        long[] shape =
        [
            .. lengths
                .Groups[1]
                .Captures.Select(length => (long)double.Parse(length.Value, CultureInfo.InvariantCulture)),
        ];
        var (type, complex) = (TypeOf(descriptor)!.Value, descriptor.Groups["kind"].Value == "c");
        var itemBytes = type.Size * (complex ? 2 : 1);
        Limits.CheckSize(shape, itemBytes, streamLength - End);
        return Limits.Product(shape) * itemBytes == streamLength - End
            ? new(shape, order.Groups[1].Value == "True", new(End, type)) { Interleaved = complex }
            : throw new InputException(
                $"more data follows its array of {Limits.ShapeText(shape)} values. "
                    + "Save one array to a file, or a stack as one array."
            );
    }

    private static NumberType? TypeOf(Match descriptor)
    {
        _ = int.TryParse(descriptor.Groups["size"].ValueSpan, CultureInfo.InvariantCulture, out var size);
        var bigEndian = descriptor.Groups["order"].Value == ">";
        NumberType type = descriptor.Groups["kind"].Value switch
        {
            "i" => new(NumberKind.Signed, size, bigEndian),
            "u" => new(NumberKind.Unsigned, size, bigEndian),
            "f" => new(NumberKind.Float, size, bigEndian),
            "c" => new(NumberKind.Float, size / 2, bigEndian),
            _ => default,
        };
        return type.IsSupported ? type : null;
    }

    [GeneratedRegex(
        """['"]descr['"]\s*:\s*['"](?<all>(?<order>[<>|=]?)(?<kind>[A-Za-z])(?<size>[0-9]{0,9})(\[\w{1,9}\])?)['"]"""
    )]
    private static partial Regex Descriptor();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]+)L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex Lengths();
}
