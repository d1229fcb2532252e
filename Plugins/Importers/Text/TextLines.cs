using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace CField.Importers;

/// <summary>
/// What comes between a line and the one before it. Each says more than the last that a frame starts.
/// </summary>
internal enum Gap
{
    None,
    Comment,
    Blank,

    /// <summary>A title, or labels that start again.</summary>
    Heading,
}

/// <summary>A line that is neither blank nor a comment.</summary>
/// <param name="Number">Its place in the file, from 1.</param>
/// <param name="Text">What it holds.</param>
/// <param name="Gap">What comes just before it.</param>
/// <param name="Above">The comments in that gap, and any titles once those are known.</param>
internal readonly record struct TextLine(int Number, string Text, Gap Gap, string[] Above);

/// <summary>A line of a file, or the lines that a cell in quotes runs through.</summary>
/// <param name="Number">Where it starts in the file, from 1.</param>
/// <param name="Text">What it holds before any comment.</param>
/// <param name="Comment">If it is only a comment, what follows the mark.</param>
internal readonly record struct TextRecord(int Number, string Text, string? Comment);

/// <summary>Decodes a text file, for grids and tables of points alike, and sets its comments aside.</summary>
internal static partial class TextLines
{
    private const int WesternCodePage = 1252;
    private const int MostLinesInCell = 100;

    // A spreadsheet's #N/A, #DIV/0! or ##### is a bad cell, not a comment.
    private const string Hash = @"(#(?!N/?[AV]\b|[A-Z/0]+[!?]|##)|##+(?![#,;\t]))";

    /// <summary>The lines of a grid. Null if the file is not text.</summary>
    public static List<TextLine>? Read(string path)
    {
        if (Limits.SizeOf(path) > Limits.TextBytes)
        {
            throw new InputException(
                $"it is past the limit of {Limits.TextBytes >> 20} MB for text. Save it as .npy or HDF5."
            );
        }

        if (Records(File.ReadAllBytes(path)) is not { } records)
        {
            return null;
        }

        List<TextLine> lines = [];
        List<string> comments = [];
        var gap = Gap.None;
        foreach (var (number, text, comment) in records)
        {
            if (comment is not null)
            {
                comments.Add(comment.TrimEnd().TrimStart(' '));
                gap = gap == Gap.None ? Gap.Comment : gap;
            }
            else if (string.IsNullOrWhiteSpace(text))
            {
                gap = Gap.Blank;
            }
            else
            {
                lines.Add(new(number, text, gap, comments.Count == 0 ? [] : [.. comments]));
                comments.Clear();
                gap = Gap.None;
            }
        }

        return lines;
    }

    /// <summary>Every line, blank ones too. Null if the file is not text.</summary>
    public static List<TextRecord>? Records(byte[] bytes)
    {
        using var reader = new StreamReader(new MemoryStream(bytes), WithoutMark(bytes));
        List<string> lines = [];
        while (reader.ReadLine() is { } raw)
        {
            var line = reader.Peek() < 0 ? raw.TrimEnd('\u001a', '\0') : raw;
            if (line.Contains('\0', StringComparison.Ordinal))
            {
                return null;
            }

            lines.Add(Ascii.IsValid(line) ? line : Plain(line));
        }

        List<TextRecord> records = [];
        for (var i = 0; i < lines.Count; i++)
        {
            if (lines[i].AsSpan().ContainsAny("#%/!") && Comment().Match(lines[i]) is { Success: true } mark)
            {
                records.Add(new(i + 1, "", lines[i][mark.Length..]));
                continue;
            }

            var count = LinesInRecord(lines, i);
            records.Add(
                new(i + 1, WithoutRemark(count == 1 ? lines[i] : string.Join('\n', lines[i..(i + count)])), null)
            );
            i += count - 1;
        }

        return records;
    }

    public static string Shorten(string text) =>
        string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > 60 ? "…" : "");

    // Numbers are ASCII in every code page, so a wrong guess among those can only garble a title.
    private static Encoding WithoutMark(byte[] bytes) =>
        bytes switch
        {
            [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [not 0, 0, not 0, ..] => Encoding.Unicode,
            [0, not 0, _, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!,
        };

    private static string Plain(string line) =>
        line.Replace('\u2212', '-')
            .Replace('\u00a0', ' ')
            .Replace('\u202f', ' ')
            .Replace("\ufeff", "", StringComparison.Ordinal)
            .Replace("\u200b", "", StringComparison.Ordinal);

    // By RFC 4180 a cell in quotes may hold line breaks. A quote that no cell's end closes is only a letter.
    private static int LinesInRecord(List<string> lines, int first)
    {
        if (!lines[first].Contains('"', StringComparison.Ordinal) || !EndsInQuotes().IsMatch(lines[first]))
        {
            return 1;
        }

        for (var last = first + 1; last < Math.Min(lines.Count, first + MostLinesInCell); last++)
        {
            if (!lines[last].Replace("\"\"", "", StringComparison.Ordinal).Contains('"', StringComparison.Ordinal))
            {
                continue;
            }

            if (ClosesQuotes().Match(lines[last]) is not { Success: true } closing)
            {
                return 1;
            }

            if (!EndsInQuotes().IsMatch(lines[last].AsSpan(closing.Length)))
            {
                return last - first + 1;
            }
        }

        return 1;
    }

    private static string WithoutRemark(string line) =>
        line.AsSpan().ContainsAny('#', '/')
        && Remark().Matches(line).FirstOrDefault(mark => line.AsSpan(0, mark.Index).Count('"') % 2 == 0) is { } remark
            ? line[..remark.Index]
            : line;

    [GeneratedRegex(@"^\s*(" + Hash + @"#*|%+|!+|//+)")]
    private static partial Regex Comment();

    // After a word, as in "shot #3", the mark is text. So it is at the start of a cell that other cells follow.
    [GeneratedRegex(
        @"(?<=\s)(" + Hash + @"|//)(?<!\p{L}{2}(?<!(?i:nan|inf|[0-9]im))\s+(#+|//))((?<=[0-9]\s+(#+|//))\s|[^,;\t|]*$)"
    )]
    private static partial Regex Remark();

    [GeneratedRegex("""^(?>(?:(?<![^,;\t| ])"(?>(?:[^"]+|"")*)"|[^"]+|(?<=[^,;\t| ])")*)"(?>(?:[^"]+|"")*)$""")]
    private static partial Regex EndsInQuotes();

    [GeneratedRegex("""^(?>(?:[^"]+|"")*)"(?![^,;\t| ])""")]
    private static partial Regex ClosesQuotes();
}
