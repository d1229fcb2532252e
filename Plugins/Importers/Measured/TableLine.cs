namespace CField.Importers;

/// <summary>A line of a table of points, by its number in the file.</summary>
internal sealed record TableLine(int Number, string[] Cells, bool IsComment)
{
    private const char Blanks = ' ';
    private const int LongestLine = 10_000;
    private const int LinesTried = 200;

    public int Numbers { get; } = Cells.Count(CellReader.LooksLikeNumber);

    /// <summary>The number of cells up to the last one that holds something.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>The lines that hold anything, and what separates their cells.</summary>
    public static (List<TableLine> Lines, char Separator) Read(List<TextRecord> records)
    {
        if (records.Find(record => record.Text.Length > LongestLine) is { Number: > 0 } endless)
        {
            throw new InputException(
                $"line {endless.Number} is longer than {LongestLine} characters. Put one point on each line."
            );
        }

        // Excel may be told the separator in the first line.
        var stated = records is [{ Text: ['s', 'e', 'p', '=', var mark] }, ..] ? mark : (char?)null;
        var separator = stated ?? SeparatorOf(records);
        var lines = records.Skip(stated is null ? 0 : 1).Select(record => Split(record, separator));
        return ([.. lines.Where(line => line.Width > 0)], separator);
    }

    // Tabs, semicolons and bars are never part of a number. Commas and blanks may be, so they are judged by how many of
    // the cells that they give are numbers.
    private static char SeparatorOf(List<TextRecord> records)
    {
        var step = records.Count / LinesTried | 1;
        var tried = records.Where((record, index) => index % step == 0 && record.Comment is null).ToList();
        var rows = "\t;|, ".ToDictionary(
            separator => separator,
            separator =>
                tried
                    .Select(record => Split(record, separator))
                    .Where(line => line is { Numbers: > 0, Cells.Length: > 1 })
                    .ToList()
        );
        static double NumericShare(TableLine line) => (double)line.Numbers / line.Cells.Count(cell => cell.Length > 0);

        var mostRows = rows.Values.Max(lines => lines.Count);
        var certain = "\t;|".FirstOrDefault(separator => 2 * rows[separator].Count > mostRows);
        return certain != default ? certain : ", ".MaxBy(separator => rows[separator].Sum(NumericShare));
    }

    private static TableLine Split(TextRecord record, char separator)
    {
        // Blanks do not part "T (nK)" or "0.3 ± 0.1".
        var text = record.Comment ?? record.Text;
        bool Joins(int index) =>
            separator == Blanks
            && (
                text.AsSpan(index).TrimStart() is ['(' or '[' or '±', ..] or ['+', '-' or '/', ..]
                || text.AsSpan(0, index).TrimEnd() is [.., '±'] or [.., '+' or '/', '-']
            );
        return new(record.Number, [.. TextCells.Fields(text, separator, Joins)], record.Comment is not null);
    }
}
