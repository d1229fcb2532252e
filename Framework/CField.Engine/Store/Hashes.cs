using System.Text;

namespace CField.Engine.Store;

/// <summary>The first 128 bits of SHA-256, in hexadecimal.</summary>
internal static class Hashes
{
    public const int Length = 32;

    public static bool IsHash(string text) => text.Length == Length && text.All(char.IsAsciiHexDigitLower);

    public static string OfText(string text) => OfBytes(Encoding.UTF8.GetBytes(text));

    public static string OfBytes(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(Sha256.Of(bytes), 0, Length / 2);

    public static string OfFile(string path)
    {
        using var stream = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            1 << 16
        );
        return Convert.ToHexStringLower(Sha256.Of(stream), 0, Length / 2);
    }
}
