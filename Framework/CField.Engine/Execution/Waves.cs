using System.Diagnostics;

namespace CField.Engine.Execution;

/// <summary>Does numbered pieces of work on the threads that are free, and hands them back in order.</summary>
internal static class Waves
{
    /// <param name="run">Gives the threads, and the time between checkpoints.</param>
    /// <param name="first">The first piece that is missing.</param>
    /// <param name="end">The number of pieces.</param>
    /// <param name="work">Does one piece, on any thread.</param>
    /// <param name="accept">Takes the pieces in order, so that nothing depends on the threads.</param>
    /// <param name="save">Stores what has been accepted: now and then, and when the run is stopped.</param>
    public static void Run<T>(RunState run, int first, int end, Func<int, T> work, Action<int, T> accept, Action save)
    {
        var sinceSaved = Stopwatch.StartNew();
        try
        {
            for (var next = first; next < end;)
            {
                foreach (var piece in Wave(next, Math.Min(run.ThreadsEach, end - next), work))
                {
                    accept(next++, piece);
                }

                if (sinceSaved.Elapsed >= run.Settings.CheckpointInterval)
                {
                    save();
                    sinceSaved.Restart();
                }
            }
        }
        catch (OperationCanceledException)
        {
            save();
            throw;
        }
    }

    private static T[] Wave<T>(int first, int width, Func<int, T> work)
    {
        var others = Enumerable.Range(first + 1, width - 1).Select(piece => Task.Run(() => work(piece))).ToList();
        var own = new Task<T>(() => work(first));
        own.RunSynchronously();
        return Task.WhenAll(others.Prepend(own)).GetAwaiter().GetResult();
    }
}
