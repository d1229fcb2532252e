using System.Globalization;
using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>
/// Reads one cell as any usual language prints it: 1.5e-3, 1.5D-3, 1.5-100, 1.5*^-3, 0x1.8p+0, and the complex
/// (1+2j), 1+2i, 1+2im, 1+2*I, 1+i*2 and (1,2).
/// </summary>
internal readonly partial record struct TextNumber(double Real, double? Imaginary = null)
{
    private const int MaxLength = 400;

    /// <summary>Whether the cell is a pair in brackets, whose comma is no decimal mark.</summary>
    public static bool IsPair(ReadOnlySpan<char> cell) =>
        cell is ['(', .., not ('i' or 'j' or 'm' or 'I' or 'J'), ')'] && cell.Count(',') == 1;

    public static bool IsNumber(string cell) => Parse(cell) is not null;

    /// <summary>Whether the cell is empty, or holds a spreadsheet's error such as #DIV/0!.</summary>
    public static bool IsMissing(string cell) =>
        cell is "" or "--" or ['#', .., '!' or '?'] or ['E', 'r', 'r', ':', _, _, _];

    /// <summary>
    /// Null if it is no number. A comma is taken for a decimal mark, and words for a missing value give NaN.
    /// </summary>
    public static TextNumber? Parse(ReadOnlySpan<char> cell)
    {
        if (cell.Length > 2 * MaxLength)
        {
            return null;
        }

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
        if (suffix > 0)
        {
            return ParseComplex(inner[..^suffix].TrimEnd().TrimEnd('*'));
        }

        // Accountants write (1.5) for -1.5, so brackets round a real number are refused.
        return ParseReal(cell) is { } real ? new(real)
            : UnitFirst().Match(cell.ToString()) is { Success: true } match ? ParseComplex(match.Result("$1$2"))
            : null;
    }

    /// <summary>Reads a complex number whose imaginary unit has been taken off.</summary>
    private static TextNumber? ParseComplex(ReadOnlySpan<char> text)
    {
        for (var i = 1; i < text.Length; i++)
        {
            if (text[i] is '+' or '-' && ParseReal(text[..i].TrimEnd()) is { } real)
            {
                // NumPy before 1.14 writes 1+-2j, and Mathematica writes 1 + I.
                var rest = text[i..] is ['+', '-', ..] ? text[(i + 1)..] : text[i..];
                return Both(real, rest is [var sign] ? (sign == '-' ? -1 : 1) : ParseReal(rest));
            }
        }

        return Both(0, ParseReal(text));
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
                'd' or 'D' or 'f' or 'q' or 'Q' when i > 0 && !char.IsAsciiLetter(text[i - 1]) => 'e',
                var other => other,
            };
        }

        return Decimal(plain) ?? ParseRare(text.ToString());
    }

    private static double? ParseRare(string text)
    {
        if (NotFinite().IsMatch(text))
        {
            return double.NaN;
        }

        if (OtherExponent().Match(text) is { Success: true } number)
        {
            return Decimal(number.Result("${mantissa}e${power}").TrimEnd('e'));
        }

        if (Hexadecimal().Match(text) is not { Success: true } hex)
        {
            return null;
        }

        var (whole, fraction) = (hex.Groups["whole"].Value, hex.Groups["fraction"].Value);
        var digits = ulong.Parse(whole + fraction, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        var power = int.Parse(hex.Groups["power"].Value, CultureInfo.InvariantCulture) - 4 * fraction.Length;
        return (text[0] == '-' ? -1 : 1) * Math.ScaleB(digits, power);
    }

    private static double? Decimal(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;

    [GeneratedRegex(
        @"^(na|<na>|nat|n/a|#n/?[av]|null|none|missing|indeterminate|complexinfinity"
            + @"|[+-]?(inf|∞|nan(\(\w*\))?|1\.#(inf|ind|qnan|snan)0*(e[+-]0+)?))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex NotFinite();

    // Fortran leaves out the E before three digits. Mathematica has *^ for it, and may mark the precision with a tick.
    [GeneratedRegex(
        @"^(?<mantissa>[+-]?[0-9]?\.[0-9]+)(?<power>[+-][1-3][0-9][0-9])$"
            + @"|^(?<mantissa>[+-]?[0-9]+\.?[0-9]*)(`+[0-9.]*)?((\*\^|\*10\^)(?<power>[+-]?[0-9]+))?$"
    )]
    private static partial Regex OtherExponent();

    [GeneratedRegex(@"^[+-]?0[xX](?<whole>[0-9a-fA-F])\.?(?<fraction>[0-9a-fA-F]{0,15})[pP](?<power>[+-]?[0-9]{1,4})$")]
    private static partial Regex Hexadecimal();

    [GeneratedRegex(@"^([-+0-9.eE]+[+-])%?[ijI]\*?(-?[0-9.][-+0-9.eE]*)$")]
    private static partial Regex UnitFirst();
}
