namespace CField.Engine.Catalog;

/// <summary>
/// A contract, by the name that users know it under. Only some kinds can be a step; the others are named in options.
/// </summary>
internal sealed record PluginKind(Type Contract, string Name, bool IsStep, params string[] StepKeys)
{
    public static PluginKind Simulation { get; } = new(typeof(ISimulation), "simulation", true, "keep");

    public static PluginKind Experiment { get; } = new(typeof(IExperiment), "experiment", true, "keep");

    public static PluginKind Source { get; } = new(typeof(ISampleSource), "sample source", true);

    public static PluginKind Observable { get; } = new(typeof(IObservable), "observable", true, "series");

    public static PluginKind TimeObservable { get; } = new(typeof(ITimeObservable), "observable across time", true);

    public static PluginKind Fitter { get; } = new(typeof(IFitter), "fitter", true, "x", "y");

    public static PluginKind Step { get; } = new(typeof(IStep), "step", true);

    public static PluginKind Plotter { get; } = new(typeof(IPlotter), "plotter", true);

    public static PluginKind Report { get; } = new(typeof(IReportWriter), "report writer", true);

    public static IReadOnlyList<PluginKind> All { get; } =
    [
        Simulation,
        Experiment,
        Source,
        Observable,
        TimeObservable,
        Fitter,
        Step,
        Plotter,
        Report,
        new(typeof(IIntegrator), "integrator", false),
        new(typeof(IPotential), "potential", false),
        new(typeof(ITerm), "term", false),
        new(typeof(IAction), "action", false),
        new(typeof(IIRegionModel), "I-region model", false),
        new(typeof(ICutoffRule), "cutoff rule", false),
        new(typeof(IInitialState), "initial state", false),
        new(typeof(IFringeFitter), "fringe fitter", false),
        new(typeof(IDislocationDetector), "dislocation detector", false),
        new(typeof(IImporter), "importer", false),
        new(typeof(IFigureRenderer), "figure renderer", false),
        new(typeof(IFieldTransform), "field transform", false),
        new(typeof(ICalculator), "calculator", false),
        new(typeof(IExecutor), "executor", false),
    ];

    /// <summary>The keys that any step may have.</summary>
    public static IReadOnlyList<string> CommonKeys { get; } = ["use", "of", "over", "where", "seed"];

    /// <summary>The same, with those that are written out before a step is bound.</summary>
    public static IReadOnlyList<string> WrittenKeys { get; } = [.. CommonKeys, "like", "quiet", "vary"];

    public bool GivesSamples => this == Simulation || this == Experiment || this == Source;

    public bool Measures => this == Observable || this == TimeObservable;

    /// <summary>The name with its article.</summary>
    public string WithArticle => ("aeiouI".Contains(Name[0], StringComparison.Ordinal) ? "an " : "a ") + Name;

    public static PluginKind Of(Type contract) =>
        All.FirstOrDefault(kind => kind.Contract == contract) ?? new(contract, contract.Name, false);
}
