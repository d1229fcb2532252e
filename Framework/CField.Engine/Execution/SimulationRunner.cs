using System.Diagnostics;

namespace CField.Engine.Execution;

/// <summary>Drives one simulation from wherever its stored files end, and fills any gap between them.</summary>
internal sealed class SimulationRunner
{
    private const int FirstStoppingCount = 100;

    private static readonly TimeSpan TimeToReachCheckpoint = TimeSpan.FromSeconds(5);

    private readonly PlannedTask task;
    private readonly RunState run;
    private readonly Action<double> progress;
    private readonly SimulationPlan plan;
    private readonly SampleChain chain;
    private readonly ChainWriter writer;
    private readonly bool keepsFields;
    private readonly Stopwatch sinceSaved = Stopwatch.StartNew();
    private readonly SortedDictionary<string, List<double>> log = new(StringComparer.Ordinal);
    private ChainState state = new();

    public SimulationRunner(PlannedTask task, RunState run, Action<double> progress)
    {
        (this.task, this.run, this.progress) = (task, run, progress);
        plan = task.Recipe.Simulation!;
        chain = run.Store.Chain(task.ChainKey);
        writer = new(chain, task.Keeps(run.Settings), task.MostSamples, RequireSameFiles);
        keepsFields = task.Keeps(run.Settings) == Keep.Samples;
    }

    public StepResult Run()
    {
        using var held = FileLock.Take(chain.LockPath, SayWaiting, run.Cancellation);
        chain.DropDamaged(run.Notice);
        AtomicFile.WriteText(chain.AboutPath, ChainLabels.Text(run.Plan.Workflow.Name, task), durable: false);

        // Progress is the share of the expected time that the missing work takes.
        var (isWarm, stored, _) = chain.Survey();
        var warmUpSeconds = isWarm ? 0 : plan.Cost.WarmUpSeconds;
        double SecondsUpTo(int samples) => warmUpSeconds + Math.Max(0, samples - stored) * plan.Cost.SecondsPerSample;
        var seconds = SecondsUpTo(task.MostSamples) + 1e-9;
        void ReportSamples() => progress(SecondsUpTo(writer.Count) / seconds);

        // An integrator that heard of a stop at once would give up mid-step, and lose all since the last checkpoint.
        using var overdue = new CancellationTokenSource();
        using var stopping = run.Cancellation.Register(() => overdue.CancelAfter(TimeToReachCheckpoint));
        using var context = new TaskContext(task, run, fraction => progress(fraction * warmUpSeconds / seconds))
        {
            Later = overdue.Token,
        };
        var simulation = task.BuildSimulation(context, run.InputsOf(task));
        if (!isWarm)
        {
            WarmUp(simulation);
        }

        var prepared = SegmentFile.ReadState(chain.Start!.Path);
        var count = 0;
        do
        {
            // The counts at which a run may stop grow by a tenth, and depend on nothing else.
            count = Math.Min(plan.Samples, count + Math.Max(count / 10, FirstStoppingCount));
            Extend(simulation, count, ReportSamples);
        } while (count < plan.Samples && !simulation.IsEnough(prepared, LogAverages(count)));

        Extend(simulation, task.SamplesForShots, ReportSamples);
        writer.Close(state);
        var result = simulation.Describe(prepared, LogAverages(count), run.InputsOf(task));
        result.SampleCount = count;
        return result;
    }

    private void SayWaiting() => run.Log.Info($"{task.Title}: waiting for another run that is simulating it");

    private void WarmUp(ISimulation simulation)
    {
        state = chain.Resume(null) is { } resume ? SegmentFile.ReadState(resume.Path) : new();
        simulation.Prepare(state, run.InputsOf(task), () => WhenDue(SaveProgress));
        RequireSameFiles();
        chain.SaveStart(state);

        void SaveProgress()
        {
            RequireSameFiles();
            chain.SaveResume(null, state);
        }
    }

    private void RequireSameFiles()
    {
        if (task.ChangeOfFiles() is { } change)
        {
            throw new StepFailedException(change);
        }
    }

    private void Extend(ISimulation simulation, int target, Action onSample)
    {
        var segments = chain.Segments().ToDictionary(segment => segment.First);
        while (writer.Count < target)
        {
            var index = writer.Count;
            if (segments.TryGetValue(index, out var stored))
            {
                writer.Skip(stored, state);
                Append(SegmentFile.ReadLog(stored.File.Path), index);
                state = new();
                continue;
            }

            // After stored files, the state comes from the last of them.
            if (state.Field is null || index == 0)
            {
                state = SegmentFile.ReadState((chain.Resume(index) ?? chain.Before(index, segments.Values)).Path);
            }

            Simulate(simulation, index);
            onSample();
            Checkpoint();
        }
    }

    private void Simulate(ISimulation simulation, int index)
    {
        var logged = simulation.Next(state, index, Checkpoint);
        if (state.Field is null || !double.IsFinite(state.Field.Norm()))
        {
            throw new StepFailedException($"the field is not finite at sample {index}");
        }

        Append(logged.ToDictionary(pair => pair.Key, pair => new[] { pair.Value }), index);
        var sample = StoredSample.Of(state, logged);
        writer.Add(sample, state);
        if (!keepsFields)
        {
            run.Held.Offer(task, index, sample);
        }
    }

    private void Append(Dictionary<string, double[]> values, int first)
    {
        foreach (var (name, series) in values)
        {
            var known = log.TryGetValue(name, out var list) ? list : log[name] = [];
            known.AddRange(Enumerable.Repeat(double.NaN, first - known.Count).Concat(series));
        }
    }

    private Averages LogAverages(int count)
    {
        return Averages.Of(count, SampleSets.BlockSource(task.Key), Measure);

        void Measure(int index, Measurements into)
        {
            foreach (var (name, series) in log.Where(pair => index < pair.Value.Count))
            {
                into.Add(name, series[index]);
            }
        }
    }

    private void Checkpoint() => WhenDue(() => writer.Checkpoint(state));

    /// <summary>Saves if the last checkpoint is old enough, or if the run is being stopped.</summary>
    private void WhenDue(Action save)
    {
        if (run.Cancellation.IsCancellationRequested || sinceSaved.Elapsed >= run.Settings.CheckpointInterval)
        {
            save();
            sinceSaved.Restart();
            run.Cancellation.ThrowIfCancellationRequested();
        }
    }
}
