namespace CField.Importers;

/// <summary>Tells titles and labels from data.</summary>
internal static class TextLabels
{
    // How many rows and columns along the edges are looked at.
    private const int Depth = 3;

    /// <summary>Whether a line is mostly words, or has some words and far fewer numbers than a row.</summary>
    public static bool IsTitle(List<string> cells, int width)
    {
        var numbers = cells.Count(cell =>
            TextNumber.IsNumber(cell) || (cell.Length > 0 && TextNumber.IsMissing(cell) && cells.Count == width)
        );
        var words = cells.Count(cell => cell.Length > 0) - numbers;
        return numbers == 0 || (words > 0 && (2 * numbers < width || (numbers <= words && numbers + words != width)));
    }

    /// <summary>Whether a line gives just the numbers of rows and columns that follow, in either order.</summary>
    public static bool IsSize(string line, int rows, int width) =>
        width > 2
        && rows >= Depth
        && TextCells.Split(line, TextCells.Separator(line)) is [var first, var second]
        && ((first, second) == ($"{rows}", $"{width}") || (first, second) == ($"{width}", $"{rows}"));

    /// <summary>The first rows in full, and the cells at both ends of the others.</summary>
    public static List<List<string>> Edges(IEnumerable<List<string>> rows) =>
        [
            .. rows.Select(
                (cells, row) => row < Depth || cells.Count < 2 * Depth ? cells : [.. cells[..Depth], .. cells[^Depth..]]
            ),
        ];

    /// <summary>Whether the last column looks like coordinates.</summary>
    public static bool EndsInLabels(IEnumerable<List<string>> rows) =>
        new TextEdge(
            Enumerable.Range(1, Depth).Select(back => rows.Select(row => row.Count < back ? "" : row[^back]))
        ).IsLabels;

    /// <summary>
    /// Whether the second column looks like labels, after a first that is constant, as a frame's number is.
    /// </summary>
    public static bool HasTwoLabels(List<List<string>> rows) =>
        rows.TrueForAll(row => row.Count > Depth && row[0] == rows[0][0])
        && new TextEdge(Enumerable.Range(1, 2).Select(column => rows.Select(row => row[column]))).IsLabels;

    /// <summary>Finds indices or coordinates along the top and left edges, and names along the left one.</summary>
    /// <param name="rows">The table's <see cref="Edges"/>.</param>
    /// <returns>Which edges are labels, and whether one that is kept as data could be coordinates too.</returns>
    public static (bool Columns, bool Rows, bool Doubt) Find(List<List<string>> rows)
    {
        if (rows.Count < Depth || rows.Exists(row => row.Count < 2))
        {
            return default;
        }

        var depth = Math.Min(Depth, rows.Min(row => row.Count));
        TextEdge Top(int skip) => new(rows.Select(row => row.Skip(skip)));
        TextEdge Left(int skip) =>
            new(Enumerable.Range(0, depth).Select(column => rows.Skip(skip).Select(row => row[column])));
        bool Named(int skip) => rows.Skip(skip).All(row => IsName(row[0]));

        // Where both edges are labels, the corner may hold anything.
        var corner = rows[0][0];
        if (
            (TextNumber.Parse(corner) is null && Top(1).IsEven && Left(1).IsEven)
            || (Top(1).IsLabels && (Left(1).IsLabels || Named(1)))
        )
        {
            return (true, true, false);
        }

        var named = Named(0);
        var top = Top(named ? 1 : 0);
        var left = Left(top.IsLabels ? 1 : 0);
        return (
            top.IsLabels,
            named || left.IsLabels,
            (top.StandsApart && !top.IsLabels) || (left.StandsApart && !left.IsLabels)
        );
    }

    // A name starts with a letter, so that numbers in a form that is not read never pass for names.
    public static bool IsName(string cell) =>
        cell.Length > 0 && char.IsLetter(cell[0]) && TextNumber.Parse(cell) is null;
}
