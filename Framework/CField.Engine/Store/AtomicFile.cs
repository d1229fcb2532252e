using System.Runtime.InteropServices;
using System.Text;

namespace CField.Engine.Store;

/// <summary>
/// Writes under a temporary name and then renames, so that a file is either whole or absent. A durable file is on the
/// disk before it gets its name, and its name before the call returns: only then may the caller delete what it
/// replaces. Files that any run writes again, such as progress, need not wait for the disk.
/// </summary>
internal static class AtomicFile
{
    public const string TemporaryPattern = ".cfield-*.tmp";

    private const int RenameAttempts = 20;

    public static void Write(string path, Action<Stream> write, bool durable = true) =>
        Write(Path.GetDirectoryName(path)!, write, _ => path, durable);

    public static void WriteText(string path, string text, bool durable = true) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), durable);

    /// <summary>
    /// Lets <paramref name="name"/> look at the finished temporary file before it gives the final path. If it gives
    /// the temporary one, the file is dropped.
    /// </summary>
    public static string Write(string folder, Action<Stream> write, Func<string, string> name, bool durable = true)
    {
        CreateFolder(folder, durable);
        var unique = Guid.NewGuid().ToString("N");
        var temporary = Path.Combine(folder, TemporaryPattern.Replace("*", unique, StringComparison.Ordinal));
        try
        {
            using (
                var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16)
            )
            {
                write(file);
            }

            var path = name(temporary);
            if (path == temporary)
            {
                return path;
            }

            if (durable)
            {
                using var handle = File.OpenHandle(temporary, FileMode.Open, FileAccess.Write);
                RandomAccess.FlushToDisk(handle);
            }

            Replace(path, () => File.Move(temporary, path, overwrite: true));
            if (durable)
            {
                FlushFolder(folder);
            }

            return path;
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>Reads a file without keeping others from replacing it, as Windows otherwise would.</summary>
    public static byte[] ReadAllBytes(string path)
    {
        using var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            0
        );
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>
    /// Repeats a rename or deletion that Windows refuses while a reader or a virus scanner has the file.
    /// </summary>
    /// <exception cref="IOException">The file stays in use.</exception>
    public static void Replace(string path, Action change)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error) when (IsInUse(error))
            {
                if (attempt == RenameAttempts)
                {
                    throw new IOException(
                        $"cannot replace {path}: it is open in another program, or not yours to change",
                        error
                    );
                }

                Thread.Sleep(5 * attempt);
            }
        }
    }

    /// <summary>
    /// Removes what killed writers left. A live writer holds its file open, or renames it within moments.
    /// </summary>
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

    /// <summary>A new folder is an entry of its parent, which must reach the disk too.</summary>
    public static void CreateFolder(string folder, bool durable = true)
    {
        if (!Directory.Exists(folder) && Path.GetDirectoryName(folder) is { Length: > 0 } parent && durable)
        {
            CreateFolder(parent);
            _ = Directory.CreateDirectory(folder);
            FlushFolder(parent);
        }

        _ = Directory.CreateDirectory(folder);
    }

    private static bool IsInUse(Exception error)
    {
        const int SharingViolation = unchecked((int)0x80070020);
        return error is UnauthorizedAccessException or IOException { HResult: SharingViolation };
    }

    // .NET cannot open a folder. Windows journals a rename by itself, and some network file systems refuse this call.
    private static void FlushFolder(string folder)
    {
        const int ReadOnly = 0;
        if (
            !OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes(folder + '\0'), ReadOnly) is >= 0 and var handle
        )
        {
            _ = Sync(handle);
            _ = Close(handle);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync")]
    private static extern int Sync(int handle);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int handle);
}
