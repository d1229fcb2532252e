namespace CField.Engine.Planning;

/// <summary>What is left to do for one task: seconds on one core, and bytes in the store.</summary>
internal sealed record TaskForecast(bool IsStored, double Seconds = 0, double Bytes = 0, int StoredSamples = 0)
{
    /// <summary>The samples that it has to simulate again because their fields were not kept.</summary>
    public int ReplayedSamples { get; init; }
}

/// <summary>What the samples that are still to be simulated would cost under either choice of what to keep.</summary>
/// <param name="SampleBytes">The disk with every field.</param>
/// <param name="CheckpointBytes">The disk with checkpoints alone.</param>
/// <param name="ReplaySeconds">The core time to make them again.</param>
internal readonly record struct KeepingCosts(double SampleBytes, double CheckpointBytes, double ReplaySeconds);

/// <summary>Compares a plan with the store, and estimates the cost of what is missing.</summary>
internal sealed class Forecast
{
    // Typical costs of the steps that declare none.
    private const double StartSeconds = 1.5;
    private const double FitSeconds = 0.02;
    private const double FigureSeconds = 0.25;
    private const double FileBytesPerSecond = 3e7;
    private const double FitBytes = 7e4;
    private const double FigureBytes = 9e4;
    private const double MeasurementBytes = 9e4;

    private readonly ResultStore store;
    private readonly HostSettings settings;
    private readonly Dictionary<PlannedTask, TaskForecast> forecasts = [];

    // The sources and simulations whose reading has been charged to a measurement.
    private readonly HashSet<PlannedTask> readSources = [];
    private readonly HashSet<PlannedTask> replayedSimulations = [];

    public Forecast(Plan plan, ResultStore store, HostSettings settings)
    {
        (this.store, this.settings) = (store, settings);
        foreach (var tasks in plan.Steps.Select(step => step.WithShots))
        {
            // Keys and looks at the store are most of the time that a large sweep takes to plan.
            const int ManyTasks = 500;
            var stored = tasks.Count < ManyTasks ? tasks.Select(HasResult) : HaveResults(tasks);
            foreach (var (task, hasResult) in tasks.Zip(stored))
            {
                forecasts[task] = Estimate(task, hasResult);
            }
        }
    }

    public double Bytes => forecasts.Values.Sum(forecast => forecast.Bytes);

    public double CoreSeconds => forecasts.Values.Sum(forecast => forecast.Seconds);

    public bool IsAllStored => forecasts.Values.All(forecast => forecast.IsStored);

    public KeepingCosts Keeping { get; private set; }

    public TaskForecast this[PlannedTask task] => forecasts[task];

    /// <summary>
    /// The wall time: the work shared out, but no less than the longest simulation, which gains little from threads.
    /// </summary>
    public double Seconds(int threads)
    {
        var simulations = forecasts.Where(pair => pair.Key.Kind == PluginKind.Simulation);
        var longest = simulations.Select(pair => pair.Value.Seconds).DefaultIfEmpty().Max();
        return StartSeconds + Math.Max(longest, CoreSeconds / Math.Min(threads, Environment.ProcessorCount));
    }

    private static double MeasuringSeconds(PlannedTask observable, bool readsSource)
    {
        var cost = observable.Recipe.RelativeCost;
        var source = observable.Inputs[0];
        for (; source.Preview.Cost is null && source.Inputs.Count > 0; source = source.Inputs[0])
        {
            cost += readsSource ? source.Recipe.RelativeCost : 0;
        }

        if (source.Preview is { Samples: { } samples, Cost: { } simulated })
        {
            return samples * simulated.SecondsPerEvaluation * cost;
        }

        var paths = source.Recipe.Plugin.Parts.OfType<BoundFiles>().SelectMany(files => files.Files.Paths);
        return paths.Sum(UserPath.SizeOf) / FileBytesPerSecond;
    }

    private bool HasResult(PlannedTask task) => store.Has(task.Key);

    private List<bool> HaveResults(IReadOnlyList<PlannedTask> tasks) =>
        [.. tasks.AsParallel().AsOrdered().Select(HasResult)];

    private TaskForecast Estimate(PlannedTask task, bool hasResult) =>
        task.Recipe.Simulation is not null ? OfSimulation(task, hasResult)
        : hasResult ? new(true)
        : task.Kind.Measures ? OfMeasurement(task)
        : task.Kind == PluginKind.Plotter ? new(false, FigureSeconds, FigureBytes)
        : new(false, FitSeconds, FitBytes);

    private TaskForecast OfSimulation(PlannedTask task, bool hasResult)
    {
        var chain = store.Chain(task.ChainKey);
        if (hasResult && store.Load(task.Key, _ => { }) is { } stored)
        {
            var needed = Math.Max(stored.SampleCount ?? 0, task.SamplesForShots);
            if (chain.LooksComplete(needed, store.WrittenAt(task.Key)))
            {
                return new(true);
            }
        }

        var cost = task.Recipe.Simulation!.Cost;
        var (isWarm, count, _) = chain.Survey();
        var missing = Math.Max(0, task.MostSamples - count);
        var startBytes = isWarm ? 0 : SegmentFile.ExpectedBytes(cost.Modes, files: 1, samples: 0, fields: 0);
        double BytesWith(Keep keep) =>
            startBytes + ChainWriter.ExpectedBytes(keep, cost.Modes, task.MostSamples, missing);

        var samplingSeconds = missing * cost.SecondsPerSample;
        Keeping = new(
            Keeping.SampleBytes + BytesWith(Keep.Samples),
            Keeping.CheckpointBytes + BytesWith(task.Keeps(settings with { Keep = Keep.Checkpoints })),
            Keeping.ReplaySeconds + samplingSeconds
        );
        return new(false, (isWarm ? 0 : cost.WarmUpSeconds) + samplingSeconds, BytesWith(task.Keeps(settings)), count);
    }

    private TaskForecast OfMeasurement(PlannedTask task)
    {
        // The observables of a source share one pass, so the first pays for reading it.
        var readsSource = readSources.Add(task.Inputs[0]) || task.Kind != PluginKind.Observable;
        var (seconds, replayed) = (MeasuringSeconds(task, readsSource), 0);
        var simulations = readsSource ? task.SimulationsRead.ToList() : [];
        foreach (var simulation in simulations)
        {
            var samples = SamplesToReplay(simulation, (double)settings.SampleMemory / simulations.Count);
            seconds += samples * simulation.Recipe.Simulation!.Cost.SecondsPerSample;
            replayed += samples;
        }

        return new(false, seconds, MeasurementBytes) { ReplayedSamples = replayed };
    }

    /// <summary>
    /// Fields that an earlier run dropped are replayed once, and those beyond the memory for every pass.
    /// </summary>
    private int SamplesToReplay(PlannedTask simulation, double memory)
    {
        var (_, simulated, dropped) = store.Chain(simulation.ChainKey).Survey();
        dropped = Math.Min(dropped, simulation.MostSamples);
        var dropsNew = !forecasts[simulation].IsStored && simulation.Keeps(settings) == Keep.Checkpoints;
        var fresh = dropsNew ? Math.Max(0, simulation.MostSamples - simulated) : 0;
        var room = (int)Math.Min(int.MaxValue, memory / StoredSample.BytesOf(simulation.Recipe.Simulation!.Cost.Modes));
        return replayedSimulations.Add(simulation)
            ? dropped + Math.Max(0, fresh - room)
            : Math.Max(0, dropped + fresh - room);
    }
}
