using System.Diagnostics;

namespace CField.Engine.Execution;

/// <summary>
/// Runs all missing observables of one source in one pass over its samples, block by block, on the threads that are free.
/// </summary>
internal sealed class MeasurementPass(
    PlannedTask source,
    IReadOnlyList<PlannedTask> observables,
    RunState run,
    Action<double> progress
)
{
    private readonly List<Tally> tallies =
    [
        .. observables.Select(task => new Tally(
            task,
            ResultStore.TryRead<List<MeasuredBlock>>(run.Store.PartialPathOf(task.Key), run.Notice) ?? []
        )),
    ];

    // One set of instances for each thread, since an observable need not be thread-safe.
    private readonly List<IObservable?[]> instances = [];

    /// <summary>Measures, and then gives each observable's result on demand, or throws what it threw.</summary>
    public Func<PlannedTask, (StepResult Result, double Seconds)> Run()
    {
        var input = run.AsInput(source);
        var samples = input.Samples!;
        var blocks = Blocks.Of(samples.Count);
        var sinceSaved = Stopwatch.StartNew();
        try
        {
            while (
                tallies
                    .Where(tally => tally.Error is null)
                    .Select(tally => tally.Blocks.Count)
                    .DefaultIfEmpty(blocks.Count)
                    .Min()
                    is var next
                && next < blocks.Count
            )
            {
                MeasureWave(samples, blocks, next, Math.Min(run.ThreadsEach, blocks.Count - next));
                progress((next + 1.0) / blocks.Count);
                if (sinceSaved.Elapsed >= run.Settings.CheckpointInterval)
                {
                    SavePartial();
                    sinceSaved.Restart();
                }
            }
        }
        catch (OperationCanceledException)
        {
            SavePartial();
            throw;
        }
        finally
        {
            instances.SelectMany(own => own).OfType<IDisposable>().ToList().ForEach(observable => observable.Dispose());
        }

        return task => Summarize(tallies.Find(tally => tally.Task == task)!, input);
    }

    private void SavePartial() =>
        tallies
            .FindAll(tally => tally is { Error: null, Blocks.Count: > 0 })
            .ForEach(tally => ResultFile.Write(run.Store.PartialPathOf(tally.Task.Key), tally.Blocks));

    private void MeasureWave(ISampleSet samples, List<(int First, int Count)> blocks, int first, int width)
    {
        while (instances.Count < width)
        {
            instances.Add(new IObservable?[tallies.Count]);
        }

        var others = Enumerable
            .Range(1, width - 1)
            .Select(slot => Task.Run(() => MeasureBlock(samples, first + slot, blocks[first + slot], instances[slot])))
            .ToList();
        var own = new Task<Reading?[]>(() => MeasureBlock(samples, first, blocks[first], instances[0]));
        own.RunSynchronously();

        // In block order, so that neither the sums nor the first error depend on the threads.
        foreach (var readings in Task.WhenAll(others.Prepend(own)).GetAwaiter().GetResult())
        {
            foreach (
                var (tally, reading) in tallies
                    .Zip(readings)
                    .Where(pair => pair.Second is not null && pair.First.Error is null)
            )
            {
                tally.Blocks.Add(reading!.Into.Block);
                tally.Error = reading.Error;
                tally.Seconds += reading.Watch.Elapsed.TotalSeconds;
            }
        }
    }

    private Reading?[] MeasureBlock(ISampleSet samples, int block, (int First, int Count) range, IObservable?[] own)
    {
        Reading?[] readings =
        [
            .. tallies.Select(tally => tally.Error is null && tally.Blocks.Count <= block ? new Reading() : null),
        ];
        foreach (var sample in samples.Read(range.First, range.Count))
        {
            run.Cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i < readings.Length; i++)
            {
                if (readings[i] is { Error: null } reading)
                {
                    reading.Take(sample, tallies[i].Task.Recipe.KeepsSeries, own[i] ??= Build(tallies[i].Task));
                }
            }
        }

        return readings;
    }

    private IObservable Build(PlannedTask task) => task.Recipe.Plugin.Build<IObservable>(new TaskContext(task, run));

    private (StepResult, double) Summarize(Tally tally, StepInput input)
    {
        if (tally.Error is not null)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(tally.Error);
        }

        var averages = new Averages(
            tally.Blocks,
            input.Samples!.Count,
            SampleSets.BlockSource(run.Outcomes[source].Key)
        );
        var result = Build(tally.Task).Summarize(averages, input);
        SampleAudit.AddGaps(result, averages, tally.Blocks);
        SampleAudit.AddDoubts(result, input.Gas);
        if (tally.Task.Recipe.KeepsSeries)
        {
            result.Tables.Add(Series(tally.Blocks));
        }

        return (result, tally.Seconds);
    }

    private static Table Series(List<MeasuredBlock> blocks)
    {
        var tracks = blocks
            .SelectMany(block => block.Tracks)
            .Where(track => track.Axis is null)
            .GroupBy(track => track.Label, track => track.Series)
            .Select(parts =>
                (
                    Label: parts.Key,
                    Values: parts
                        .SelectMany(part => part)
                        .DistinctBy(pair => pair[0])
                        .ToDictionary(pair => pair[0], pair => pair[1])
                )
            )
            .ToList();
        var positions = tracks.SelectMany(track => track.Values.Keys).Distinct().Order().ToList();
        return new(
            "series",
            [
                Column.Exact(blocks.Exists(block => block.IsTimed) ? "t [ms]" : "sample", positions),
                .. tracks.Select(track =>
                    Column.Exact(
                        track.Label,
                        positions.Select(position => track.Values.GetValueOrDefault(position, double.NaN))
                    )
                ),
            ]
        );
    }

    /// <summary>What one observable has gathered so far.</summary>
    private sealed record Tally(PlannedTask Task, List<MeasuredBlock> Blocks)
    {
        public Exception? Error { get; set; }

        public double Seconds { get; set; }
    }

    /// <summary>One observable at work on one block. What it throws stops it alone.</summary>
    private sealed class Reading
    {
        public Measurements Into { get; } = new();

        public Stopwatch Watch { get; } = new();

        public Exception? Error { get; private set; }

        public void Take(Sample sample, bool keepSeries, IObservable observable)
        {
            (Into.Index, Into.SampleName, Into.Block.IsTimed) = (sample.Index, sample.Name, sample.Time is not null);
            Into.SeriesPosition =
                !keepSeries ? null
                : sample.Time is { } time ? Amount.Tidy(time * sample.Gas.Units.Millisecond, 10)
                : sample.Index;
            Watch.Start();
            try
            {
                observable.Measure(sample, Into);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                Error = error;
            }

            Watch.Stop();
        }
    }
}
