namespace CField.Importers;

/// <summary>The headings and rows of a table, without the titles above it and the remarks below it.</summary>
internal sealed class PointTable
{
    private readonly List<TableLine> rows;
    private readonly CellReader reader;
    private readonly Dictionary<int, bool> holdsText = [];

    public PointTable(byte[] bytes, DecimalMark? mark)
    {
        var (lines, separator) = TableLine.Read(Records(bytes));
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

        var head = TableHead.Find(lines.FindAll(line => line.Number < plain[first].Number), plain[first]);
        var last = plain.FindLastIndex(line =>
            line.Numbers > 0 || line.Width > 1 || line.Cells[0] is [>= '0' and <= '9', ..]
        );
        rows = plain[first..(last + 1)];
        _ = rows.RemoveAll(row => head?.Lines.Exists(line => row.Cells.SequenceEqual(line.Cells)) == true);
        if (head is null && rows is [{ Cells: ["", .. var counted] }, _, ..] && TableHead.Counts(counted))
        {
            // pandas wrote columns without names, and its index.
            rows = [.. rows.Skip(1).Select(row => row with { Cells = row.Cells[1..] })];
        }

        if (rows is [_, _, .., { Cells: [var label, ..] } sums] && TextRows.Total().IsMatch(label))
        {
            rows.RemoveAt(rows.Count - 1);
            Warnings.Add($"Line {sums.Number}, '{label}', is taken to sum up the others, and is left out.");
        }

        HasHeadings = head is not null;
        var width = head?.Headings.Count ?? rows.Max(row => row.Width);
        RequireWidth(width, head?.Lines[0] ?? rows.Find(row => row.Width == width)!);
        Headings = head?.Headings ?? [.. Enumerable.Repeat(Heading.Of(""), width)];
        reader = new(mark ?? CellReader.MarkOf(rows, separator));
        Warnings.AddRange(Doubts(lines));
    }

    public List<string> Warnings { get; } = [];

    public bool HasHeadings { get; }

    public IReadOnlyList<Heading> Headings { get; }

    public int RowCount => rows.Count;

    /// <summary>Whether a column holds names, dates or remarks. Few of those look like numbers.</summary>
    public bool IsText(int column)
    {
        if (!holdsText.TryGetValue(column, out var isText))
        {
            var numbers = Texts(column).Count(CellReader.LooksLikeNumber);
            var words = Texts(column)
                .Count(cell => cell is [var start, ..] && char.IsLetter(start) && !CellReader.IsMissing(cell));
            holdsText[column] = isText = numbers == 0 || (words > numbers && Headings[column].Unit.Length == 0);
        }

        return isText;
    }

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

    private static List<TextRecord> Records(byte[] bytes)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new InputException("it is a workbook or an archive. Save the sheet as CSV.");
        }

        var records = TextLines.Records(bytes) ?? throw new InputException("it is not text. Save the table as CSV.");
        _ = records.RemoveAll(record => record is { Text: "", Comment: null });

        // The margin is for titles and headings.
        return records.Count <= Limits.TableRows + 100
            ? records
            : throw new InputException(
                Invariant(
                    $"it has {records.Count:N0} lines, and the limit is {Limits.TableRows:N0}. Average them in bins."
                )
            );
    }

    private IEnumerable<string> Doubts(List<TableLine> lines)
    {
        // Without the index, pandas' numbers for the columns look like a point. It then lies apart from the next ones.
        if (!HasHeadings && rows.Count > 2 && TableHead.Counts(rows[0].Cells))
        {
            var (second, third) = (
                reader.Read(rows[1].Cells[0])?.Value ?? 0,
                reader.Read(rows[2].Cells[0])?.Value ?? 0
            );
            if (rows[0].Width > 2 || !(second > 0 && second < 2 * (third - second)))
            {
                yield return $"Line {rows[0].Number} is taken for a point, but may only number the columns. "
                    + "If so, put their names there.";
            }
        }

        bool MayBeRow(TableLine line) =>
            line is { IsComment: true, Numbers: >= 2 } && line.Cells.Length == rows[0].Cells.Length;
        if (IsText(0) && lines.Find(MayBeRow) is { } hidden)
        {
            yield return $"Line {hidden.Number} starts like a comment, and is left out. If it is a row, put "
                + "its first cell in quotes.";
        }
    }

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
