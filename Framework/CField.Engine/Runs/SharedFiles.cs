using System.Diagnostics;

namespace CField.Engine.Runs;

/// <summary>A network file system may show another machine's file only after a while.</summary>
internal static class SharedFiles
{
    /// <summary>Whether it was there within the delay.</summary>
    public static bool Await(Func<bool> isThere, TimeSpan delay, CancellationToken cancellation)
    {
        for (var clock = Stopwatch.StartNew(); !isThere(); cancellation.ThrowIfCancellationRequested())
        {
            if (clock.Elapsed >= delay)
            {
                return false;
            }

            _ = cancellation.WaitHandle.WaitOne(500);
        }

        return true;
    }
}
