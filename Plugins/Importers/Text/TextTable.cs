namespace CField.Importers;

/// <summary>The grid of numbers in a text file, without its titles and its labels of rows and columns.</summary>
internal sealed class TextTable
{
    private const int LeastBlockRows = 3, ListColumns = 6, ListAspect = 8;

    private readonly List<TextLine> lines;
    private readonly char separator;
    private readonly int labelColumns;

    private TextTable(List<TextLine> lines, char separator)
    {
        (this.lines, this.separator) = (lines, separator);
        var width = Cells(lines[^1]).Count;
        var titles = lines.FindIndex(line => !TextLabels.IsTitle(Cells(line), width));
        if (titles < 0)
        {
            throw new InputException($"it holds no grid of numbers. Line {lines[^1].Number} starts '{Shorten(lines[^1].Text.Trim())}'.");
        }

        var (numberedColumns, labelledRows) =
            TextLabels.Find([.. lines.Skip(titles).Select(Cells).Select((cells, row) => row < 2 ? cells : [.. cells.Take(2)])]);
        titles += numberedColumns ? 1 : 0;
        if (titles > 0)
        {
            Notes.Add($"The numbers start on line {lines[titles].Number}; what comes before is taken for titles.");
        }

        if (labelledRows)
        {
            Notes.Add("The first column is taken for the rows' labels.");
        }

        lines.RemoveRange(0, titles);
        labelColumns = labelledRows ? 1 : 0;
        Columns = Cells(lines[0]).Count - labelColumns;
    }

    public int Rows => lines.Count;

    public int Columns { get; }

    public List<string> Notes { get; } = [];

    /// <summary>The number of frames: blocks of one height, with blank lines or comments between them.</summary>
    public int Blocks => lines.FindIndex(1, line => line.AfterGap) is >= LeastBlockRows and var height && Rows % height == 0
        && Enumerable.Range(1, Rows - 1).All(row => lines[row].AfterGap == (row % height == 0)) ? Rows / height : 1;

    public static TextTable Of(List<TextLine> lines)
    {
        // Spreadsheets end with rows of bare separators. The last line of numbers, unlike a title, shows the separator.
        lines = lines[..(lines.FindLastIndex(line => line.Text.Any(letter => !" \t,;|\"[]".Contains(letter, StringComparison.Ordinal))) + 1)];
        return lines.Count == 0
            ? throw new InputException("it holds no numbers.")
            : new(lines, TextCells.Separator(Longer(lines[^1], lines[^Math.Min(2, lines.Count)])));

        static string Longer(TextLine last, TextLine before) => last.Text.Length * 2 >= before.Text.Length ? last.Text : before.Text;
    }

    public static string Place(string cell, int line, int column) => $"line {line}, column {column + 1}: '{Shorten(cell)}'";

    public (double[] Real, double[]? Imaginary) Parse()
    {
        Limits.CheckFrame([Rows, Columns]);
        var real = new double[Rows * Columns];
        double[]? imaginary = null;
        var marks = new DecimalMarks(separator);
        var next = 0;
        foreach (var line in lines)
        {
            var cells = Cells(line);
            if (cells.Count != Columns + labelColumns)
            {
                throw new InputException($"line {line.Number} has {cells.Count} cells, and line {lines[0].Number} has {Columns + labelColumns}. "
                    + "The file is cut off, a cell is missing, or the line is not a row of the grid.");
            }

            for (var column = labelColumns; column < cells.Count; column++, next++)
            {
                var number = Number(cells[column], line.Number, column);
                marks.Add(cells[column], line.Number, column);
                real[next] = number.Real;
                if (number.Imaginary is { } part)
                {
                    (imaginary ??= new double[real.Length])[next] = part;
                }
            }
        }

        marks.Check();
        return Columns <= ListColumns && Rows > ListAspect * Columns
            ? throw new InputException($"its {Rows} lines of {Columns} numbers look like a list of points. Save a grid, with one line for each row.")
            : (real, imaginary);
    }

    private static TextNumber Number(string cell, int line, int column) => TextNumber.Parse(cell) switch
    {
        null when cell.Length == 0 => throw new InputException($"line {line}, column {column + 1} is empty."),
        null => throw new InputException($"{Place(cell, line, column)} is not a number. Write it as -1234.5 or 1.2e3-4j, with no unit or thousands separator."),
        { } number when double.IsFinite(number.Real) && double.IsFinite(number.Imaginary ?? 0) => number,
        _ => throw new InputException($"{Place(cell, line, column)} is not a finite number."),
    };

    private static string Shorten(string text) =>
        string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter)) + (text.Length > 60 ? "…" : "");

    private List<string> Cells(TextLine line) => TextCells.Split(line.Text, separator);
}
