namespace CField.Engine.Execution;

/// <summary>Runs one measurement across time on every shot of a source, or on every stretch of its shots.</summary>
internal sealed class TrajectoryPass(PlannedTask task, RunState run)
{
    public StepResult Run(Action<double> progress)
    {
        var input = run.AsInput(task.Inputs[0]);
        RequireTime(input.Step, input.Gas);
        var samples = input.Samples!;
        using var context = new TaskContext(task, run);
        var observable = task.Recipe.Plugin.Build<ITimeObservable>(context);
        var frames = samples.Count / samples.Shots;
        var length = Math.Clamp(observable.Stretch(frames), 1, frames);
        var starts = Enumerable
            .Range(0, samples.Shots)
            .SelectMany(shot => Starts(frames, length).Select(start => shot * frames + start))
            .ToList();

        // Stretches of one shot are correlated with their neighbours. With several shots, each is kept in one block.
        var perShot = starts.Count / samples.Shots;
        var ranges =
            samples.Shots > 1
                ? Blocks
                    .Of(samples.Shots)
                    .ConvertAll(shots => (First: shots.First * perShot, Count: shots.Count * perShot))
                : Blocks.Of(starts.Count);
        var partial = run.Store.PartialPathOf(task.Key);
        var blocks = ResultStore.TryRead<List<MeasuredBlock>>(partial, run.Notice) ?? [];
        var work = new OrderedWork<MeasuredBlock>(run, blocks.Count, ranges.Count, MeasureBlock);
        work.Run(Accept, save: () => run.SavePartial(task, blocks));

        var key = run.BlockSource(task.Inputs[0]);
        var source =
            samples.Shots > 1
                ? SampleOrigins.Independent + key
                : SampleOrigins.MadeFrom(key, stretches: 1, ranges.Count);
        var averages = new Averages(blocks, starts.Count, source);
        var result = observable.Summarize(averages, input);
        SampleAudit.AddGaps(result, averages, blocks);
        if (File.Exists(partial))
        {
            File.Delete(partial);
        }

        return result;

        MeasuredBlock MeasureBlock(int block) =>
            Measure(samples, starts.GetRange(ranges[block].First, ranges[block].Count), length);

        void Accept(int block, MeasuredBlock measured)
        {
            blocks.Add(measured);
            progress((block + 1.0) / ranges.Count);
        }
    }

    /// <exception cref="InputException">The samples do not follow one another in time.</exception>
    public static void RequireTime(string step, Gas? gas)
    {
        if (gas is { HasTime: false })
        {
            throw new InputException(
                $"it measures across time, and the samples of '{step}' do not follow one another in time. "
                    + "Measure an 'experiment' on them, or use an integrator that runs in real time",
                "of"
            );
        }
    }

    /// <summary>The first frames of stretches that cover a shot evenly, and overlap by half or a little less.</summary>
    private static IEnumerable<int> Starts(int frames, int length)
    {
        var steps = 2 * (frames - length) / length;
        return Enumerable
            .Range(0, steps + 1)
            .Select(step => (int)((long)step * (frames - length) / Math.Max(1, steps)));
    }

    private MeasuredBlock Measure(ISampleSet samples, List<int> starts, int length)
    {
        using var context = new TaskContext(task, run);
        var (observable, into) = (task.Recipe.Plugin.Build<ITimeObservable>(context), new Measurements());
        starts.ForEach(start => observable.Measure(new(Frames(start), length), into));
        return into.Block;

        IEnumerable<Sample> Frames(int start)
        {
            foreach (var sample in samples.Read(start, length))
            {
                run.Cancellation.ThrowIfCancellationRequested();
                (into.Index, into.SampleName) = (sample.Index, sample.Name);
                yield return sample;
            }
        }
    }
}
