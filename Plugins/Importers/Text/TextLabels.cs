namespace CField.Importers;

/// <summary>Tells titles and labels from data. A row of data with a bad cell must never pass for a title.</summary>
internal static class TextLabels
{
    private const int LeastRun = 3;

    /// <summary>Whether a line above the data is mostly words, or has some words and far fewer numbers than a row.</summary>
    public static bool IsTitle(List<string> cells, int width)
    {
        var numbers = cells.Count(cell => TextNumber.Parse(cell) is not null);
        var words = cells.Count(cell => cell.Length > 0) - numbers;
        return numbers == 0 || (words > 0 && (2 * numbers < width || (numbers <= words && numbers + words != width)));
    }

    /// <summary>Finds the numbers that pandas and R put along the edges, or coordinates there with a blank or a word in the corner.</summary>
    /// <param name="rows">The first two rows in full, and the first two cells of the others.</param>
    public static (bool Columns, bool Rows) Find(List<List<string>> rows)
    {
        if (rows.Count <= LeastRun || rows.Exists(row => row.Count < 2))
        {
            return (false, false);
        }

        if (TextNumber.Parse(rows[0][0]) is null && IsEven(rows[0].Skip(1)) && IsEven(Column(0).Skip(1)))
        {
            return (true, true);
        }

        // A ramp of whole numbers is data: its next row or column counts up as well.
        var columns = IsCount(rows[0]) && !IsEven(rows[1]);
        var skip = columns ? 1 : 0;
        return (columns, IsCount(Column(0).Skip(skip)) && !IsEven(Column(1).Skip(skip)));

        IEnumerable<string> Column(int index) => rows.Select(row => row[index]);
    }

    private static bool IsCount(IEnumerable<string> cells) =>
        cells.ToList() is { Count: > LeastRun } all && all.SequenceEqual(Enumerable.Range(all[0] == "0" ? 0 : 1, all.Count).Select(i => $"{i}"));

    private static bool IsEven(IEnumerable<string> cells) =>
        cells.Select(cell => TextNumber.Parse(cell) is { Imaginary: null } number ? number.Real : double.NaN).ToArray() is { Length: >= LeastRun } values
        && EvenSpacing.Step(values) is not null;
}
