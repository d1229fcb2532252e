using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>
/// Splits lines into cells. Quotes and brackets keep a cell together, and a space stands for any run of blanks.
/// </summary>
internal static partial class TextCells
{
    /// <summary>The separator of a line of numbers. A comma counts only where it cannot be a decimal mark.</summary>
    public static char Separator(string line)
    {
        line = line.Trim().TrimEnd(';', ',');
        foreach (var separator in ";|")
        {
            if (Split(line, separator).Count > 1)
            {
                return separator;
            }
        }

        var words = Split(line, ' ');
        var commasSeparate =
            words.Count == 1
            || words.Exists(word => word.StartsWith(',') || word.EndsWith(',') || word.AsSpan().Count(',') > 2);
        return commasSeparate && Split(line, ',').Count > 1 ? ','
            : Split(line, '\t').Count > 1 ? '\t'
            : ' ';
    }

    /// <summary>The cells, trimmed and without quotes. Empty cells at the end are dropped.</summary>
    public static List<string> Split(string line, char separator)
    {
        line = WithPlainNumbers(line.TrimEnd().TrimEnd(';', ',', ']', '}').TrimStart(' ', '[', '{'), separator);
        var hasBrackets = line.Contains('(', StringComparison.Ordinal);
        bool IsBracketed(int index) =>
            hasBrackets && line.AsSpan(0, index).LastIndexOfAny('(', ')') is >= 0 and var at && line[at] == '(';
        var cells = Fields(line, separator, IsBracketed);
        return cells[..(cells.FindLastIndex(cell => cell.Length > 0) + 1)];
    }

    /// <summary>
    /// All cells of a line, trimmed, by RFC 4180: quotes count only round a whole cell, and two within it stand for
    /// one.
    /// </summary>
    /// <param name="line">The line.</param>
    /// <param name="separator">What parts the cells.</param>
    /// <param name="joins">Whether the separator at some index lies within a cell all the same.</param>
    public static List<string> Fields(string line, char separator, Func<int, bool> joins)
    {
        bool Separates(int i) => (separator == ' ' ? char.IsWhiteSpace(line[i]) : line[i] == separator) && !joins(i);
        List<string> cells = [];
        for (var start = 0; start <= line.Length; start++)
        {
            var end = start;
            while (end < line.Length && line[end] == ' ' && separator != ' ')
            {
                end++;
            }

            end += line.AsSpan(end) is ['"', ..] ? QuotedLength(line.AsSpan(end)) : 0;
            while (end < line.Length && !Separates(end))
            {
                end++;
            }

            if (separator != ' ' || end > start)
            {
                var cell = line.AsSpan(start..end).Trim();
                cells.Add(
                    cell is ['"', .. var inner, '"']
                        ? inner.Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal)
                        : cell.ToString()
                );
            }

            start = end;
        }

        return cells;
    }

    private static int QuotedLength(ReadOnlySpan<char> text)
    {
        foreach (var match in Quoted().EnumerateMatches(text))
        {
            return match.Length;
        }

        return 0;
    }

    /// <summary>Undoes the habits of printing that would put a number into two cells, or two into one.</summary>
    private static string WithPlainNumbers(string line, char separator)
    {
        if (line.Contains("np.", StringComparison.Ordinal))
        {
            line = NumPyScalar().Replace(line, "$1");
        }

        line = separator == ' ' ? line.Replace(")(", ") (", StringComparison.Ordinal) : line;
        if (line.AsSpan().ContainsAny("ijIJ"))
        {
            return line.Contains(' ', StringComparison.Ordinal)
                ? SpacedSign().Replace(SpacedUnit().Replace(line, "*I"), "$1")
                : line;
        }

        return separator == ' ' && !line.Contains('(', StringComparison.Ordinal)
            ? TouchingMinus().Replace(line, " -")
            : line;
    }

    [GeneratedRegex("^\"(?>(?:[^\"]+|\"\")*)\"")]
    private static partial Regex Quoted();

    // The sign in Julia's "1.0 + 2.0im", MATLAB's "1.0 - 2.0i" or Mathematica's "1. + 2.*^-3*I".
    [GeneratedRegex(
        @"(?<=[0-9.`])(?> *)([+-])(?> *)(?=((?>[0-9.,`]+)(([eEdDf]|\*\^)[+-]?[0-9]+)?\*?)?%?[ijIJ](?![a-ln-z]))"
    )]
    private static partial Regex SpacedSign();

    // Mathematica's "2. I".
    [GeneratedRegex(@"(?<=[0-9.]) I\b")]
    private static partial Regex SpacedUnit();

    // In Fortran's columns of fixed width, a minus sign may take the only blank: 1.5E+00-2.5E+00.
    [GeneratedRegex(@"-(?<=\.[0-9]+(?:[EeDd]?[+-][0-9]+)?-)(?=[0-9]*\.[0-9])")]
    private static partial Regex TouchingMinus();

    // NumPy 2 prints np.float64(1.5) inside a list.
    [GeneratedRegex(@"np\.[a-z]+[0-9]*\(([^()]*)\)")]
    private static partial Regex NumPyScalar();
}
