using System.Diagnostics;

namespace CField.Engine.Execution;

/// <summary>Drives one simulation from wherever its stored files end, and fills any gap between them.</summary>
internal sealed class SimulationRunner(PlannedTask task, RunState run, Action<double> progress)
{
    private const int FirstStoppingCount = 100;

    private readonly SampleChain chain = run.Store.Chain(task.ChainKey);
    private readonly SimulationPlan plan = task.Recipe.Simulation!;
    private readonly Stopwatch sinceSaved = Stopwatch.StartNew();
    private readonly List<StoredSample> pending = [];
    private readonly SortedDictionary<string, List<double>> log = new(StringComparer.Ordinal);
    private ChainState state = new();
    private int saved;

    private int Count => saved + pending.Count;

    public StepResult Run()
    {
        using var held = FileLock.Take(
            chain.LockPath,
            () => run.Log($"{task.Title}: waiting for another run that is simulating it"),
            run.Cancellation
        );
        chain.DropDamaged(run.Notice);
        AtomicFile.WriteText(chain.AboutPath, $"{run.Plan.Workflow.Name}: {task.Title}\n", durable: false);
        var (wasWarm, stored) = chain.Survey();
        var warmUpSeconds = wasWarm ? 0 : plan.Cost.WarmUpSeconds;
        var missing = Math.Max(0, Math.Max(plan.Samples, task.SamplesForShots) - stored);
        var seconds = warmUpSeconds + missing * plan.Cost.SecondsPerSample + 1e-9;
        var isWarm = wasWarm;
        using var context = new TaskContext(task, run, fraction =>
        {
            if (!isWarm)
            {
                progress(fraction * warmUpSeconds / seconds);
            }
        });
        var simulation = task.BuildSimulation(context);
        if (!isWarm)
        {
            WarmUp(simulation);
            isWarm = true;
        }

        var prepared = SegmentFile.ReadState(chain.Start!.Path);
        var count = 0;
        do
        {
            // The counts at which a run may stop grow by a tenth, and depend on nothing else.
            count = Math.Min(plan.Samples, count + Math.Max(count / 10, FirstStoppingCount));
            Extend(simulation, count, Report);
        } while (count < plan.Samples && !simulation.IsEnough(prepared, LogAverages(count)));

        Extend(simulation, task.SamplesForShots, Report);
        SaveSamples();
        var result = simulation.Describe(prepared, LogAverages(count), run.InputsOf(task));
        result.SampleCount = count;
        return result;

        void Report() => progress((warmUpSeconds + Math.Max(0, Count - stored) * plan.Cost.SecondsPerSample) / seconds);
    }

    private void WarmUp(ISimulation simulation)
    {
        state = chain.Resume(null) is { } resume ? SegmentFile.ReadState(resume.Path) : new();
        simulation.Prepare(state, run.InputsOf(task), () => Checkpoint(() => chain.SaveResume(null, state)));
        chain.SaveStart(state);
    }

    private void Extend(ISimulation simulation, int target, Action onSample)
    {
        var segments = chain.Segments().DistinctBy(segment => segment.First).ToDictionary(segment => segment.First);
        while (Count < target)
        {
            if (segments.TryGetValue(Count, out var segment))
            {
                SaveSamples();
                Append(SegmentFile.ReadLog(segment.File.Path), segment.First);
                (saved, state) = (segment.End, new());
                continue;
            }

            // After stored files, the state comes from the last of them.
            if (state.Field is null || Count == 0)
            {
                state = SegmentFile.ReadState(
                    (
                        chain.Resume(Count)
                        ?? segments.Values.FirstOrDefault(last => last.End == Count)?.File
                        ?? chain.Start!
                    ).Path
                );
            }

            var logged = simulation.Next(state, Count, () => Checkpoint(SaveProgress));
            if (state.Field is null || !double.IsFinite(state.Field.Norm()))
            {
                throw new StepFailedException($"the field is not finite at sample {Count}");
            }

            Append(logged.ToDictionary(pair => pair.Key, pair => new[] { pair.Value }), Count);
            pending.Add(StoredSample.Of(state, logged));
            if (pending.Count == SegmentFile.Capacity(state.Field.Basis.Count))
            {
                SaveSamples();
            }

            onSample();
            Checkpoint(SaveProgress);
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

    private Averages LogAverages(int count) => Averages.Of(count, SampleSets.BlockSource(task.Key), (index, into) =>
        {
            foreach (var (name, series) in log.Where(pair => index < pair.Value.Count))
            {
                into.Add(name, series[index]);
            }
        });

    private void Checkpoint(Action save)
    {
        if (run.Cancellation.IsCancellationRequested || sinceSaved.Elapsed >= run.Settings.CheckpointInterval)
        {
            save();
            sinceSaved.Restart();
            run.Cancellation.ThrowIfCancellationRequested();
        }
    }

    private void SaveProgress()
    {
        if (pending.Count == 0)
        {
            chain.SaveResume(Count, state);
        }

        SaveSamples();
    }

    private void SaveSamples()
    {
        if (pending.Count > 0)
        {
            chain.SaveSamples(saved, pending, state);
            saved += pending.Count;
            pending.Clear();
            sinceSaved.Restart();
        }
    }
}
