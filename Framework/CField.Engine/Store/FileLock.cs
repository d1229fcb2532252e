namespace CField.Engine.Store;

/// <summary>A lock that the operating system holds for a process, and frees however that ends. The file itself means nothing.</summary>
internal static class FileLock
{
    public static IDisposable? TryTake(string path)
    {
        _ = Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    public static IDisposable Take(string path, Action onWait, CancellationToken cancellation)
    {
        for (var attempt = 0; ; attempt++)
        {
            if (TryTake(path) is { } held)
            {
                return held;
            }

            if (attempt == 5)
            {
                onWait();
            }

            _ = cancellation.WaitHandle.WaitOne(200);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public static bool IsHeld(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using var probe = TryTake(path);
        return probe is null;
    }
}
