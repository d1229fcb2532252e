using System.Globalization;

namespace CField.Engine.Store;

/// <summary>
/// A file in another program's format, named STEM.LENGTH.HASH.EXT so that damage shows without a second file.
/// </summary>
internal sealed record StoredFile(string Path, string Stem, long Length, string Hash)
{
    public static StoredFile Write(string folder, string stem, string extension, Action<Stream> write)
    {
        string FinalPath(string temporary)
        {
            var name = $"{stem}.{new FileInfo(temporary).Length}.{Hashes.OfFile(temporary)}{extension}";
            return System.IO.Path.Combine(folder, name);
        }

        return Parse(AtomicFile.Write(folder, write, FinalPath))!;
    }

    public static IEnumerable<StoredFile> List(string folder, string prefix) =>
        Directory.Exists(folder)
            ? Directory.GetFiles(folder, prefix + "*").Order(StringComparer.Ordinal).Select(Parse).OfType<StoredFile>()
            : [];

    /// <summary>
    /// Checks the length, and the content too unless the file was last written before <paramref name="trustedBefore"/>.
    /// </summary>
    public bool IsIntact(DateTime trustedBefore = default) =>
        new FileInfo(Path) is { Exists: true } file
        && file.Length == Length
        && (file.LastWriteTimeUtc <= trustedBefore || Hashes.OfFile(Path) == Hash);

    private static StoredFile? Parse(string path) =>
        System.IO.Path.GetFileName(path).Split('.') is [var stem, var length, var hash, _]
        && long.TryParse(length, CultureInfo.InvariantCulture, out var bytes)
            ? new(path, stem, bytes, hash)
            : null;
}
