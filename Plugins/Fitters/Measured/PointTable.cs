namespace CField.Fitters;

/// <summary>The headings and rows of a table, without the titles above it and the remarks below it.</summary>
internal sealed class PointTable
{
    private const int MostRows = 200000;

    private readonly List<TableLine> rows;
    private readonly CellReader reader;

    public PointTable(string path, DecimalMark? mark)
    {
        var (lines, separator) = TableText.Read(path);
        var plain = lines.FindAll(line => !line.IsComment);
        var first = plain.FindIndex(line => line.Numbers >= 2);
        if (first < 0)
        {
            throw new InputException("no line has two numbers. Put one point on each line, with x and y in columns.");
        }

        // A row with a bad or missing cell must not pass for a title.
        while (first > 0 && plain[first - 1].Numbers > 0 && plain[first - 1].Cells.Length >= plain[first].Width)
        {
            first--;
        }

        var above = lines.FindAll(line => line.Number < plain[first].Number);
        var (heading, units) = FindHeading(above, plain[first]);
        var last = plain.FindLastIndex(line =>
            line.Numbers > 0 || line.Width > 1 || line.Cells[0] is [>= '0' and <= '9', ..]
        );
        rows = plain[first..(last + 1)].FindAll(line => heading is null || !line.Cells.SequenceEqual(heading.Cells));
        if (rows.Count > MostRows)
        {
            throw new InputException($"it has {rows.Count} rows, and the limit is {MostRows}. Average them in bins.");
        }

        HasHeadings = heading is not null;
        var width = heading?.Width ?? rows.Max(row => row.Width);
        RequireWidth(width, heading ?? rows.Find(row => row.Width == width)!);
        Headings =
        [
            .. Enumerable
                .Range(0, width)
                .Select(i => WithUnit(heading?.Cells[i] ?? "", units?.Cells.ElementAtOrDefault(i))),
        ];
        reader = new(mark ?? CellReader.MarkOf(rows, separator));
    }

    public bool HasHeadings { get; }

    public IReadOnlyList<Heading> Headings { get; }

    public int RowCount => rows.Count;

    /// <summary>Whether a column holds names or dates, and no number.</summary>
    public bool IsText(int column) => !Texts(column).Any(CellReader.LooksLikeNumber);

    public IEnumerable<string> Texts(int column) => rows.Select(row => row.Cells[column]);

    /// <summary>A cell's value, which is NaN if it is missing, and the error that it carries.</summary>
    public (double Value, double? Error) Read(int row, int column) =>
        CellReader.IsMissing(rows[row].Cells[column])
            ? (double.NaN, null)
            : reader.Read(rows[row].Cells[column])
                ?? throw Mistake(
                    row,
                    column,
                    "is not a number. Write all numbers with one decimal mark, and without units."
                );

    public InputException Mistake(int row, int column, string cause)
    {
        var text = string.Concat(rows[row].Cells[column].Take(40));
        return new($"line {rows[row].Number}, column {column + 1}: '{text}' {cause}");
    }

    private static (TableLine? Heading, TableLine? Units) FindHeading(List<TableLine> above, TableLine firstRow)
    {
        // NumPy writes its heading as a comment. Other comments, and titles, do not have one word for each column.
        var candidates = above.FindAll(line =>
            line.Numbers == 0
            && (line.IsComment ? line.Width == firstRow.Width : line.Width > 1 || line.Cells.Length > 1)
            && line.Cells.Any(cell => cell.Any(char.IsLetter))
        );
        if (candidates.Exists(line => !line.IsComment))
        {
            candidates.RemoveAll(line => line.IsComment);
        }

        return candidates is [.., var names, var units] && units.Cells.All(Heading.IsUnit)
            ? (names, units)
            : (candidates.LastOrDefault(), null);
    }

    private static Heading WithUnit(string text, string? unit) =>
        unit?.Trim('[', ']', '(', ')') is { Length: > 0 } bare and not "-"
            ? Heading.Of(text) with
            {
                Unit = bare,
            }
            : Heading.Of(text);

    private void RequireWidth(int width, TableLine model)
    {
        if (rows.Find(row => row.Cells.Length < width || row.Width > width) is { } odd)
        {
            throw new InputException(
                $"line {odd.Number} has {(odd.Width > width ? odd.Width : odd.Cells.Length)} cells, "
                    + $"but line {model.Number} has {width}. "
                    + "A cell or heading is missing, the file is cut off, or the separator also stands within cells."
            );
        }
    }
}
