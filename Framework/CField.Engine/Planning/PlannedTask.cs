using System.Globalization;

namespace CField.Engine.Planning;

/// <summary>One shot of an experiment.</summary>
/// <param name="Index">Its number, from 0.</param>
/// <param name="FollowsChain">Whether it starts from a fixed place in its source's chain, however long that is.</param>
/// <param name="Correction">The <see cref="Preview.Correction"/> of its experiment.</param>
internal sealed record PlannedShot(int Index, bool FollowsChain, string? Correction);

/// <summary>One step at one combination of the swept parameters that it depends on.</summary>
internal sealed class PlannedTask(StepDefinition step, Recipe recipe, IReadOnlyList<Coordinate> point)
{
    public StepDefinition Step { get; } = step;

    public Recipe Recipe { get; } = recipe;

    public IReadOnlyList<Coordinate> Point { get; } = point;

    /// <summary>In the order of <c>of</c>, and then of the sweep. An experiment's shots follow its source.</summary>
    public List<PlannedTask> Inputs { get; } = [];

    public PluginKind Kind => Recipe.Kind;

    /// <summary>Set if this is a shot: a simulation that the planner adds for an experiment.</summary>
    public PlannedShot? Shot { get; init; }

    /// <summary>The shots, if this is an experiment.</summary>
    public IEnumerable<PlannedTask> Shots => Kind == PluginKind.Experiment ? Inputs.Skip(1) : [];

    /// <summary>The least number of samples that this simulation must store, for shots to start from.</summary>
    public int SamplesForShots { get; set; }

    /// <summary>The most samples that this simulation makes.</summary>
    public int MostSamples => Math.Max(Recipe.Simulation!.Samples, SamplesForShots);

    /// <summary>
    /// The simulations whose samples this task may read: directly, or through sources and experiments.
    /// </summary>
    public IEnumerable<PlannedTask> SimulationsRead => Inputs.SelectMany(input => input.SimulationsBehind);

    private IEnumerable<PlannedTask> SimulationsBehind =>
        Kind == PluginKind.Simulation ? [this]
        : Kind == PluginKind.Experiment ? Shots
        : Kind == PluginKind.Source ? SimulationsRead
        : [];

    /// <summary>
    /// The files that this task may read: its own, and those of the samples and methods that it inherits.
    /// </summary>
    private WatchedFile[] Files => field ??= [.. Recipe.Plugin.Files.Union(InheritedFiles)];

    private WatchedFile[] InheritedFiles => field ??= [.. Inputs.SelectMany(input => input.FilesPassedOn).Distinct()];

    private IEnumerable<WatchedFile> FilesPassedOn =>
        Kind.GivesSamples
            ? Files
            : Recipe
                .Plugin.Parts.OfType<BoundPlugin>()
                .Skip(1)
                .SelectMany(method => method.Files)
                .Concat(InheritedFiles);

    /// <summary>What the plugin itself foretells, if it does.</summary>
    public Preview? OwnPreview { get; set; }

    public Preview Preview =>
        (OwnPreview ?? new()) with
        {
            Step = Step.Name,
            Samples = Recipe.Simulation?.Samples ?? OwnPreview?.Samples,
            CostOnDemand = Recipe.Simulation is { } plan ? () => plan.Cost : OwnPreview?.CostOnDemand,
            Methods = Recipe.Methods,
            Names = Step.KnownNames,
        };

    /// <summary>Whether this is an observable that is measured at each time of a changing source.</summary>
    public bool IsMeasuredInTime => Kind == PluginKind.Observable && Inputs[0].OwnPreview is { Changes: true };

    /// <summary>Whether it goes ahead with those inputs that did not fail.</summary>
    public bool ToleratesGaps => Step.Over.Count > 0 || Kind == PluginKind.Plotter;

    /// <summary>The result's key when no input fails.</summary>
    public string Key => field ??= KeyFor(Inputs.Select(input => (input, input.Key)));

    /// <summary>The key of a simulation's samples.</summary>
    public string ChainKey =>
        field ??= Hashes.OfText(string.Join('\n', Inputs.Select(KeyOfStart).Prepend(ChainHash).Prepend(Code)));

    /// <summary>Leaves code out, so that editing a plugin does not change the random numbers.</summary>
    public ulong Seed
    {
        get
        {
            var lines = Inputs.Select(input => $"{input.Seed}").Prepend(ChainHash);
            var hash = Hashes.OfText(string.Join('\n', lines));
            return ulong.Parse(hash[..16], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        }
    }

    /// <summary>
    /// For a source that makes its samples from another's, as images are made from fields: that other.
    /// </summary>
    public PlannedTask? MadeFrom =>
        Kind == PluginKind.Source && Inputs.FindAll(input => input.Kind.GivesSamples) is [var only] ? only : null;

    public string PointText => field ??= string.Join(", ", Point.Select(axis => $"{axis.Label.Name} = {axis.Text}"));

    public string Title =>
        (Point.Count == 0 ? Step.Name : $"{Step.Name} ({PointText})") + (Shot is null ? "" : $", shot {Shot.Index}");

    /// <summary>See <see cref="Preview.Correction"/>. A shot has that of its experiment.</summary>
    private string? Correction => Shot?.Correction ?? OwnPreview?.Correction;

    private string Code => Correction is null ? Recipe.Code : $"{Recipe.Code}+{Correction}";

    private string ChainHash => Shot is null ? Recipe.ChainHash : $"{Recipe.ChainHash} shot {Shot.Index}";

    /// <summary>What this simulation leaves in the store. The host's setting wins over the step's.</summary>
    public Keep Keeps(HostSettings settings)
    {
        // On a cluster each shot is a job, and one later job measures them all. It would have to replay every one.
        var isMeasuredElsewhere = Shot is not null && settings.Executor != HostSettings.LocalExecutor;
        return isMeasuredElsewhere ? Keep.Samples : settings.Keep ?? Recipe.Keep;
    }

    /// <summary>
    /// Why its work must not be stored, if one of its files is not as the key says. Ask before the work, and again
    /// before storing any of it.
    /// </summary>
    public string? ChangeOfFiles() =>
        Array.Find(Files, file => !file.IsUnchanged()) is { } changed
            ? $"{changed.Path} was changed during the run, so nothing made from it since then is stored. "
                + "Run the same command again."
            : null;

    /// <summary>A new instance of the simulation that this task runs, which the context owns.</summary>
    public ISimulation BuildSimulation(PluginOwner context, IReadOnlyList<StepInput> inputs)
    {
        if (Shot is null)
        {
            return Recipe.Plugin.Build<ISimulation>(context);
        }

        var shot = Recipe.Plugin.Build<IExperiment>(context).Shot(Shot.Index, inputs[0], Inputs[0].Preview);
        context.Own(shot);
        return shot;
    }

    public string KeyFor(IEnumerable<(PlannedTask Task, string Key)> inputs)
    {
        if (Shot is not null)
        {
            // A shot is the same however many others there are.
            return Hashes.OfText($"{ResultStore.Semantics}\n{ChainKey}\n{Recipe.Simulation!.Samples}");
        }

        // Names and sweep points can reach a result only through legends, captions and values looked up by name.
        var seesNames = Kind == PluginKind.Step || ToleratesGaps;
        var lines = inputs.Select(input => seesNames ? $"{input.Key} {input.Task.Title}" : input.Key);
        lines = Correction is null ? lines : lines.Append(Correction);
        lines = IsMeasuredInTime ? lines.Append("at each time") : lines;
        if (Kind == PluginKind.Observable && Inputs[0].MadeFrom is not null)
        {
            // Release 1.0.0 stored these results as if they were independent of those from the source's own input.
            lines = lines.Append("correlated with its origin");
        }

        return Hashes.OfText(string.Join('\n', lines.Prepend(Recipe.Hash).Prepend($"{ResultStore.Semantics}")));
    }

    private string KeyOfStart(PlannedTask input) => Shot is { FollowsChain: true } ? input.ChainKey : input.Key;
}

/// <summary>
/// A step with its tasks. <paramref name="AtPoint"/> gives the task that serves each sweep point, or null.
/// </summary>
internal sealed record PlannedStep(
    StepDefinition Definition,
    IReadOnlyList<int> Axes,
    IReadOnlyList<PlannedTask> Tasks,
    PlannedTask?[] AtPoint
)
{
    public string Name => Definition.Name;

    /// <summary>
    /// Whether it runs at values that a fit has chosen. The fit then speaks for it in the summary and report.
    /// </summary>
    public bool ServesFit { get; init; }

    /// <summary>The tasks, each after its shots if it has any.</summary>
    public IReadOnlyList<PlannedTask> WithShots => field ??= [.. Tasks.SelectMany(task => task.Shots.Append(task))];
}

/// <summary>A checked workflow. Report steps stand apart, because they wait for everything.</summary>
internal sealed record Plan(
    Workflow Workflow,
    SweepPoints Sweep,
    IReadOnlyList<PlannedStep> Steps,
    IReadOnlyList<PlannedTask> Reports,
    InputFileFinder Files
)
{
    /// <summary>What draws the figures and the web page.</summary>
    public required OutputPlugins Output { get; init; }

    /// <summary>The axes of the sweep, without those whose values a fit has chosen.</summary>
    public IReadOnlyList<int> OwnAxes =>
        [.. Enumerable.Range(0, Sweep.Names.Count).Where(axis => !Workflow.IsFitted(Sweep.Names[axis]))];

    /// <summary>Each task after its inputs.</summary>
    public IEnumerable<PlannedTask> Tasks => Steps.SelectMany(step => step.WithShots);

    public IEnumerable<PluginInfo> Plugins => Recipes.SelectMany(recipe => recipe.Plugins).Distinct();

    private IEnumerable<Recipe> Recipes => Tasks.Concat(Reports).Select(task => task.Recipe).Distinct();

    /// <summary>Disposes of the plugins that were built so far only to be asked.</summary>
    public void DisposePlugins() => Recipes.ToList().ForEach(recipe => recipe.Dispose());
}
