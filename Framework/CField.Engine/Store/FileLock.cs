namespace CField.Engine.Store;

/// <summary>
/// A lock that the operating system holds for a process, and frees however that ends. The file itself means nothing.
/// On a file system without locks, a <see cref="Lease"/> stands in.
/// </summary>
internal static class FileLock
{
    public static IDisposable? TryTake(string path)
    {
        AtomicFile.CreateFolder(Path.GetDirectoryName(path)!);
        var held = TryOpen(path);
        if (held is null || Excludes(held))
        {
            return held;
        }

        held.Dispose();
        return Lease.TryTake(path);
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

        using var probe = TryOpen(path);
        return probe is null || Lease.IsHeld(path);
    }

    /// <summary>What the user should know of a lock that was taken; null if it is a real one.</summary>
    public static string? Weakness(IDisposable held, string store) =>
        held is Lease
            ? $"the file system of {store} has no file locks (flock), so runs mark their work with lease files. "
                + $"After a crash on another machine, the next run may wait {Lease.Term.TotalMinutes} minutes."
            : null;

    // .NET passes over a file system's refusal to lock. A second opening shows whether the first keeps anyone out.
    private static bool Excludes(FileStream held)
    {
        using var second = TryOpen(held.Name);
        return second is null;
    }

    private static FileStream? TryOpen(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }
}
