using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace CField.Engine.Execution;

/// <summary>
/// Does numbered pieces of work on the threads that are free, and hands them back in order. A thread that another task
/// gives up joins in at once.
/// </summary>
/// <param name="run">Gives the threads, and the time between checkpoints.</param>
/// <param name="first">The first piece that is missing.</param>
/// <param name="end">The number of pieces.</param>
/// <param name="work">Does one piece, on any thread.</param>
internal sealed class OrderedWork<T>(RunState run, int first, int end, Func<int, T> work)
{
    // Finished pieces wait in memory for their turn, so the threads may not run far ahead.
    private const int PiecesAheadForEachThread = 2;

    private readonly TimeSpan lookForThreads = TimeSpan.FromMilliseconds(20);
    private readonly Dictionary<int, (T? Result, Exception? Error)> finished = [];
    private int nextToStart = first;
    private int nextToAccept = first;
    private int workers;
    private bool stopped;

    /// <param name="accept">Takes the pieces in order, so that nothing depends on the threads.</param>
    /// <param name="save">Stores what has been accepted: now and then, and when the run is stopped.</param>
    public void Run(Action<int, T> accept, Action save)
    {
        var sinceSaved = Stopwatch.StartNew();
        try
        {
            while (nextToAccept < end)
            {
                var piece = nextToAccept;
                accept(piece, TakeNext());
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
        finally
        {
            StopWorkers();
        }
    }

    private T TakeNext()
    {
        lock (finished)
        {
            while (!finished.ContainsKey(nextToAccept))
            {
                while (!stopped && nextToStart < end && workers < Math.Min(run.ThreadsEach, end - nextToAccept))
                {
                    new Thread(Work) { IsBackground = true }.Start();
                    workers++;
                }

                _ = Monitor.Wait(finished, lookForThreads);
            }

            _ = finished.Remove(nextToAccept++, out var piece);
            Monitor.PulseAll(finished);
            if (piece.Error is not null)
            {
                ExceptionDispatchInfo.Throw(piece.Error);
            }

            return piece.Result!;
        }
    }

    private void Work()
    {
        while (Claim() is { } piece)
        {
            (T? Result, Exception? Error) outcome;
            try
            {
                outcome = (work(piece), null);
            }
            catch (Exception error)
            {
                outcome = (default, error);
            }

            lock (finished)
            {
                finished[piece] = outcome;
                stopped |= outcome.Error is not null;
                Monitor.PulseAll(finished);
            }
        }
    }

    /// <summary>The next piece for a worker, or null if it should end.</summary>
    private int? Claim()
    {
        lock (finished)
        {
            while (!stopped && nextToStart < end && workers <= run.ThreadsEach)
            {
                if (nextToStart - nextToAccept < PiecesAheadForEachThread * workers)
                {
                    return nextToStart++;
                }

                _ = Monitor.Wait(finished);
            }

            workers--;
            Monitor.PulseAll(finished);
            return null;
        }
    }

    private void StopWorkers()
    {
        lock (finished)
        {
            stopped = true;
            Monitor.PulseAll(finished);
            while (workers > 0)
            {
                _ = Monitor.Wait(finished);
            }
        }
    }
}
