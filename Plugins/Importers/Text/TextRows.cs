using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>
/// Sets the rows of a grid apart from the titles above it, between its frames and below it.
/// A row with a bad cell, or one that is cut off, must never pass for a title.
/// </summary>
internal sealed partial class TextRows
{
    private readonly TextFormat format;
    private HashSet<string> titleTexts = [];
    private bool startsWithShortLine;

    public TextRows(List<TextLine> lines, TextFormat format)
    {
        this.format = format;
        var last = lines.FindLastIndex(line => !TextFormat.IsBare(line));
        var emptyRows = EmptyRowsAtTop(lines);
        Rows.AddRange(lines[..emptyRows].Select(line => line with { Text = EmptyRow }));
        List<TextLine> pending = [];
        foreach (var line in lines[emptyRows..(last + 1)])
        {
            if (IsRow(line, pending, isLast: line.Number == lines[last].Number))
            {
                Add(line, pending);
                pending.Clear();
            }
            else
            {
                pending.Add(line);
            }
        }

        Footer = pending.Count > 0 ? pending[0] : null;
        if (Rows.Count == 0)
        {
            var start = TextLines.Shorten(lines[last].Text.Trim());
            throw new InputException($"it holds no grid of numbers. Line {lines[last].Number} starts '{start}'.");
        }
    }

    public List<TextLine> Rows { get; } = [];

    /// <summary>The lines above the first row.</summary>
    public IReadOnlyList<TextLine> Titles { get; private set; } = [];

    /// <summary>The first line below the last row.</summary>
    public TextLine? Footer { get; }

    private string EmptyRow => string.Join(format.Separator, Enumerable.Repeat("NaN", format.Width));

    /// <summary>The factor that MATLAB prints above a frame, as in "1.0e+03 *".</summary>
    public static double FactorAbove(TextLine row) =>
        row.Above.Select(title => CommonFactor().Match(title)).FirstOrDefault(match => match.Success) is { } factor
            ? TextNumber.Parse(factor.Groups[1].Value)!.Value.Real
            : 1;

    /// <summary>Whether a line holds a few numbers only, such as the time or the size of the frame below it.</summary>
    public bool IsShort(TextLine line) =>
        TextCells.Split(line.Text, TextCells.Separator(line.Text)) is { Count: > 0 and <= 6 } cells
        && 4 * cells.Count <= format.Width
        && cells.TrueForAll(TextNumber.IsNumber);

    // pandas writes NaN as an empty cell, so in a masked image the first rows may hold only separators.
    private int EmptyRowsAtTop(List<TextLine> lines)
    {
        bool HasHole(TextLine line) => format.Cells(line) is ["", ..] or [.., ""];
        var count = lines.FindIndex(line => !TextFormat.IsBare(line));
        return count > 0 && lines.Skip(count).Take(2).Count(HasHole) == 2 ? count : 0;
    }

    private bool IsRow(TextLine line, List<TextLine> pending, bool isLast)
    {
        var cells = format.Cells(line);
        var isFull = cells.Count == format.Width;
        if (isFull && cells.Count > 0 && TextNumber.IsNumber(cells[0]) && TextNumber.IsNumber(cells[^1]))
        {
            return true;
        }

        if (cells.Count == 0 || titleTexts.Contains(line.Text) || (Rows.Count > 0 && Total().IsMatch(cells[0])))
        {
            return false;
        }

        var followsRow = Rows.Count > 0 && pending.Count == 0;
        var isJustBelowRow = followsRow && line.Gap == Gap.None;
        if (!isFull && IsShort(line))
        {
            return (followsRow && isLast) || (isJustBelowRow && !startsWithShortLine);
        }

        // Once a footer has begun, it may hold numbers too.
        if (Rows.Count > 0 && pending.Count > 0 && 2 * cells.Count < format.Width)
        {
            return false;
        }

        return (isJustBelowRow && (isFull || StartsAsRow(cells[0]))) || !TextLabels.IsTitle(cells, format.Width);
    }

    private bool StartsAsRow(string cell) =>
        TextNumber.IsNumber(cell)
        || (
            cell.Any(char.IsAsciiDigit)
            && !char.IsLetter(cell[0])
            && cell.Count(char.IsLetter) < cell.Count(char.IsAsciiDigit)
        )
        || TextLabels.IsName(format.Cells(Rows[^1]).FirstOrDefault(""));

    private void Add(TextLine row, List<TextLine> above)
    {
        if (above.Count == 0)
        {
            Rows.Add(row);
            return;
        }

        if (above.Exists(line => ColumnRange().IsMatch(line.Text)))
        {
            throw new InputException(
                $"above line {row.Number}, its columns are wrapped as on a screen. Save it with writematrix."
            );
        }

        if (Rows.Count == 0)
        {
            Titles = [.. above];
            titleTexts = [.. above.Select(line => line.Text)];
            startsWithShortLine = above.Exists(IsShort);
        }

        string[] texts = [.. above.SelectMany(line => line.Above.Append(line.Text)), .. row.Above];
        Rows.Add(row with { Gap = Gap.Heading, Above = texts });
    }

    [GeneratedRegex(@"^\s*(1\.0+e[+-][0-9]{1,3})\s*\*\s*$")]
    private static partial Regex CommonFactor();

    [GeneratedRegex(@"^\s*Columns [0-9]+ (through|and) [0-9]+:?\s*$")]
    private static partial Regex ColumnRange();

    // A spreadsheet's row of sums.
    [GeneratedRegex(
        "^((grand )?totals?|sum|mean|average|all):?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    public static partial Regex Total();
}
