using System.Buffers.Text;
using System.Globalization;
using System.Text;

namespace CField.Reports;

/// <summary>
/// Files that a page holds as base64. They join it last, so that a long movie is not copied again and again.
/// </summary>
internal sealed class Attachments
{
    /// <summary>
    /// Stands on both sides of a file's number. <see cref="Html.Text"/> keeps it out of the page's text.
    /// </summary>
    public const char Mark = '\0';

    private readonly List<byte[]> files = [];

    /// <summary>The file's address in the page.</summary>
    public string Add(string type, byte[] content)
    {
        files.Add(content);
        return $"data:{type};base64,{Mark}{files.Count - 1}{Mark}";
    }

    /// <summary>The page in UTF-8, with every file in its place.</summary>
    public byte[] Fill(string page)
    {
        var parts = page.Split(Mark);
        byte[] FileAt(int part) => files[int.Parse(parts[part], CultureInfo.InvariantCulture)];
        int Length(string text, int part) =>
            part % 2 == 0 ? Encoding.UTF8.GetByteCount(text) : Base64.GetMaxEncodedToUtf8Length(FileAt(part).Length);

        var bytes = new byte[parts.Select(Length).Sum()];
        var free = bytes.AsSpan();
        foreach (var (part, text) in parts.Index())
        {
            if (part % 2 == 0)
            {
                Encoding.UTF8.GetBytes(text, free);
            }
            else
            {
                Base64.EncodeToUtf8(FileAt(part), free, out _, out _);
            }

            free = free[Length(text, part)..];
        }

        return bytes;
    }
}
