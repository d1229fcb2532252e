using System.Text;
using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>
/// Nested lists, as Python, JSON and Mathematica print them. There the brackets mark the rows, and line breaks mean
/// nothing.
/// </summary>
internal static partial class BracketedRows
{
    /// <summary>
    /// A line for each innermost list, with a gap between frames; or the same lines, if nothing is nested.
    /// </summary>
    public static List<TextLine> Unwrap(List<TextLine> lines)
    {
        bool StartsAt(int index) =>
            lines[index].Text.AsSpan().ContainsAny('[', '{')
            && Opening().IsMatch(string.Concat(lines.Skip(index).Take(4).Select(line => line.Text)));
        if (Enumerable.Range(0, lines.Count).FirstOrDefault(StartsAt, -1) is not (>= 0 and var start))
        {
            return lines;
        }

        var rows = lines[..start];
        var text = new StringBuilder();
        var (depth, isInRow, gap, firstLine) = (0, false, Gap.None, 0);
        foreach (var line in lines.Skip(start))
        {
            foreach (var letter in line.Text.TrimEnd('\\'))
            {
                if (letter is '[' or '{')
                {
                    (depth, isInRow, firstLine) = (depth + 1, true, line.Number);
                    text.Clear();
                }
                else if (letter is ']' or '}' && isInRow)
                {
                    rows.Add(new(firstLine, text.ToString(), gap, []));
                    (depth, isInRow, gap) = (depth - 1, false, Gap.None);
                }
                else if (letter is ']' or '}')
                {
                    (depth, gap) = (depth - 1, Gap.Heading);
                }
                else if (isInRow)
                {
                    text.Append(letter);
                }
                else if (depth > 0 && !char.IsWhiteSpace(letter) && letter is not (',' or ';'))
                {
                    throw new InputException($"line {line.Number} has '{letter}' between its rows. Print every row.");
                }
            }

            // Mathematica may break a line inside a number, and then ends it with a backslash.
            text.Append(line.Text.EndsWith('\\') ? "" : " ");
        }

        return depth == 0 ? rows : throw new InputException("the file is cut off: its brackets do not close.");
    }

    [GeneratedRegex(@"^\s*(?:\w+\s*=\s*)?(?:[\w.]+\()?(?:[\[{]\s*){2,}[-+.(0-9nN]")]
    private static partial Regex Opening();
}
