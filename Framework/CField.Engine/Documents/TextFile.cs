using System.Text;

namespace CField.Engine.Documents;

/// <summary>Reads a small text file in whatever encoding an editor saved it.</summary>
internal static class TextFile
{
    private const int MostBytes = 64 << 20;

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

    private static string Decode(byte[] bytes)
    {
        // These files start with an ASCII character, whose zero bytes give away UTF-16 and UTF-32 without their mark.
        var encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, ..] => Encoding.BigEndianUnicode,
            _ when System.Text.Unicode.Utf8.IsValid(bytes) => Encoding.UTF8,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
        return encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A').ReplaceLineEndings("\n");
    }
}
