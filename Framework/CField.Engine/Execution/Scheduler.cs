using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace CField.Engine.Execution;

/// <summary>What one thread takes on at a time: a task, or all observables of one source.</summary>
internal sealed class WorkUnit(IReadOnlyList<PlannedTask> tasks, double seconds)
{
    private const double LeastStallSeconds = 3;

    private long lastAdvance;

    public IReadOnlyList<PlannedTask> Tasks { get; } = tasks;

    /// <summary>The expected time; 0 if all is stored.</summary>
    public double Seconds { get; } = seconds;

    public double Fraction { get; private set; }

    public List<WorkUnit> Dependents { get; } = [];

    public int Waiting { get; set; }

    public bool SavesProgress => Tasks[0].Kind == PluginKind.Simulation || Tasks[0].Kind == PluginKind.Observable;

    public string Title =>
        Tasks[0].Kind == PluginKind.Observable ? $"measuring {Tasks[0].Inputs[0].Title}" : Tasks[0].Title;

    /// <summary>How long it has made no progress, if that is far longer than all of it should take; else 0.</summary>
    public double StalledSeconds =>
        Stopwatch.GetElapsedTime(lastAdvance).TotalSeconds is var quiet
        && quiet > Math.Max(LeastStallSeconds, 3 * Seconds)
            ? quiet
            : 0;

    public void Start() => lastAdvance = Stopwatch.GetTimestamp();

    public void Report(double fraction)
    {
        if (fraction > Fraction)
        {
            (Fraction, lastAdvance) = (Math.Min(fraction, 1), Stopwatch.GetTimestamp());
        }
    }
}

/// <summary>Runs tasks on all threads, each once its inputs are settled.</summary>
internal sealed class Scheduler
{
    // Shorter work is not worth a line of its own.
    private const double NotableSeconds = 1;

    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(200);

    private readonly RunState run;
    private readonly List<WorkUnit> units;
    private readonly HashSet<WorkUnit> running = [];
    private readonly PriorityQueue<WorkUnit, (double Urgency, int Arrival)> ready = new();
    private readonly Stopwatch clock = new();
    private int arrivals;
    private int unfinished;
    private double finishedSeconds;
    private Exception? abort;

    public Scheduler(RunState run, IEnumerable<PlannedTask> tasks, Forecast forecast)
    {
        this.run = run;
        units =
        [
            .. tasks
                .GroupBy(task => task.Kind == PluginKind.Observable ? (task.Inputs[0], true) : (task, false))
                .Select(group => new WorkUnit([.. group], group.Sum(task => forecast[task].Seconds))),
        ];
        var unitOf = units
            .SelectMany(unit => unit.Tasks, (unit, task) => (unit, task))
            .ToDictionary(pair => pair.task, pair => pair.unit);
        foreach (var unit in units)
        {
            var inputs = unit.Tasks[0].Inputs.Select(input => unitOf[input]).Distinct().ToList();
            inputs.ForEach(input => input.Dependents.Add(unit));
            unit.Waiting = inputs.Count;
        }

        run.Held.Expect(unitOf.Keys);
        units.FindAll(unit => unit.Waiting == 0).ForEach(Enqueue);
        unfinished = units.Count;
        TotalSeconds = units.Sum(unit => unit.Seconds);
    }

    private double TotalSeconds { get; }

    public RunProgress Progress()
    {
        lock (ready)
        {
            var done = finishedSeconds + running.Sum(unit => unit.Seconds * unit.Fraction);

            // The forecast's own pace counts as a few seconds of evidence, so that the first guesses are steady.
            var pace =
                (clock.Elapsed.TotalSeconds + 3.0 / Math.Min(run.Settings.Threads, Environment.ProcessorCount))
                / (done + 3);
            var active = running
                .Select(unit => (unit.Seconds, Work: new ActiveWork(unit.Title, unit.Fraction, unit.StalledSeconds)))
                .Where(entry => entry.Seconds + entry.Work.StalledSeconds > 0)
                .Select(entry => entry.Work)
                .ToList();

            // What has stalled for some time is taken to need as long again.
            var total = TotalSeconds + active.Sum(work => work.StalledSeconds);
            return new(total > 0 ? done / total : 0, (TotalSeconds - done) * pace, active);
        }
    }

    /// <summary>
    /// Returns when all is settled. Bad input calls <paramref name="stop"/>, and is thrown once the other tasks have
    /// saved their work.
    /// </summary>
    public void Run(TaskRunner runner, Action stop)
    {
        clock.Start();
        var threads = Enumerable
            .Range(0, Math.Min(run.Settings.Threads, Math.Max(1, units.Count)))
            .Select(_ => new Thread(() => Work(runner, stop)) { IsBackground = true })
            .ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(Await);
        if (abort is not null)
        {
            ExceptionDispatchInfo.Throw(abort);
        }
    }

    // A stopped run waits only for work that has progress to save. Other steps may be loops that never look up.
    private void Await(Thread thread)
    {
        while (!thread.Join(Patience))
        {
            lock (ready)
            {
                if (run.Cancellation.IsCancellationRequested && !running.Any(unit => unit.SavesProgress))
                {
                    abort ??= new OperationCanceledException(run.Cancellation);
                    Monitor.PulseAll(ready);
                    return;
                }
            }
        }
    }

    // Analysis first, so that its mistakes show early and held samples are freed. Then the longest simulation, so that
    // the cores finish together. Equal ones keep their order, so that one experiment's shots end before the next begin.
    private void Enqueue(WorkUnit unit)
    {
        var urgency = unit.Tasks[0].Kind == PluginKind.Simulation ? -unit.Seconds : double.NegativeInfinity;
        ready.Enqueue(unit, (urgency, arrivals++));
    }

    private void Work(TaskRunner runner, Action stop)
    {
        while (Take() is { } unit)
        {
            try
            {
                run.Cancellation.ThrowIfCancellationRequested();
                var started = clock.Elapsed;
                runner.Run(unit);
                unit.Tasks.ToList().ForEach(run.Held.Settled);
                var seconds = (clock.Elapsed - started).TotalSeconds;
                if (seconds > NotableSeconds && unit.Tasks.Any(task => run.Outcomes[task].Ending == Ending.Computed))
                {
                    run.Log.Routine($"done: {unit.Title} in {Readable.Duration(seconds)}");
                }

                Finish(unit);
            }
            catch (Exception error)
            {
                lock (ready)
                {
                    _ = running.Remove(unit);
                    abort ??= error;
                    Monitor.PulseAll(ready);
                }

                stop();
            }
        }
    }

    private WorkUnit? Take()
    {
        lock (ready)
        {
            while (abort is null && unfinished > 0)
            {
                var found = ready.TryDequeue(out var unit, out _) && running.Add(unit);
                run.ThreadsEach = Math.Max(1, run.Settings.Threads / Math.Max(1, running.Count + ready.Count));
                if (found)
                {
                    unit!.Start();
                    return unit;
                }

                _ = Monitor.Wait(ready);
            }

            return null;
        }
    }

    private void Finish(WorkUnit unit)
    {
        lock (ready)
        {
            _ = running.Remove(unit);
            finishedSeconds += unit.Seconds;
            unfinished--;
            unit.Dependents.FindAll(dependent => --dependent.Waiting == 0).ForEach(Enqueue);
            Monitor.PulseAll(ready);
        }
    }
}
