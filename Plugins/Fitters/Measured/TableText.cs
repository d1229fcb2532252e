using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace CField.Fitters;

/// <summary>A line of a table, by its number in the file.</summary>
internal sealed record TableLine(int Number, string[] Cells, bool IsComment)
{
    public int Numbers => Cells.Count(CellReader.LooksLikeNumber);

    /// <summary>The number of cells up to the last one that holds something.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;
}

/// <summary>Decodes a table that a spreadsheet, a script or a person wrote, and splits it into cells.</summary>
internal static partial class TableText
{
    private const int MostBytes = 64 << 20;
    private const int LongestLine = 10_000;
    private const char Blanks = ' ';

    /// <summary>The lines that hold anything, and what separates their cells.</summary>
    public static (List<TableLine> Lines, char Separator) Read(string path)
    {
        var texts = Decode(path)
            .Replace('−', '-')
            .Replace('\u00a0', ' ')
            .Replace('\u202f', ' ')
            .ReplaceLineEndings("\n")
            .Split('\n');
        if (Array.FindIndex(texts, text => text.Length > LongestLine) is >= 0 and var index)
        {
            throw new InputException(
                $"line {index + 1} is longer than {LongestLine} characters. Put one point on each line."
            );
        }

        List<TableLine> Lines(char separator) =>
            [.. texts.Select((text, i) => Split(text, i + 1, separator)).Where(line => line.Width > 0)];

        // Tabs, semicolons and bars are never part of a number. Commas and blanks may be, so they are judged by how
        // many of the cells that they give are numbers.
        static IEnumerable<TableLine> Rows(List<TableLine> lines) =>
            lines.Where(line => !line.IsComment && line.Numbers > 0 && line.Cells.Length > 1);
        static double NumericShare(TableLine line) => (double)line.Numbers / line.Cells.Count(cell => cell.Length > 0);

        var certain = "\t;|".Select(separator => (Lines: Lines(separator), Separator: separator)).ToList();
        var ambiguous = ", ".Select(separator => (Lines: Lines(separator), Separator: separator)).ToList();
        var mostRows = certain.Concat(ambiguous).Max(way => Rows(way.Lines).Count());
        var plain = certain.Find(way => 2 * Rows(way.Lines).Count() > mostRows);
        return plain.Lines is not null ? plain : ambiguous.MaxBy(way => Rows(way.Lines).Sum(NumericShare));
    }

    private static string Decode(string path)
    {
        if (new FileInfo(path).Length > MostBytes)
        {
            throw new InputException($"it is past the limit of {MostBytes >> 20} MB for a table of points.");
        }

        var bytes = File.ReadAllBytes(path);
        var unmarked = bytes switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new InputException(
                "it is a workbook or an archive. Save the sheet as CSV."
            ),
            [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        var text = reader
            .ReadToEnd()
            .Replace("\ufeff", "", StringComparison.Ordinal)
            .Replace("\u200b", "", StringComparison.Ordinal)
            .TrimEnd('\u001a', '\0');
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new InputException("it is not text. Save the table as CSV.")
            : text;
    }

    private static TableLine Split(string text, int number, char separator)
    {
        var comment = CommentStart().Match(text);
        text = comment.Success ? text[comment.Length..] : TrailingComment().Replace(text, "");
        var cells = new List<string>();
        var start = 0;
        var quoted = false;
        for (var i = 0; i <= text.Length; i++)
        {
            if (i < text.Length && (quoted || !Separates(text, i, separator)))
            {
                quoted ^= text[i] == '"';
                continue;
            }

            var cell = text[start..i].Trim();
            if (separator != Blanks || cell.Length > 0)
            {
                cells.Add(
                    cell is ['"', .. var inner, '"']
                        ? inner.Replace("\"\"", "\"", StringComparison.Ordinal).Trim()
                        : cell
                );
            }

            start = i + 1;
        }

        return new(number, [.. cells], comment.Success);
    }

    // Blanks do not part "T (nK)" or "0.3 ± 0.1".
    private static bool Separates(string text, int index, char separator) =>
        separator != Blanks
            ? text[index] == separator
            : char.IsWhiteSpace(text[index])
                && text.AsSpan(index).TrimStart() is not (['(' or '[' or '±', ..] or ['+', '-' or '/', ..])
                && text.AsSpan(0, index).TrimEnd() is not ([.., '±'] or [.., '+' or '/', '-']);

    // A spreadsheet's #N/A or #DIV/0! is a cell.
    [GeneratedRegex(@"^\s*(#(?!N/?[AV]\b|[A-Z/0]+[!?])#*|%+|//)")]
    private static partial Regex CommentStart();

    [GeneratedRegex(@"(?<=\d)\s+#\s.*$")]
    private static partial Regex TrailingComment();
}
