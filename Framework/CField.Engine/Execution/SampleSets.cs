namespace CField.Engine.Execution;

/// <summary>Opens a finished source's samples.</summary>
internal static class SampleSets
{
    public static ISampleSet Of(PlannedTask source, RunState run) =>
        source.Kind == PluginKind.Simulation ? new Stored(source, run) : new Streamed(source, run);

    /// <summary>
    /// The name under which a source's jackknife blocks are known, so that estimates from the same samples combine as correlated.
    /// </summary>
    public static string BlockSource(string key) => key[..12];

    private sealed class Stored : ISampleSet
    {
        private readonly Gas gas;
        private readonly Lazy<List<Segment>> segments;
        private readonly Lazy<ModeBasis> basis;

        public Stored(PlannedTask source, RunState run)
        {
            var result = run.ResultOf(source)!;
            (gas, Count) = (result.Gas!, result.SampleCount!.Value);
            segments = new(() =>
            {
                var chain = run.Store.Chain(source.ChainKey);
                if (!chain.LooksComplete(Count, finished: default))
                {
                    _ = new SimulationRunner(source, run, _ => { }).Run();
                }

                return chain.Contiguous();
            });
            basis = new(() => SegmentFile.ReadBasis(segments.Value[0].File.Path));
        }

        public int Count { get; }

        public IEnumerable<Sample> Read(int first, int count)
        {
            var (index, end) = (first, Math.Min(first + count, Count));
            foreach (var segment in segments.Value.Where(segment => segment.End > index && index < end))
            {
                foreach (
                    var (field, time) in SegmentFile.ReadSamples(
                        segment.File.Path,
                        index - segment.First,
                        Math.Min(end, segment.End) - index,
                        basis
                    )
                )
                {
                    yield return new(gas, index++) { Modes = field, Time = gas.HasTime ? time : null };
                }
            }
        }
    }

    private sealed class Streamed(PlannedTask source, RunState run) : ISampleSet
    {
        public int Count { get; } = run.ResultOf(source)!.SampleCount!.Value;

        public IEnumerable<Sample> Read(int first, int count) =>
            source
                .Recipe.Plugin.Build<ISampleSource>(new TaskContext(source, run))
                .Read(run.InputsOf(source), run.ResultOf(source)!, first, count);
    }
}
