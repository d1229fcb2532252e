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

/// <summary>Decodes a text file and sets its comments aside.</summary>
internal static partial class TextLines
{
    /// <summary>Null if the file is not text.</summary>
    public static List<TextLine>? Read(string path)
    {
        if (Limits.SizeOf(path) > Limits.TextBytes)
        {
            throw new InputException(
                $"it is past the limit of {Limits.TextBytes >> 20} MB for text. Save it as .npy or HDF5."
            );
        }

        var bytes = File.ReadAllBytes(path);
        using var reader = new StreamReader(new MemoryStream(bytes), WithoutMark(bytes));
        List<TextLine> lines = [];
        List<string> comments = [];
        var gap = Gap.None;
        for (var number = 1; reader.ReadLine() is { } raw; number++)
        {
            if (raw.Contains('\0', StringComparison.Ordinal))
            {
                return null;
            }

            var line = raw.Replace('\u2212', '-').Replace('\u00a0', ' ').TrimStart('\ufeff').TrimEnd('\u001a');
            var text = WithoutComment(line);
            if (!string.IsNullOrWhiteSpace(text))
            {
                lines.Add(new(number, text, gap, comments.Count == 0 ? [] : [.. comments]));
                comments.Clear();
                gap = Gap.None;
            }
            else if (string.IsNullOrWhiteSpace(line))
            {
                gap = Gap.Blank;
            }
            else
            {
                comments.Add(line.Trim().TrimStart('#', '%', '!', '/').TrimStart(' '));
                gap = gap == Gap.None ? Gap.Comment : gap;
            }
        }

        return lines;
    }

    public static string Shorten(string text) =>
        string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > 60 ? "…" : "");

    // Numbers are ASCII in every code page, so a wrong guess among those can only garble a title.
    private static Encoding WithoutMark(byte[] bytes) =>
        bytes switch
        {
            [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };

    private static string WithoutComment(string line) =>
        line.AsSpan().ContainsAny("#%/!") && Comment().Match(line) is { Success: true } comment
            ? line[..comment.Index]
            : line;

    // A spreadsheet's #N/A or #DIV/0! is a bad cell, not a comment.
    [GeneratedRegex(@"(?<=^|\s)(#(?!N/?[AV]\b|[A-Z/0]+[!?]|##)|##+(?![#,;\t])|//)|^\s*[%!]")]
    private static partial Regex Comment();
}
