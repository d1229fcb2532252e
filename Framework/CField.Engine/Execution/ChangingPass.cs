using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace CField.Engine.Execution;

/// <summary>
/// Runs all missing observables of a source that changes in time, in one pass. Each time counts as a small source of
/// its own, with one sample from every shot, and is summarised as soon as it has been measured.
/// </summary>
internal sealed class ChangingPass
{
    // Successive frames of a shot share a file, so several are measured each time that it is opened.
    private const int FramesAtOnce = 8;
    private const int TimesWithPictures = 6;

    private readonly RunState run;
    private readonly StepInput input;
    private readonly List<Tally> tallies;
    private readonly string shotSource;
    private readonly int shots;
    private readonly int frames;

    public ChangingPass(PlannedTask source, IReadOnlyList<PlannedTask> observables, RunState run)
    {
        this.run = run;
        input = run.AsInput(source);
        (shots, frames) = (input.Samples!.Shots, input.Samples.Count / input.Samples.Shots);
        shotSource = SampleOrigins.Independent + run.BlockSource(source);
        tallies = [.. observables.Select(task => new Tally(task, StoredMoments(task)))];
    }

    /// <summary>Measures, and then gives each observable's result on demand, or throws what it threw.</summary>
    public Func<PlannedTask, (StepResult Result, double Seconds)> Run(Action<double> progress)
    {
        var done = tallies.ConvertAll(tally => PiecesFor(tally.Moments.Count));
        var pieces = PiecesFor(frames);
        new OrderedWork<List<Reading?>>(run, done.Min(), pieces, Measure).Run(Accept, SavePartial);
        return task => Join(tallies.Find(tally => tally.Task == task)!);

        List<Reading?> Measure(int piece)
        {
            var readings = tallies.Select(
                (tally, i) => tally.Error is null && done[i] <= piece ? new Reading(tally.Task, run) : null
            );
            return MeasureFrames(piece * FramesAtOnce, [.. readings]);
        }

        void Accept(int piece, List<Reading?> readings)
        {
            foreach (var (tally, reading) in tallies.Zip(readings))
            {
                tally.Add(reading);
            }

            progress((piece + 1.0) / pieces);
        }
    }

    private static int PiecesFor(int frames) => (frames + FramesAtOnce - 1) / FramesAtOnce;

    private List<Moment> StoredMoments(PlannedTask task)
    {
        var stored = ResultStore.TryRead<List<StoredMoment>>(run.Store.PartialPathOf(task.Key), run.Notice) ?? [];
        return stored.ConvertAll(moment => new Moment(moment.Time, moment.Stored.Result));
    }

    private void SavePartial()
    {
        foreach (var tally in tallies.Where(tally => tally is { Error: null, Moments.Count: > 0 }))
        {
            var stored = tally.Moments.ConvertAll(moment => new StoredMoment(
                moment.Time,
                StoredResult.Of(moment.Result, [], 0)
            ));
            run.SavePartial(tally.Task, stored);
        }
    }

    private List<Reading?> MeasureFrames(int first, List<Reading?> readings)
    {
        var active = readings.OfType<Reading>().ToList();
        try
        {
            if (active.Count > 0)
            {
                var instants = MeasureShots(first, Math.Min(FramesAtOnce, frames - first), active);
                foreach (var (tally, reading) in tallies.Zip(readings))
                {
                    reading?.Attempt(() => Summarize(reading, instants, tally.Task.Recipe.KeepsSeries));
                }
            }

            return readings;
        }
        finally
        {
            active.ForEach(reading => reading.Dispose());
        }
    }

    private Instant[] MeasureShots(int first, int count, List<Reading> readings)
    {
        var instants = new Instant[count];
        foreach (var block in Blocks.Of(shots))
        {
            readings.ForEach(reading => reading.StartBlock(count));
            for (var shot = block.First; shot < block.First + block.Count; shot++)
            {
                foreach (var (offset, sample) in input.Samples!.Read(shot * frames + first, count).Index())
                {
                    run.Cancellation.ThrowIfCancellationRequested();
                    instants[offset] ??= new(first + offset, TimeOf(sample), sample.Gas);
                    var ofItsTime = sample.WithIndex(shot);
                    readings.ForEach(reading => reading.Take(ofItsTime, offset, sample.Index));
                }
            }
        }

        return instants;
    }

    private double TimeOf(Sample sample) =>
        sample.Time is { } time
            ? Amount.Tidy(time * sample.Gas.Units.Millisecond, 10)
            : throw new StepFailedException($"'{input.Step}' changes in time, but its samples have no times");

    private void Summarize(Reading reading, Instant[] instants, bool keepRecorded)
    {
        foreach (var (offset, instant) in instants.Index())
        {
            var blocks = reading.Blocks.ConvertAll(block => block[offset].Block);
            var averages = new Averages(blocks, shots, shotSource);
            var result = SummarizeOrLeaveOut(reading.Observable, averages, instant);
            SampleAudit.AddGaps(result, averages, blocks);
            if (keepRecorded)
            {
                result.Tables.Add(Timeline.Row(averages.ToResult().Values));
            }

            if (!KeepsPictures(instant.Frame))
            {
                result.Pictures.Clear();
            }

            reading.Moments.Add(new(instant.Time, result));
        }
    }

    private StepResult SummarizeOrLeaveOut(IObservable observable, Averages averages, Instant instant)
    {
        var description = new StepResult { Gas = instant.Gas, SampleCount = shots };
        input.Result.Values.ToList().ForEach(description.Values.Add);
        var samples = new OneTime(input.Samples!, instant.Frame, frames);
        try
        {
            return observable.Summarize(averages, input with { Result = description, Samples = samples });
        }
        catch (NotApplicableException reason)
        {
            var note = $"Left out: {reason.Message.TrimEnd('.')}.";
            return new()
            {
                LeftOut = reason.Message,
                Notes = { note },
                Omissions = { note },
            };
        }
    }

    private bool KeepsPictures(int frame) =>
        Enumerable.Range(0, TimesWithPictures).Any(i => frame == (long)i * (frames - 1) / (TimesWithPictures - 1));

    private (StepResult, double) Join(Tally tally)
    {
        if (tally.Error is not null)
        {
            ExceptionDispatchInfo.Throw(tally.Error);
        }

        return tally.Moments.TrueForAll(moment => moment.Result.LeftOut is not null)
            ? throw new NotApplicableException(tally.Moments[0].Result.LeftOut!)
            : (Timeline.Join(tally.Moments, hasErrors: shots > 1), tally.Seconds);
    }

    private sealed record Instant(int Frame, double Time, Gas Gas);

    private sealed record StoredMoment(double Time, StoredResult Stored);

    /// <summary>What one observable has gathered so far.</summary>
    private sealed record Tally(PlannedTask Task, List<Moment> Moments)
    {
        public Exception? Error { get; private set; }

        public double Seconds { get; private set; }

        public void Add(Reading? reading)
        {
            if (reading is not null && Error is null)
            {
                Moments.AddRange(reading.Moments);
                Error = reading.Error;
                Seconds += reading.Watch.Elapsed.TotalSeconds;
            }
        }
    }

    /// <summary>One observable at work on a few frames of every shot. What it throws stops it alone.</summary>
    private sealed class Reading : IDisposable
    {
        private readonly TaskContext context;

        public Reading(PlannedTask task, RunState run)
        {
            context = new(task, run);
            Observable = task.Recipe.Plugin.Build<IObservable>(context);
        }

        public IObservable Observable { get; }

        /// <summary>For each block of shots, what was recorded at each frame.</summary>
        public List<Measurements[]> Blocks { get; } = [];

        public List<Moment> Moments { get; } = [];

        public Stopwatch Watch { get; } = new();

        public Exception? Error { get; private set; }

        public void Dispose() => context.Dispose();

        public void StartBlock(int frames) =>
            Blocks.Add([.. Enumerable.Range(0, frames).Select(_ => new Measurements())]);

        public void Take(Sample sample, int offset, int indexInSource)
        {
            var into = Blocks[^1][offset];
            (into.Index, into.SampleName) = (indexInSource, sample.Name);
            Attempt(() => SampleAudit.Measure(Observable, sample, into));
        }

        public void Attempt(Action work)
        {
            if (Error is not null)
            {
                return;
            }

            Watch.Start();
            try
            {
                work();
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                Error = error;
            }

            Watch.Stop();
        }
    }

    /// <summary>The samples of all shots at one time.</summary>
    private sealed class OneTime(ISampleSet all, int frame, int frames) : ISampleSet
    {
        public int Count => all.Shots;

        public IEnumerable<Sample> Read(int first, int count) =>
            Enumerable
                .Range(first, Math.Min(count, Count - first))
                .Select(shot => all.Read(shot * frames + frame, 1).Single().WithIndex(shot));
    }
}
