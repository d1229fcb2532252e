using System.Diagnostics;
using System.Globalization;

namespace CField.Engine.Store;

/// <summary>
/// A lock for file systems that have none: a file that names its holder, who touches it while alive. It lapses when
/// that process has ended or, seen from another machine, when it has not been touched for a while.
/// </summary>
internal sealed class Lease : IDisposable
{
    public static readonly TimeSpan Term = TimeSpan.FromMinutes(2);

    private readonly string path;
    private readonly Timer renewal;

    private Lease(string path)
    {
        this.path = path;
        renewal = new(_ => Renew(), null, Term / 8, Term / 8);
    }

    public static Lease? TryTake(string lockPath)
    {
        var path = PathOf(lockPath);
        if (IsHeld(lockPath))
        {
            return null;
        }

        if (File.Exists(path))
        {
            File.Delete(path);
        }

        try
        {
            using var file = new StreamWriter(new FileStream(path, FileMode.CreateNew));
            file.Write(FormattableString.Invariant($"{Environment.MachineName} {Environment.ProcessId}"));
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }

        return new(path);
    }

    public static bool IsHeld(string lockPath)
    {
        var path = PathOf(lockPath);
        try
        {
            var isFresh = File.Exists(path) && DateTime.UtcNow - File.GetLastWriteTimeUtc(path) < Term;
            return isFresh && !HasEnded(File.ReadAllText(path));
        }
        catch (FileNotFoundException)
        {
            return false;
        }
    }

    public void Dispose()
    {
        renewal.Dispose();
        File.Delete(path);
    }

    private static string PathOf(string lockPath) => lockPath + ".lease";

    private static bool HasEnded(string holder)
    {
        if (
            holder.Split(' ') is not [var machine, var number]
            || machine != Environment.MachineName
            || !int.TryParse(number, CultureInfo.InvariantCulture, out var id)
        )
        {
            return false;
        }

        try
        {
            using var process = Process.GetProcessById(id);
            return process.HasExited;
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    private void Renew()
    {
        try
        {
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // At worst another run repeats the work, and writes the same files.
        }
    }
}
