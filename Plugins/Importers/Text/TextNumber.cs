using System.Globalization;

namespace CField.Importers;

/// <summary>Reads one cell: 1.5e-3, Fortran's 1.5D-3, (1+2j), 1+2i, 1+2im, or (1,2) as C++ and Fortran write a complex number.</summary>
internal readonly record struct TextNumber(double Real, double? Imaginary = null)
{
    private const int MaxLength = 400;

    private static readonly string[] NotFinite =
    [
        "na",
        "n/a",
        "#n/a",
        "null",
        "none",
        "missing",
        "inf",
        "-inf",
        "+inf",
    ];

    /// <summary>Whether the cell is a pair in brackets, whose comma is no decimal mark.</summary>
    public static bool IsPair(ReadOnlySpan<char> cell) =>
        cell is ['(', .., not ('i' or 'j' or 'm' or 'I' or 'J'), ')'] && cell.Count(',') == 1;

    /// <summary>Null if the cell is not a number. A comma is taken for a decimal mark, and words for a missing value give NaN.</summary>
    public static TextNumber? Parse(ReadOnlySpan<char> cell)
    {
        if (IsPair(cell))
        {
            var comma = cell.IndexOf(',');
            return Both(ParseReal(cell[1..comma].Trim()), ParseReal(cell[(comma + 1)..^1].Trim()));
        }

        var inner = cell is ['(', .. var bracketed, ')'] ? bracketed.Trim() : cell;
        var suffix =
            inner is [.., 'i', 'm'] ? 2
            : inner is [.., 'i' or 'j' or 'I' or 'J'] ? 1
            : 0;
        if (suffix == 0)
        {
            // Accountants write (1.5) for -1.5, so brackets round a real number are refused.
            return ParseReal(cell) is { } real ? new(real) : null;
        }

        inner = inner[..^suffix].TrimEnd('*');
        for (var i = 1; i < inner.Length; i++)
        {
            if (inner[i] is '+' or '-' && ParseReal(inner[..i].TrimEnd()) is { } real)
            {
                // NumPy before 1.14 writes 1+-2j.
                return Both(real, ParseReal(inner[i..] is ['+', '-', ..] ? inner[(i + 1)..] : inner[i..]));
            }
        }

        return Both(0, ParseReal(inner));
    }

    private static TextNumber? Both(double? real, double? imaginary) =>
        real is null || imaginary is null ? null : new(real.Value, imaginary);

    private static double? ParseReal(ReadOnlySpan<char> text)
    {
        if (text.Length > MaxLength)
        {
            return null;
        }

        Span<char> plain = stackalloc char[text.Length];
        for (var i = 0; i < text.Length; i++)
        {
            plain[i] = text[i] switch
            {
                ',' => '.',
                'd' or 'D' or 'f' when i > 0 && !char.IsAsciiLetter(text[i - 1]) => 'e',
                var other => other,
            };
        }

        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value
            : text.Length is > 1 and < 8
            && !char.IsAsciiDigit(text[^1])
            && NotFinite.Contains(text.ToString(), StringComparer.OrdinalIgnoreCase)
                ? double.NaN
            : null;
    }
}
