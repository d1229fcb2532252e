namespace CField.Engine.Store;

/// <summary>Writes under a temporary name and then renames, so that a file is either whole or absent.</summary>
internal static class AtomicFile
{
    public const string TemporaryPattern = ".cfield-*.tmp";

    public static void Write(string path, Action<Stream> write) =>
        Write(Path.GetDirectoryName(path)!, write, _ => path);

    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    /// <summary>Lets <paramref name="name"/> look at the finished temporary file before it gives the final path.</summary>
    public static string Write(string folder, Action<Stream> write, Func<string, string> name)
    {
        _ = Directory.CreateDirectory(folder);
        var temporary = Path.Combine(
            folder,
            TemporaryPattern.Replace("*", Guid.NewGuid().ToString("N"), StringComparison.Ordinal)
        );
        try
        {
            using (
                var stream = new FileStream(
                    temporary,
                    FileMode.CreateNew,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    1 << 16
                )
            )
            {
                write(stream);
            }

            var path = name(temporary);
            File.Move(temporary, path, overwrite: true);
            return path;
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>Removes what killed writers left. A live writer holds its file open, or renames it within moments.</summary>
    public static void RemoveLeftovers(string folder, SearchOption depth = SearchOption.TopDirectoryOnly)
    {
        foreach (var path in Directory.Exists(folder) ? Directory.GetFiles(folder, TemporaryPattern, depth) : [])
        {
            if (DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > TimeSpan.FromMinutes(10))
            {
                File.Delete(path);
            }
        }
    }
}
