using System.Globalization;
using System.Text.RegularExpressions;

namespace CField.Importers;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Reads the cells of one table: 0.34, 3,4E-1, 34%, and with an error 0.34 ± 0.02 or 0.34(2).</summary>
internal sealed partial class CellReader(DecimalMark mark)
{
    private const string Number = @"[+-]?(?:[0-9]{1,3}(?:[ ',.][0-9]{3})+|[0-9]*)[.,]?[0-9]+[.]?";
    private const string Exponent = "(?:[eEdD][+-]?[0-9]+)?";

    /// <summary>Whether a cell is empty, a dash, a spreadsheet's error, or a word such as nan or inf.</summary>
    public static bool IsMissing(string cell) =>
        cell is "-" or "–" or "—" or "?"
        || TextNumber.IsMissing(cell)
        || (
            cell.Any(letter => letter > '9')
            && TextNumber.Parse(cell) is { Imaginary: null } word
            && !double.IsFinite(word.Real)
        );

    public static bool LooksLikeNumber(string cell) =>
        IsPlain(cell, out _) || (cell.Length < 100 && Cell().IsMatch(cell));

    /// <summary>
    /// The decimal mark that the cells show. One such as 1,234 shows nothing, since it could be either.
    /// </summary>
    public static DecimalMark MarkOf(List<TableLine> rows, char separator)
    {
        var cells = rows.SelectMany(
            row => row.Cells.Where(LooksLikeNumber),
            (row, cell) => (Line: row.Number, Text: cell)
        );
        var marked = cells.Where(cell => cell.Text.AsSpan().ContainsAny('.', ','));
        if (marked.FirstOrDefault(cell => !DecimalMarks.Grouped().IsMatch(cell.Text)).Text is { } telling)
        {
            return telling.LastIndexOf(',') > telling.LastIndexOf('.') ? DecimalMark.Comma : DecimalMark.Point;
        }

        // Only a table with semicolons is likely to come from where a point marks thousands.
        var pointIsInDoubt = separator == ';' && marked.Count() < cells.Count();
        var (line, text) = marked.FirstOrDefault(cell =>
            pointIsInDoubt || cell.Text.Contains(',', StringComparison.Ordinal)
        );
        return text is null
            ? DecimalMark.Point
            : throw new InputException(
                $"line {line}: '{text}' may have decimals or thousands. Set decimalMark to point or comma."
            );
    }

    /// <summary>The value, with the error if the cell has one. Null if the cell is not a number.</summary>
    public (double Value, double? Error)? Read(string cell)
    {
        if (mark == DecimalMark.Point && IsPlain(cell, out var plain))
        {
            return (plain, null);
        }

        if (!LooksLikeNumber(cell))
        {
            return null;
        }

        var groups = Cell().Match(cell).Groups;
        var digits = groups["digits"].Value;
        var exponent = groups["exponent"].Value;
        var scale = groups["percent"].Success ? 100 : 1;
        var value = Parse(digits + exponent);
        double? error = null;
        if (groups["error"].Success)
        {
            error = Parse(groups["error"].Value);
        }
        else if (groups["last"].Success)
        {
            // The 2 in 0.34(2) counts in units of the last digit.
            var point = digits.IndexOf(mark == DecimalMark.Comma ? ',' : '.', StringComparison.Ordinal);
            error = Parse(groups["last"].Value + exponent) / Math.Pow(10, point < 0 ? 0 : digits.Length - point - 1);
        }

        return double.IsFinite(value + (error ?? 0)) ? (value / scale, error / scale) : null;
    }

    // Nearly every cell of a long table is such a number, and this is ten times as quick as the pattern.
    private static bool IsPlain(string cell, out double value) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    private double Parse(string text)
    {
        if (mark == DecimalMark.Comma)
        {
            text = string.Concat(
                text.Select(letter =>
                    letter switch
                    {
                        ',' => '.',
                        '.' => ',',
                        _ => letter,
                    }
                )
            );
        }

        // Any other mark must set off thousands, and what is left over makes the number unreadable.
        var plain = WholePart()
            .Replace(text, whole => string.Concat(whole.Value.Where(letter => letter is not (',' or ' ' or '\''))));
        return plain.Contains(',', StringComparison.Ordinal) ? double.NaN : TextNumber.Parse(plain)?.Real ?? double.NaN;
    }

    [GeneratedRegex(
        $@"^(?<digits>{Number})(?:\((?<last>[0-9]+)\))?(?<exponent>{Exponent})"
            + $@"(?:\s*(?:±|\+/?-)\s*(?<error>(?![+-]){Number}{Exponent}))?(?<percent>\s*%)?$"
    )]
    private static partial Regex Cell();

    [GeneratedRegex("^[+-]?[1-9][0-9]{0,2}(?:[ ',][0-9]{3})+(?![0-9])")]
    private static partial Regex WholePart();
}
