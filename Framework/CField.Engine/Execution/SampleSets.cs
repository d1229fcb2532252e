namespace CField.Engine.Execution;

/// <summary>Opens a finished source's samples.</summary>
internal static class SampleSets
{
    public static ISampleSet Of(PlannedTask source, RunState run) =>
        source.Kind == PluginKind.Simulation ? new Stored(source, run, least: 0)
        : source.Kind == PluginKind.Experiment ? new OfShots(source, run)
        : new Streamed(source, run);

    /// <summary>A simulation's samples, with those that were made only for shots to start from.</summary>
    public static ISampleSet ForShots(PlannedTask source, RunState run) =>
        new Stored(source, run, source.SamplesForShots);

    /// <summary>
    /// The name under which a source's jackknife blocks are known, so that estimates from the same samples combine as
    /// correlated.
    /// </summary>
    public static string BlockSource(string key) => key[..12];

    /// <summary>The stored chain of one simulation. A file that is missing or damaged is made again.</summary>
    private sealed class Stored : ISampleSet
    {
        private readonly Gas gas;
        private readonly Lazy<List<Segment>> segments;
        private readonly Lazy<Replay> replay;
        private readonly Lazy<StepInput> input;

        public Stored(PlannedTask source, RunState run, int least, Lazy<ModeBasis>? basis = null)
        {
            var result = run.ResultOf(source)!;
            (gas, Count) = (result.Gas!, Math.Max(least, result.SampleCount!.Value));
            segments = new(() =>
            {
                var chain = run.Store.Chain(source.ChainKey);
                if (!chain.LooksComplete(Count, finished: default))
                {
                    _ = new SimulationRunner(source, run, _ => { }).Run();
                }

                return chain.Contiguous();
            });
            input = new(() => run.AsInput(source));
            replay = new(() => new(source, run, segments.Value));
            Basis = basis ?? new(() => SegmentFile.ReadBasis(segments.Value[0].File.Path));
        }

        public int Count { get; }

        public Lazy<ModeBasis> Basis { get; }

        public IEnumerable<Sample> Read(int first, int count) =>
            Fields(first, count)
                .Select(
                    (row, i) =>
                        new Sample(gas, first + i)
                        {
                            Modes = row.Field,
                            Time = gas.HasTime ? row.Time : null,
                            Source = input.Value,
                        }
                );

        public IEnumerable<(ModeField Field, double Time)> Fields(int first, int count)
        {
            var end = Math.Min(first + count, Count);
            foreach (var segment in segments.Value.Where(segment => segment.End > first && segment.First < end))
            {
                var (from, to) = (Math.Max(first, segment.First), Math.Min(end, segment.End));
                var isInFile = segment.HasFields || to == segment.First + 1;
                var rows = isInFile
                    ? SegmentFile.ReadSamples(segment.File.Path, from - segment.First, to - from, Basis)
                    : replay.Value.Read(segment, from, to).Select(Row);
                foreach (var row in rows)
                {
                    yield return row;
                }
            }
        }

        private (ModeField Field, double Time) Row(StoredSample sample) =>
            (StoredSample.FieldOf(sample.Amplitudes, Basis.Value), sample.Time);
    }

    /// <summary>The chains of an experiment's shots, one after another.</summary>
    private sealed class OfShots : ISampleSet
    {
        private readonly List<Stored> shots = [];
        private readonly Lazy<Func<double, Gas>> gasInTime;
        private readonly Lazy<StepInput> input;

        public OfShots(PlannedTask experiment, RunState run)
        {
            foreach (var shot in experiment.Shots)
            {
                shots.Add(new(shot, run, least: 0, shots.FirstOrDefault()?.Basis));
            }

            input = new(() => run.AsInput(experiment));
            gasInTime = new(() =>
            {
                var (source, start) = (experiment.Inputs[0], run.ResultOf(experiment)!.Gas!);
                var plugin = experiment.Recipe.BuildToAsk<IExperiment>();
                return plugin.GasInTime(run.AsInput(source), source.Preview) ?? (_ => start);
            });
        }

        public int Shots => shots.Count;

        public int Count => Shots * Frames;

        private int Frames => shots[0].Count;

        public IEnumerable<Sample> Read(int first, int count)
        {
            for (int index = first, end = Math.Min(first + count, Count); index < end;)
            {
                var (shot, frame) = Math.DivRem(index, Frames);
                foreach (var (field, time) in shots[shot].Fields(frame, end - index))
                {
                    yield return new(GasAt(time), index++)
                    {
                        Modes = field,
                        Time = time,
                        Shot = shot,
                        Source = input.Value,
                    };
                }
            }
        }

        private Gas GasAt(double time)
        {
            lock (gasInTime)
            {
                return gasInTime.Value(time);
            }
        }
    }

    private sealed class Streamed(PlannedTask source, RunState run) : ISampleSet
    {
        public int Count { get; } = run.ResultOf(source)!.SampleCount!.Value;

        public int Shots { get; } = source.Preview.Shots;

        public IEnumerable<Sample> Read(int first, int count)
        {
            using var context = new TaskContext(source, run);
            var plugin = source.Recipe.Plugin.Build<ISampleSource>(context);
            foreach (var sample in plugin.Read(run.InputsOf(source), run.ResultOf(source)!, first, count))
            {
                yield return sample;
            }
        }
    }
}
