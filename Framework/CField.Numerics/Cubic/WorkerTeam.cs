using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// Shares out loops that last only tens of microseconds. The caller works too, and takes any item that nobody else has
/// begun, so a worker that gets no core delays little. Workers spin briefly between loops, then yield, then sleep.
/// </summary>
internal sealed class WorkerTeam : IDisposable
{
    private static readonly TimeSpan SpinTime = TimeSpan.FromMicroseconds(30);
    private static readonly TimeSpan YieldTime = TimeSpan.FromMicroseconds(500);

    private readonly List<(Thread Thread, ManualResetEventSlim Wake)> workers = [];
    private volatile Job? current;
    private volatile bool disposed;

    public void Run(Job job, int threads)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (threads == 1)
        {
            job.RunAlone();
            return;
        }

        while (workers.Count < threads - 1)
        {
            Hire(workers.Count + 1);
        }

        job.Arm(threads);
        current = job;
        for (var i = 0; i < threads - 1; i++)
        {
            workers[i].Wake.Set();
        }

        job.Work(0);
        var start = Stopwatch.GetTimestamp();
        while (!job.Done)
        {
            Pause(start);
        }
    }

    public void Dispose()
    {
        disposed = true;
        foreach (var (thread, wake) in workers)
        {
            wake.Set();
            thread.Join();
            wake.Dispose();
        }

        workers.Clear();
    }

    private static void Pause(long start)
    {
        if (Stopwatch.GetElapsedTime(start) < SpinTime)
        {
            Thread.SpinWait(1);
        }
        else
        {
            Thread.Yield();
        }
    }

    private void Hire(int worker)
    {
        var wake = new ManualResetEventSlim(false, 0);
        var thread = new Thread(() => Serve(worker, wake)) { IsBackground = true, Name = "CField kernel" };
        workers.Add((thread, wake));
        thread.Start();
    }

    private void Serve(int worker, ManualResetEventSlim wake)
    {
        while (!disposed)
        {
            var start = Stopwatch.GetTimestamp();
            while (!wake.IsSet && Stopwatch.GetElapsedTime(start) < YieldTime)
            {
                Pause(start);
            }

            wake.Wait();
            wake.Reset();
            current?.Work(worker);
        }
    }

    /// <summary>
    /// A loop over independent items, made once and run often. Its body takes the item and the worker, and must not
    /// throw.
    /// </summary>
    internal sealed class Job(int count, Action<int, int> body)
    {
        // A cache line for each item's flag.
        private const int Spacing = 16;

        private readonly int[] open = new int[count * Spacing];
        private int remaining,
            threads;

        public bool Done => Volatile.Read(ref remaining) == 0;

        public void RunAlone()
        {
            for (var item = 0; item < count; item++)
            {
                body(item, 0);
            }
        }

        // A worker that is late from an earlier run may take an item as soon as it is open, so the count comes first.
        public void Arm(int team)
        {
            threads = team;
            Volatile.Write(ref remaining, count);
            for (var item = 0; item < count; item++)
            {
                Volatile.Write(ref open[item * Spacing], 1);
            }
        }

        // Each worker keeps to its own share, whose data is in its cache, and then helps the others from the far end of
        // theirs.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Work(int worker)
        {
            var team = Math.Max(Volatile.Read(ref threads), worker + 1);
            int first = count * worker / team,
                own = count * (worker + 1) / team - first,
                finished = 0;
            for (var turn = 0; turn < count; turn++)
            {
                var item = turn < own ? first + turn : (first + count + own - 1 - turn) % count;
                if (
                    Volatile.Read(ref open[item * Spacing]) == 1
                    && Interlocked.Exchange(ref open[item * Spacing], 0) == 1
                )
                {
                    body(item, worker);
                    finished++;
                }
            }

            Interlocked.Add(ref remaining, -finished);
        }
    }
}
