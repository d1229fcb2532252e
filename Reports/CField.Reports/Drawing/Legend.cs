using System.Text.RegularExpressions;
using SkiaSharp;

namespace CField.Reports;

/// <summary>Samples with their names, in columns.</summary>
internal sealed partial class Legend
{
    private const int MostEntries = 40;

    private readonly (Look? Look, StyledText Text)[][] columns;
    private readonly float em;

    public Legend(IReadOnlyList<(Look? Look, string Text)> entries, int columnCount, float fontSize, float widest)
    {
        em = fontSize;
        var shown = entries.Take(MostEntries).Select(entry => (entry.Look, entry.Text)).ToList();
        if (entries.Count > MostEntries)
        {
            shown[^1] = (null, $"and {entries.Count - MostEntries + 1} more");
        }

        var rows = (shown.Count + columnCount - 1) / columnCount;
        columns =
        [
            .. shown
                .Select(entry => (entry.Look, StyledText.Marked(entry.Text, em).Shorten(widest - Indent)))
                .Chunk(Math.Max(rows, 1)),
        ];
        Size = new(Math.Max(0, columns.Sum(WidthOf) - em), rows * RowHeight);
    }

    public SKSize Size { get; }

    private float Indent => 2.7f * em;

    private float RowHeight => 1.45f * em;

    /// <summary>The legend with the fewest rows that fits a width.</summary>
    public static Legend Across(IReadOnlyList<(Look? Look, string Text)> entries, float fontSize, float width) =>
        Enumerable
            .Range(1, 6)
            .Reverse()
            .Select(count => new Legend(entries, count, fontSize, width))
            .FirstOrDefault(legend => legend.Size.Width <= width)
        ?? new(entries, 1, fontSize, width);

    /// <summary>
    /// The same entries in less room: "v = 1 mm/s" and "v = 2 mm/s" become "1" and "2", after a title "v (mm/s)".
    /// </summary>
    public static List<(Look? Look, string Text)> Abridged(List<(Look? Look, string Text)> entries)
    {
        var matches = entries
            .Select(entry => NameValueUnit().Match(entry.Text))
            .TakeWhile(match => match.Success)
            .ToList();
        var titles = matches
            .Select(match => (Name: match.Groups[1].Value, Unit: match.Groups[3].Value))
            .Distinct()
            .ToList();
        if (matches.Count < 3 || titles is not [var (name, unit)])
        {
            return entries;
        }

        var values = entries.Zip(matches, (entry, match) => (entry.Look, match.Groups[2].Value));
        return [(null, unit.Length > 0 ? $"{name} ({unit})" : name), .. values, .. entries.Skip(matches.Count)];
    }

    public void Draw(Surface surface, float left, float top)
    {
        foreach (var column in columns)
        {
            foreach (var (row, (look, text)) in column.Index())
            {
                var y = top + (row + 0.5f) * RowHeight;
                look?.DrawSample(surface, left, left + Indent - 0.5f * em, y);
                text.Draw(surface.SkCanvas, look is null ? left : left + Indent, y);
            }

            left += WidthOf(column);
        }
    }

    private float WidthOf((Look? Look, StyledText Text)[] column) =>
        column.Max(entry => (entry.Look is null ? 0 : Indent) + entry.Text.Width) + em;

    [GeneratedRegex("^([^=]+) = ([-−0-9.eE+]+)(?: ([^=,]+))?$")]
    private static partial Regex NameValueUnit();
}
