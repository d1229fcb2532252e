using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>Splits lines into cells. Quotes and brackets keep a cell together, and a space stands for any run of blanks.</summary>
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
        line = line.TrimEnd().TrimEnd(';', ',', ']').TrimStart(' ', '[');
        if (line.Contains(' ', StringComparison.Ordinal) && line.AsSpan().ContainsAny("ijIJ"))
        {
            line = SpacedSign().Replace(line, "$1");
        }

        List<string> cells = [];
        bool quoted = false,
            bracketed = false;
        for (int start = 0, i = 0; i <= line.Length; i++)
        {
            if (
                i == line.Length
                || (!quoted && !bracketed && (separator == ' ' ? char.IsWhiteSpace(line[i]) : line[i] == separator))
            )
            {
                if (separator != ' ' || i > start)
                {
                    cells.Add(line.AsSpan(start..i).Trim().Trim('"').Trim().ToString());
                }

                start = i + 1;
                continue;
            }

            quoted ^= line[i] == '"';
            bracketed = line[i] == '(' || (bracketed && line[i] != ')');
        }

        return cells[..(cells.FindLastIndex(cell => cell.Length > 0) + 1)];
    }

    // The sign in Julia's "1.0 + 2.0im" or MATLAB's "1.0 - 2.0i".
    [GeneratedRegex(@"(?<=[0-9.])(?> *)([+-])(?> *)(?=(?>[0-9.,]+)([eEdDf][+-]?[0-9]+)?\*?[ijIJ])")]
    private static partial Regex SpacedSign();
}
