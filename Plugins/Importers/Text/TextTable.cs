namespace CField.Importers;

/// <summary>The grid of numbers in a text file, without its titles and its labels of rows and columns.</summary>
internal sealed class TextTable
{
    private const int LeastBlockRows = 3,
        ListColumns = 6,
        ListAspect = 8;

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
            throw new InputException(
                $"it holds no grid of numbers. Line {lines[^1].Number} starts '{Shorten(lines[^1].Text.Trim())}'."
            );
        }

        titles += TextLabels.IsSize(lines[titles].Text, lines.Count - titles - 1, width) ? 1 : 0;

        // The rows' labels start again in each frame of a stack.
        var edges = TextLabels.Edges(
            lines.Skip(titles).TakeWhile((line, row) => row <= LeastBlockRows || !line.AfterGap).Select(Cells)
        );
        var (numberedColumns, labelledRows, doubt) = TextLabels.Find(edges);
        if (numberedColumns)
        {
            Notes.Add($"Line {lines[titles].Number} is evenly spaced, so it is taken for the columns' labels.");
        }

        if (doubt)
        {
            Notes.Add(
                Doubts.Note(
                    "its first row or column is evenly spaced, but so is the next, so it is taken for data. "
                        + "If it holds coordinates, remove it."
                )
            );
        }

        titles += numberedColumns ? 1 : 0;
        if (TextLabels.EndsInLabels(edges.Skip(numberedColumns ? 1 : 0)))
        {
            Notes.Add(
                Doubts.Note(
                    "its last column is evenly spaced, and is taken for data. If it holds coordinates, remove it."
                )
            );
        }

        if (
            titles > 0
            && Cells(lines[titles - 1]).Count == width + 1
            && lines[^1].Text.TrimEnd(' ').EndsWith(separator)
        )
        {
            Notes.Add(
                Doubts.Note(
                    $"line {lines[titles - 1].Number} names a last column that has no values, which is left out."
                )
            );
        }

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
        if (GapDoubt() is { } gaps)
        {
            Notes.Add(Doubts.Note(gaps));
        }
    }

    public int Rows => lines.Count;

    public int Columns { get; }

    public List<string> Notes { get; } = [];

    /// <summary>The number of frames: blocks of one height, with blank lines or comments between them.</summary>
    public int Blocks =>
        lines.FindIndex(1, line => line.AfterGap) is >= LeastBlockRows and var height
        && Rows % height == 0
        && Enumerable.Range(1, Rows - 1).All(row => lines[row].AfterGap == (row % height == 0))
            ? Rows / height
            : 1;

    public static TextTable Of(List<TextLine> lines)
    {
        // Spreadsheets end with rows of bare separators. The last line of numbers, unlike a title, shows the separator.
        lines = lines[
            ..(
                lines.FindLastIndex(line =>
                    line.Text.Any(letter => !" \t,;|\"[]".Contains(letter, StringComparison.Ordinal))
                ) + 1
            )
        ];
        return lines.Count == 0
            ? throw new InputException("it holds no numbers.")
            : new(lines, TextCells.Separator(Longer(lines[^1], lines[^Math.Min(2, lines.Count)])));

        static string Longer(TextLine last, TextLine before) =>
            last.Text.Length * 2 >= before.Text.Length ? last.Text : before.Text;
    }

    public static string Place(string cell, int line, int column) =>
        $"line {line}, column {column + 1}: '{Shorten(cell)}'";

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
                throw new InputException(
                    $"line {line.Number} has {cells.Count} cells, and line {lines[0].Number} has {Columns + labelColumns}. "
                        + "The file is cut off, a cell is missing, or the line is not a row of the grid."
                );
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
            ? throw new InputException(
                $"its {Rows} lines of {Columns} numbers look like a list of points. Save a grid, with one line for each row."
            )
            : (real, imaginary);
    }

    private static TextNumber Number(string cell, int line, int column) =>
        TextNumber.Parse(cell) switch
        {
            null when cell.Length == 0 => throw new InputException($"line {line}, column {column + 1} is empty."),
            null => throw new InputException(
                $"{Place(cell, line, column)} is not a number. Write it as -1234.5 or 1.2e3-4j, with no unit or thousands separator."
            ),
            { } number when double.IsFinite(number.Real) && double.IsFinite(number.Imaginary ?? 0) => number,
            _ => throw new InputException($"{Place(cell, line, column)} is not a finite number."),
        };

    private static string Shorten(string text) =>
        string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > 60 ? "…" : "");

    private string? GapDoubt()
    {
        var gaps = lines[1..].FindAll(line => line.AfterGap);
        if (Blocks > 1)
        {
            return gaps.TrueForAll(line => line.AfterBlank)
                ? null
                : $"the comment before line {gaps.Find(line => !line.AfterBlank).Number} is taken to start a new frame, which makes "
                    + $"{Blocks} frames of {Rows / Blocks} rows. If it is one grid, remove the comment; if not, add a blank line.";
        }

        return lines.FindIndex(1, line => line.AfterGap) < LeastBlockRows
            ? null
            : $"there is a gap before line {gaps[0].Number}, but the blocks differ in height, so all {Rows} rows are taken for one grid.";
    }

    private List<string> Cells(TextLine line) => TextCells.Split(line.Text, separator);
}
