namespace CField.Reports;

/// <summary>One column of the summary as it is printed, with its ± signs in line.</summary>
internal sealed class SheetColumn
{
    public const float TextSize = 7.5f;

    private const float Gutter = 11;
    private const float WidestText = 130;

    private readonly List<(StyledText Value, StyledText Error)> cells;
    private readonly float errorWidth;
    private readonly float cellWidth;

    public SheetColumn(Sheet sheet, Column column, IEnumerable<int> rows)
    {
        cells =
        [
            .. rows.Select(row =>
                column.Text is { } text
                    ? (StyledText.Plain(Symbols.Typeset(text[row]), TextSize), StyledText.Plain("", TextSize))
                    : Split(sheet.Number(column, row))
            ),
        ];
        errorWidth = cells.Max(cell => cell.Error.Width);
        cellWidth = Math.Min(cells.Max(cell => cell.Value.Width), WidestText) + errorWidth;
        Heading = StyledText.Marked(sheet.Heading(column), TextSize).Wrap(Math.Max(cellWidth, 66));
        Width = Math.Max(cellWidth, Heading.Select(line => line.Width).DefaultIfEmpty().Max()) + Gutter;
    }

    public IReadOnlyList<StyledText> Heading { get; }

    public float Width { get; }

    /// <summary>
    /// A cell's lines, each with its distance from the column's left edge. Only text takes more than one line.
    /// </summary>
    public List<(StyledText Line, float Left)> Cell(int row)
    {
        var (value, error) = cells[row];
        var right = (Width + cellWidth) / 2 - errorWidth;
        return error.IsEmpty
            ? value.Wrap(WidestText).ConvertAll(line => (line, right - line.Width))
            : [(value + error, right - value.Width)];
    }

    private static (StyledText Value, StyledText Error) Split(string text)
    {
        var sign = text.IndexOf(" ±", StringComparison.Ordinal) is >= 0 and var at ? at : text.Length;
        return (StyledText.Marked(text[..sign], TextSize), StyledText.Marked(text[sign..], TextSize));
    }
}
