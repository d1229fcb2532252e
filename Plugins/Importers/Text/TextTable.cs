namespace CField.Importers;

/// <summary>The frames of numbers in a text file, without their titles and their labels of rows and columns.</summary>
internal sealed class TextTable
{
    private const int LeastFrameRows = 3;

    // So few columns under so many lines are a list of points.
    private const int ListColumns = 6;
    private const int ListAspect = 8;

    private readonly TextFormat format;
    private readonly List<TextLine> rows;
    private readonly List<string> notes = [];
    private readonly int labelColumns;
    private readonly int frames;
    private readonly List<string>? columnLabels;

    public TextTable(List<TextLine> lines, TextFormat format)
    {
        var found = new TextRows(lines, format);
        (this.format, rows) = (format, found.Rows);
        if (TextLabels.IsSize(rows[0].Text, rows.Count - 1, format.Width))
        {
            rows.RemoveAt(0);
        }

        var edges = FirstFrameEdges();
        var (numberedColumns, labelledRows, doubt) = TextLabels.Find(edges);
        var heading = numberedColumns ? rows[0] : found.Titles.Cast<TextLine?>().LastOrDefault();
        if (numberedColumns)
        {
            notes.Add($"Line {rows[0].Number} is evenly spaced, so it is taken for the columns' labels.");
            RemoveColumnLabels();
        }

        if (labelledRows)
        {
            notes.Add("The first column is taken for the rows' labels.");
            labelColumns = 1;
            columnLabels = heading is { } line ? format.Cells(line) : null;
            MarkRestarts();
        }

        frames = CountFrames();
        var lastIsEven = TextLabels.EndsInLabels(edges.Skip(numberedColumns ? 1 : 0));
        notes.AddRange(EdgeDoubts(doubt, lastIsEven, heading).Concat(TitleDoubts(found)).Select(ArrayWarnings.Note));
        if (TextLabels.HasTwoLabels(edges))
        {
            notes.Add(
                ArrayWarnings.Note("its first two columns look like labels, but are taken for data. Remove any labels.")
            );
        }

        if (rows[0].Number != lines[0].Number)
        {
            notes.Add($"The numbers start on line {rows[0].Number}; what comes before is taken for titles.");
        }

        if (found.Footer is { } footer)
        {
            notes.Add($"What follows the numbers, from line {footer.Number} on, is taken for a footer.");
        }
    }

    private int Columns => format.Width - labelColumns;

    private int Height => rows.Count / frames;

    /// <summary>The frames, with any coordinates and times that their labels and titles give.</summary>
    public List<StoredArray> ToArrays()
    {
        Limits.CheckFrame([rows.Count, Columns]);
        if (labelColumns == 0 && format.Cells(rows[0]) is [var corner, ..] && TextLabels.IsName(corner))
        {
            throw new InputException(
                $"{TextValues.Place(corner, rows[0].Number, 0)} is not a number. If the first row and column are "
                    + "coordinates, they must be evenly spaced numbers."
            );
        }

        var numbers = new TextValues(format.Separator);
        var factor = 1.0;
        foreach (var row in rows)
        {
            var cells = RequireWidth(row);
            factor = row.Gap == Gap.Heading ? TextRows.FactorAbove(row) : factor;
            for (var column = labelColumns; column < cells.Count; column++)
            {
                numbers.Add(cells[column], row.Number, column, factor);
            }
        }

        var grid = numbers.ToArray("", [frames, Height, Columns]) with { Axes = ["t", null, null], Notes = notes };
        if (Columns <= ListColumns && rows.Count > ListAspect * Columns)
        {
            throw new InputException(
                $"its {rows.Count} lines of {Columns} numbers look like a list of points, "
                    + "but no two columns are x and y of a whole grid. "
                    + "Give each point once as x, y, re, im; or save one line for each row."
            );
        }

        var rowLabels = rows.Take(Height).Select(row => format.Cells(row)[0]);
        var times = TextHeadings.Times(rows.Where((_, index) => index % Height == 0));
        return [.. columnLabels is null ? [grid] : TextHeadings.WithAxes(grid, columnLabels, rowLabels), .. times];
    }

    private List<string> RequireWidth(TextLine row) =>
        format.Cells(row) is var cells && cells.Count == format.Width ? cells : throw Ragged(row.Number, cells.Count);

    private InputException Ragged(int line, int cells)
    {
        var full = rows.FirstOrDefault(row => format.Cells(row).Count == format.Width, format.Model);
        return new(
            $"line {line} has {cells} cells, and line {full.Number} has {format.Width} cells. "
                + "The file is cut off, a cell is missing, or the line is not a row of the grid."
        );
    }

    // Labels start again in each frame, so only the first frame can show them. With no gap, that restart shows its end.
    private List<List<string>> FirstFrameEdges()
    {
        var block = rows.TakeWhile((row, index) => index <= LeastFrameRows || row.Gap == Gap.None);
        var edges = TextLabels.Edges(block.Select(format.Cells));
        string Label(int row) => edges[row].FirstOrDefault("");
        for (var period = LeastFrameRows + 1; period + 2 < edges.Count && Label(1) != Label(2); period++)
        {
            if ((Label(period + 1), Label(period + 2)) == (Label(1), Label(2)))
            {
                var (columns, labelled, _) = TextLabels.Find(edges[..period]);
                return labelled || (columns && rows[period].Text == rows[0].Text) ? edges[..period] : edges;
            }
        }

        return edges;
    }

    private void RemoveColumnLabels()
    {
        var labels = rows[0].Text;
        for (var i = 0; i + 1 < rows.Count; i++)
        {
            if (rows[i].Text == labels)
            {
                rows[i + 1] = rows[i + 1] with { Gap = Gap.Heading, Above = [.. rows[i].Above, .. rows[i + 1].Above] };
            }
        }

        _ = rows.RemoveAll(row => row.Text == labels);
    }

    private void MarkRestarts()
    {
        var labels = rows.ConvertAll(row => format.Cells(row).FirstOrDefault());
        for (var i = LeastFrameRows; i < rows.Count && labels[0] != labels[1]; i++)
        {
            rows[i] = labels[i] == labels[0] ? rows[i] with { Gap = Gap.Heading } : rows[i];
        }
    }

    /// <summary>
    /// Frames are blocks of one height. Headings divide them if there are any, and else other gaps do.
    /// </summary>
    private int CountFrames()
    {
        var heading = rows.FindIndex(1, row => row.Gap == Gap.Heading);
        var least = heading > 0 ? Gap.Heading : Gap.Comment;
        var height = rows.FindIndex(1, row => row.Gap >= least);
        var areEqual =
            height >= LeastFrameRows
            && rows.Count % height == 0
            && Enumerable.Range(1, rows.Count - 1).All(row => (rows[row].Gap >= least) == (row % height == 0));
        if (areEqual)
        {
            return rows.Count / height;
        }

        if (heading < 0)
        {
            return 1;
        }

        var followsEmptyRow =
            rows[heading].Above is [var above] && TextFormat.IsBare(rows[heading] with { Text = above });
        if (followsEmptyRow)
        {
            throw Ragged(rows[heading].Number - 1, 0);
        }

        throw new InputException(
            $"a new block of rows starts at line {rows[heading].Number}, but the blocks differ in height or are "
                + "too short for frames. The file is cut off, or the line before it is not a row of the grid."
        );
    }

    private IEnumerable<string> EdgeDoubts(bool firstIsEven, bool lastIsEven, TextLine? heading)
    {
        if (firstIsEven)
        {
            yield return "its first row or column is evenly spaced, but so is the next, so it is taken for data. "
                + "If it holds coordinates, remove it.";
        }

        if (lastIsEven)
        {
            yield return "its last column is evenly spaced, and is taken for data. If it holds coordinates, remove it.";
        }

        var endsInSeparator = rows[^1].Text.TrimEnd(' ').EndsWith(format.Separator);
        if (heading is { } names && format.Cells(names).Count == format.Width + 1 && endsInSeparator)
        {
            yield return $"line {names.Number} names a last column that has no values, which is left out.";
        }
    }

    private IEnumerable<string> TitleDoubts(TextRows found)
    {
        var unexplained = found.Titles.Where(line =>
            found.IsShort(line) && !TextLabels.IsSize(line.Text, Height, Columns)
        );
        if (frames == 1 && unexplained.Select(line => line.Number).FirstOrDefault() is > 0 and var number)
        {
            yield return $"line {number} holds a few numbers only, and is taken for a title.";
        }

        if (frames > 1 && rows[Height].Gap == Gap.Comment)
        {
            yield return $"the comment before line {rows[Height].Number} is taken to start a new frame, which makes "
                + $"{frames} frames of {Height} rows. If it is one grid, remove the comment; if not, add a blank line.";
        }

        if (frames == 1 && rows.FindIndex(1, row => row.Gap != Gap.None) is >= LeastFrameRows and var gap)
        {
            yield return $"there is a gap before line {rows[gap].Number}, but the blocks differ in height, "
                + $"so all {rows.Count} rows are taken for one grid.";
        }
    }
}
