using SkiaSharp;

namespace CField.Reports;

/// <summary>Samples with their names, in columns.</summary>
internal sealed class Legend
{
    private const int MostEntries = 40;

    private readonly (Look? Look, StyledText Text)[][] columns;
    private readonly float em;

    public Legend(IReadOnlyList<(Look Look, string Text)> entries, int columnCount, float fontSize, float widest)
    {
        em = fontSize;
        var shown = entries.Take(MostEntries).Select(entry => ((Look?)entry.Look, entry.Text)).ToList();
        if (entries.Count > MostEntries)
        {
            shown[^1] = (null, $"and {entries.Count - MostEntries + 1} more");
        }

        var rows = (shown.Count + columnCount - 1) / columnCount;
        columns =
        [
            .. shown
                .Select(entry => (entry.Item1, StyledText.Marked(entry.Text, em).Shorten(widest - Indent)))
                .Chunk(Math.Max(rows, 1)),
        ];
        Size = new(Math.Max(0, columns.Sum(WidthOf) - em), rows * RowHeight);
    }

    public SKSize Size { get; }

    private float Indent => 2.7f * em;

    private float RowHeight => 1.45f * em;

    /// <summary>The legend with the fewest rows that fits a width.</summary>
    public static Legend Across(IReadOnlyList<(Look Look, string Text)> entries, float fontSize, float width) =>
        Enumerable
            .Range(1, 6)
            .Reverse()
            .Select(count => new Legend(entries, count, fontSize, width))
            .FirstOrDefault(legend => legend.Size.Width <= width)
        ?? new(entries, 1, fontSize, width);

    public void Draw(Surface surface, float left, float top)
    {
        foreach (var column in columns)
        {
            foreach (var (row, (look, text)) in column.Index())
            {
                var y = top + (row + 0.5f) * RowHeight;
                look?.DrawSample(surface, left, left + Indent - 0.5f * em, y);
                text.Draw(surface.SkCanvas, left + Indent, y);
            }

            left += WidthOf(column);
        }
    }

    private float WidthOf((Look? Look, StyledText Text)[] column) =>
        Indent + column.Max(entry => entry.Text.Width) + em;
}
