using System.Buffers;

namespace CField.Importers;

/// <summary>How the rows of numbers in a text file are written.</summary>
/// <param name="Separator">What parts the cells; a space stands for any run of blanks.</param>
/// <param name="Width">The number of cells in a row.</param>
/// <param name="Model">A row of that width.</param>
internal sealed record TextFormat(char Separator, int Width, TextLine Model)
{
    private const int LinesTried = 100;

    private static readonly SearchValues<char> Punctuation = SearchValues.Create(" \t,;|\"[]{}");

    /// <summary>
    /// Goes by the kind of line that holds most of the numbers, so that titles and footers have no say.
    /// </summary>
    public static TextFormat Of(List<TextLine> lines)
    {
        var filled = lines.FindAll(line => !IsBare(line));
        if (filled.Count == 0)
        {
            throw new InputException("it holds no numbers.");
        }

        // An odd step keeps clear of the period of a file whose lines alternate.
        var step = filled.Count / LinesTried | 1;
        var tried = filled.Where((_, index) => (filled.Count - 1 - index) % step == 0).Reverse().Select(Try).ToList();
        var kinds = tried.GroupBy(line => (line.Format.Separator, line.Format.Marks(line.Format.Model)));
        var best = kinds.MaxBy(kind => kind.Sum(line => line.Numbers))!;
        return best.MaxBy(line => (line.Numbers > 0, line.Format.Width)).Format;
    }

    /// <summary>Whether a line holds only separators, as a spreadsheet's empty row does.</summary>
    public static bool IsBare(TextLine line) => !line.Text.AsSpan().ContainsAnyExcept(Punctuation);

    /// <summary>The cells of a line. Empty ones at its end count if it has as many separators as a full row.</summary>
    public List<string> Cells(TextLine line)
    {
        var cells = TextCells.Split(line.Text, Separator);
        if (cells.Count < Width && cells.Count > 0 && Separator != ' ' && Marks(line) == Marks(Model))
        {
            cells.AddRange(Enumerable.Repeat("", Width - cells.Count));
        }

        return cells;
    }

    private static (TextFormat Format, int Numbers) Try(TextLine line)
    {
        var separator = TextCells.Separator(line.Text);
        var cells = TextCells.Split(line.Text, separator);
        var numbers = cells.Count(TextNumber.IsNumber);
        var isRow = 2 * numbers >= cells.Count(cell => cell.Length > 0);
        return (new(separator, cells.Count, line), isRow ? numbers : 0);
    }

    private int Marks(TextLine line) => Separator == ' ' ? Width : line.Text.AsSpan().Count(Separator);
}
