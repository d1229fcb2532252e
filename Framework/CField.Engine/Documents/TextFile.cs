using System.Text;

namespace CField.Engine.Documents;

/// <summary>Reads a small text file in whatever encoding an editor saved it.</summary>
internal static class TextFile
{
    private const int MostBytes = 64 << 20;
    private const int WesternCodePage = 1252;

    public static string Read(string path)
    {
        try
        {
            return UserPath.SizeOf(path) <= MostBytes
                ? Decode(File.ReadAllBytes(path))
                : throw Problems.Of(
                    new(path),
                    $"the file is larger than the limit of {MostBytes >> 20} MB for a text file."
                );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Problems.Of(new(path), $"cannot be read: {error.Message}");
        }
    }

    /// <summary>Whether a file that has been read is in a legacy code page, which can only be guessed.</summary>
    public static bool IsGuessed(string path) => EncodingOf(File.ReadAllBytes(path)).CodePage == WesternCodePage;

    private static string Decode(byte[] bytes) =>
        EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A').ReplaceLineEndings("\n");

    // These files start with an ASCII character, whose zero bytes give away UTF-16 and UTF-32 without their mark.
    private static Encoding EncodingOf(byte[] bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, ..] => Encoding.BigEndianUnicode,
            _ when System.Text.Unicode.Utf8.IsValid(bytes) => Encoding.UTF8,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!,
        };
}
