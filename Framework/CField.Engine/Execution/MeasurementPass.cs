using System.Collections.Concurrent;
using System.Diagnostics;

namespace CField.Engine.Execution;

/// <summary>
/// Runs all missing observables of one source in one pass over its samples, block by block, on the threads that are
/// free.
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

    // An observable need not be thread-safe, so each thread borrows a set of instances of its own.
    private readonly ConcurrentBag<IObservable?[]> idleInstances = [];
    private readonly ConcurrentBag<TaskContext> contexts = [];

    /// <summary>Measures, and then gives each observable's result on demand, or throws what it threw.</summary>
    public Func<PlannedTask, (StepResult Result, double Seconds)> Run()
    {
        var input = run.AsInput(source);
        var samples = input.Samples!;
        var blocks = Blocks.Of(samples.Count);

        // An interrupted pass may have left some observables further on than others.
        var firstMissing = tallies.Min(tally => tally.Blocks.Count);
        try
        {
            new OrderedWork<List<Reading?>>(run, firstMissing, blocks.Count, Measure).Run(Accept, SavePartial);
        }
        finally
        {
            contexts.ToList().ForEach(context => context.Dispose());
        }

        return task => Summarize(tallies.Find(tally => tally.Task == task)!, input);

        List<Reading?> Measure(int block)
        {
            var readings = tallies.ConvertAll(tally => tally.Needs(block) ? new Reading() : null);
            if (readings.Exists(reading => reading is not null))
            {
                MeasureBlock(samples.Read(blocks[block].First, blocks[block].Count), readings);
            }

            return readings;
        }

        void Accept(int block, List<Reading?> readings)
        {
            foreach (var (tally, reading) in tallies.Zip(readings))
            {
                tally.Add(reading);
            }

            progress((block + 1.0) / blocks.Count);
        }
    }

    private void SavePartial()
    {
        foreach (var tally in tallies.Where(tally => tally is { Error: null, Blocks.Count: > 0 }))
        {
            run.SavePartial(tally.Task, tally.Blocks);
        }
    }

    private void MeasureBlock(IEnumerable<Sample> samples, List<Reading?> readings)
    {
        var instances = idleInstances.TryTake(out var idle) ? idle : new IObservable?[tallies.Count];
        foreach (var sample in samples)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i < readings.Count; i++)
            {
                if (readings[i] is { Error: null } reading)
                {
                    var observable = instances[i] ??= Build(tallies[i].Task);
                    reading.Take(sample, tallies[i].Task.Recipe.KeepsSeries, observable);
                }
            }
        }

        idleInstances.Add(instances);
    }

    private IObservable Build(PlannedTask task)
    {
        var context = new TaskContext(task, run);
        contexts.Add(context);
        return task.Recipe.Plugin.Build<IObservable>(context);
    }

    private (StepResult, double) Summarize(Tally tally, StepInput input)
    {
        if (tally.Error is not null)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(tally.Error);
        }

        var averages = new Averages(tally.Blocks, input.Samples!.Count, run.BlockSource(source));
        SampleAudit.RequireSamples(averages, tally.Blocks);
        using var context = new TaskContext(tally.Task, run);
        var result = tally.Task.Recipe.Plugin.Build<IObservable>(context).Summarize(averages, input);
        SampleAudit.AddGaps(result, averages, tally.Blocks);
        SampleAudit.AddDoubts(result, input.Gas);
        if (tally.Task.Recipe.KeepsSeries)
        {
            result.Tables.Add(Series(tally.Blocks));
            if (result.Tables[^1].Columns.Count == 1)
            {
                result.Warnings.Add(
                    "\"series\" lists single numbers, and this step records only curves, which are averaged. "
                        + "For its curve at each time, measure an 'experiment' that starts from this source."
                );
            }
        }

        return (result, tally.Seconds);
    }

    private static Table Series(List<MeasuredBlock> blocks)
    {
        var numbers = blocks.SelectMany(block => block.Tracks).Where(track => track.Axis is null).ToList();
        var positions = numbers
            .SelectMany(track => track.Points())
            .Select(point => point.Position)
            .Distinct()
            .Order()
            .ToList();
        var axis = Column.Exact(blocks.Exists(block => block.IsTimed) ? Timeline.Time : "sample", positions);
        return new("series", [axis, .. numbers.GroupBy(track => track.Label).Select(ColumnOf)]);

        Column ColumnOf(IGrouping<Label, MeasuredTrack> parts)
        {
            var values = parts.SelectMany(part => part.Points()).DistinctBy(point => point.Position).ToDictionary();
            return Column.Exact(
                parts.Key,
                positions.Select(position => values.GetValueOrDefault(position, double.NaN))
            );
        }
    }

    /// <summary>What one observable has gathered so far.</summary>
    private sealed record Tally(PlannedTask Task, List<MeasuredBlock> Blocks)
    {
        public Exception? Error { get; private set; }

        public double Seconds { get; private set; }

        public bool Needs(int block) => Error is null && Blocks.Count <= block;

        public void Add(Reading? reading)
        {
            if (reading is not null && Error is null)
            {
                Blocks.Add(reading.Into.Block);
                Error = reading.Error;
                Seconds += reading.Watch.Elapsed.TotalSeconds;
            }
        }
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
                SampleAudit.Measure(observable, sample, Into);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                Error = error;
            }

            Watch.Stop();
        }
    }
}
