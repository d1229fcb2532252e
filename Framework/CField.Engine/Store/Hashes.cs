using System.Security.Cryptography;
using System.Text;

namespace CField.Engine.Store;

/// <summary>The first 128 bits of SHA-256, in hexadecimal.</summary>
internal static class Hashes
{
    public const int Length = 32;

    // Setting one up costs more than hashing a key, and a large sweep has hundreds of thousands.
    [ThreadStatic]
    private static IncrementalHash? hasher;

    public static bool IsHash(string text) => text.Length == Length && text.All(char.IsAsciiHexDigitLower);

    public static string OfText(string text) => OfBytes(Encoding.UTF8.GetBytes(text));

    public static string OfBytes(ReadOnlySpan<byte> bytes)
    {
        hasher ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hasher.AppendData(bytes);
        return Convert.ToHexStringLower(hasher.GetHashAndReset(), 0, Length / 2);
    }

    public static string OfFile(string path)
    {
        using var stream = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            1 << 16
        );
        return Convert.ToHexStringLower(SHA256.HashData(stream), 0, Length / 2);
    }
}
