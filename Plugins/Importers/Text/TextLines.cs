using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace CField.Importers;

/// <summary>A line that is neither blank nor a comment.</summary>
/// <param name="Number">Its place in the file, from 1.</param>
/// <param name="Text">What it holds.</param>
/// <param name="AfterGap">Whether a blank line or a comment comes just before it.</param>
/// <param name="AfterBlank">Whether that gap has a blank line.</param>
internal readonly record struct TextLine(int Number, string Text, bool AfterGap, bool AfterBlank);

/// <summary>Decodes a text file and drops its comments.</summary>
internal static partial class TextLines
{
    /// <summary>Null if the file is not text.</summary>
    public static List<TextLine>? Read(string path)
    {
        if (new FileInfo(path).Length > Limits.TextBytes)
        {
            throw new InputException(
                $"it is past the limit of {Limits.TextBytes >> 20} MB for text. Save it as .npy or HDF5."
            );
        }

        var bytes = File.ReadAllBytes(path);
        using var reader = new StreamReader(
            new MemoryStream(bytes),
            WithoutMark(bytes),
            detectEncodingFromByteOrderMarks: true
        );
        List<TextLine> lines = [];
        var blank = false;
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (line.Contains('\0', StringComparison.Ordinal))
            {
                return null;
            }

            var text = WithoutComment(
                line.Replace('\u2212', '-').Replace('\u00a0', ' ').TrimStart('\ufeff').TrimEnd('\u001a')
            );
            if (!string.IsNullOrWhiteSpace(text))
            {
                lines.Add(new(number, text, lines.Count > 0 && lines[^1].Number < number - 1, blank));
            }

            blank = string.IsNullOrWhiteSpace(text) && (blank || string.IsNullOrWhiteSpace(line));
        }

        return lines;
    }

    // Numbers are ASCII in every code page, so a wrong guess among those can only garble a title.
    private static Encoding WithoutMark(byte[] bytes) =>
        bytes switch
        {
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
