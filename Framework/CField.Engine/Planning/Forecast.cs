namespace CField.Engine.Planning;

/// <summary>What is left to do for one task: seconds on one core, and bytes in the store.</summary>
internal sealed record TaskForecast(bool IsStored, double Seconds = 0, double Bytes = 0, int StoredSamples = 0);

/// <summary>Compares a plan with the store, and estimates the cost of what is missing.</summary>
internal sealed class Forecast
{
    // Typical costs of the steps that declare none.
    private const double StartSeconds = 1.5,
        FitSeconds = 0.02,
        FigureSeconds = 0.25,
        FileBytesPerSecond = 3e7;
    private const double FitBytes = 7e4,
        FigureBytes = 9e4,
        MeasurementBytes = 9e4;

    private readonly Dictionary<PlannedTask, TaskForecast> forecasts = [];

    public Forecast(Plan plan, ResultStore store)
    {
        var read = new HashSet<PlannedTask>();
        foreach (var step in plan.Steps)
        {
            // Keys and looks at the store are most of the time that a large sweep takes to plan.
            var stored = step.WithShots.AsParallel().AsOrdered().Select(task => store.Has(task.Key)).ToList();
            foreach (var (task, isStored) in step.WithShots.Zip(stored))
            {
                forecasts[task] =
                    task.Recipe.Simulation is { } simulation ? OfSimulation(task, simulation, store, isStored)
                    : isStored ? new(true)
                    : task.Kind.Measures
                        ? new(false, MeasuringSeconds(task, readsSource: read.Add(task.Inputs[0])), MeasurementBytes)
                    : task.Kind == PluginKind.Plotter ? new(false, FigureSeconds, FigureBytes)
                    : new(false, FitSeconds, FitBytes);
            }
        }
    }

    public double Bytes => forecasts.Values.Sum(forecast => forecast.Bytes);

    public double CoreSeconds => forecasts.Values.Sum(forecast => forecast.Seconds);

    public bool IsAllStored => forecasts.Values.All(forecast => forecast.IsStored);

    public TaskForecast this[PlannedTask task] => forecasts[task];

    /// <summary>
    /// The wall time: the work shared out, but no less than the longest simulation, which gains little from more threads.
    /// </summary>
    public double Seconds(int threads) =>
        StartSeconds
        + Math.Max(
            CoreSeconds / Math.Min(threads, Environment.ProcessorCount),
            forecasts
                .Where(pair => pair.Key.Kind == PluginKind.Simulation)
                .Select(pair => pair.Value.Seconds)
                .DefaultIfEmpty()
                .Max()
        );

    private static TaskForecast OfSimulation(
        PlannedTask task,
        SimulationPlan simulation,
        ResultStore store,
        bool hasResult
    )
    {
        var chain = store.Chain(task.ChainKey);
        if (
            hasResult
            && store.Load(task.Key, _ => { }) is { } stored
            && chain.LooksComplete(
                Math.Max(stored.Result.SampleCount ?? 0, task.SamplesForShots),
                store.WrittenAt(task.Key)
            )
        )
        {
            return new(true);
        }

        var (isWarm, count) = chain.Survey();
        var missing = Math.Max(0, Math.Max(simulation.Samples, task.SamplesForShots) - count);
        return new(
            false,
            (isWarm ? 0 : simulation.Cost.WarmUpSeconds) + missing * simulation.Cost.SecondsPerSample,
            SegmentFile.ExpectedBytes(simulation.Cost.Modes, missing, withStart: !isWarm),
            count
        );
    }

    private static double MeasuringSeconds(PlannedTask observable, bool readsSource)
    {
        var cost = observable.Recipe.RelativeCost;
        var source = observable.Inputs[0];
        for (; source.Preview.Cost is null && source.Inputs.Count > 0; source = source.Inputs[0])
        {
            cost += readsSource ? source.Recipe.RelativeCost : 0;
        }

        return source.Preview is { Samples: { } samples, Cost: { } simulated }
            ? samples * simulated.SecondsPerEvaluation * cost
            : source
                .Recipe.Plugin.Parts.OfType<BoundFiles>()
                .SelectMany(files => files.Files.Paths)
                .Sum(path => new FileInfo(path).Length) / FileBytesPerSecond;
    }
}
