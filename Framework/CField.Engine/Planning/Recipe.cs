using System.Text.Json.Nodes;

namespace CField.Engine.Planning;

/// <summary>What a simulation expects to make.</summary>
/// <remarks>The cost is found on demand: it takes timing the machine, which a stored run can do without.</remarks>
internal sealed class SimulationPlan(int samples, double interval, Func<SimulationCost> estimate)
{
    private readonly Lazy<SimulationCost> cost = new(estimate);

    public int Samples { get; } = samples;

    public double Interval { get; } = interval;

    /// <exception cref="InputException">The plugin finds its options wrong.</exception>
    public SimulationCost Cost => cost.Value;
}

/// <summary>
/// All that a step's result depends on, apart from its inputs. Sweep points that set the step alike share one.
/// </summary>
internal sealed class Recipe : IDisposable
{
    private readonly IdleContext owner = new();

    private Recipe(BoundPlugin plugin, Node step, BoundPlugin? renderer, int? seed)
    {
        Plugin = plugin;
        Kind = plugin.Info.Kind;
        Renderer = renderer;
        X = Kind == PluginKind.Fitter && step["x"] is { IsScalar: true } x ? x.Text : null;
        Y = Kind == PluginKind.Fitter && step["y"] is { IsScalar: true } y ? y.Text : null;
        KeepsSeries = Kind == PluginKind.Observable && step["series"]?.Text == "true";
        var keep = plugin.Info.StepKeys.Contains("keep") ? step["keep"]?.Text : null;
        Keep = Enum.TryParse<Keep>(keep, ignoreCase: true, out var choice) ? choice : Keep.Samples;
        Seed = seed;

        // Building it runs the plugin's own checks.
        var instance = plugin.Build<object>(owner);
        Adviser = instance is IPreviewable or IInputCheck or IModelCheck ? instance : null;
        RelativeCost = instance switch
        {
            IObservable observable => observable.RelativeCost,
            ITimeObservable observable => observable.RelativeCost,
            ISampleSource source => source.RelativeCost,
            _ => 0,
        };
        FittedNames = (instance as IFitter)
            ?.Parameters.SelectMany(label => new[] { label.Name, label.Heading })
            .ToList();
        InputStretches = Math.Max(1, (instance as ISampleSource)?.InputStretches ?? 1);
        Simulation = instance is ISimulation simulation
            ? new(simulation.Samples, simulation.Interval, () => CostOf(plugin.Build<ISimulation>))
            : null;
        Code = string.Join(", ", Plugins.Select(info => $"{info.Name} {info.Identity}"));
        Settings = Describe(withExtent: true).ToJsonString(Node.Compact);
        Hash = Hashes.OfText($"{Code}\n{Settings}");
        ChainHash = Simulation is null ? Hashes.OfText(Settings) : HashOfChain(Simulation);
    }

    public BoundPlugin Plugin { get; }

    /// <summary>What draws a plotter's figure. Its version is part of every stored figure's key.</summary>
    public BoundPlugin? Renderer { get; }

    /// <summary>The plugin's kind, except that the shots of an experiment are simulations.</summary>
    public PluginKind Kind { get; private set; }

    /// <summary>An instance of a plugin that previews or checks its step. Only the planner uses it.</summary>
    public object? Adviser { get; }

    /// <summary>The plugins that the options name, alone or in a list, built on demand.</summary>
    public IEnumerable<object> Methods =>
        Plugin
            .Values.SelectMany(option => option.Value is BoundList list ? list.Items : [option.Value])
            .OfType<BoundPlugin>()
            .Select(method => method.Build<object>(owner));

    public IEnumerable<PluginInfo> Plugins => Plugin.Plugins.Concat(Renderer?.Plugins ?? []);

    public string? X { get; }

    public string? Y { get; }

    /// <summary>The names of a fitter's parameters.</summary>
    public IReadOnlyList<string>? FittedNames { get; }

    public bool KeepsSeries { get; }

    /// <summary>What the step asks its simulations to store. It is in no key.</summary>
    public Keep Keep { get; }

    /// <summary>Null if nothing in the step is random.</summary>
    public int? Seed { get; }

    public double RelativeCost { get; }

    /// <summary>See <see cref="ISampleSource.InputStretches"/>.</summary>
    public int InputStretches { get; }

    public SimulationPlan? Simulation { get; private set; }

    /// <summary>The resolved options, as JSON.</summary>
    public string Settings { get; }

    /// <summary>The same with the added options that have their default, for the record of a run.</summary>
    public string AllSettings => field ??= Describe(withExtent: true, everyOption: true).ToJsonString(Node.Compact);

    /// <summary>Each plugin with its results version or hash.</summary>
    public string Code { get; }

    public string Hash { get; }

    /// <summary>The hash of the settings that decide a chain of samples, however long it runs.</summary>
    public string ChainHash { get; private set; }

    /// <summary>Checks a step whose parameters are filled in. Null if it has a mistake.</summary>
    public static Recipe? Bind(Node step, Node defaultSeed, OptionBinder binder, Problems problems)
    {
        // "use" may hold a plugin with options of its own, when it is a swept parameter.
        step = step["use"] is { Kind: NodeKind.Object } used
            ? used.Members.Aggregate(step, (merged, member) => merged.With(member.Key, member.Value))
            : step;
        if (
            binder.Find(step["use"]!, null) is not { } info
            || binder.Bind(info, step, [.. PluginKind.CommonKeys, .. info.StepKeys]) is not { } plugin
        )
        {
            return null;
        }

        var before = problems.Count;
        var renderer =
            info.Kind == PluginKind.Plotter
                ? binder.Bind(new(NodeKind.String, step.Place, "png"), typeof(IFigureRenderer))
                : null;
        var seed = Read(step["seed"] ?? defaultSeed, "seed", typeof(int), problems) as int?;
        foreach (var key in info.StepKeys.Where(key => step[key] is { Kind: not NodeKind.Null }))
        {
            var type =
                key == "series" ? typeof(bool)
                : key == "keep" ? typeof(Keep)
                : typeof(string);
            _ = Read(step[key]!, key, type, problems);
        }

        try
        {
            var isRandom =
                info.Kind == PluginKind.Simulation
                || info.Kind == PluginKind.Experiment
                || plugin.Plugins.Any(part => part.Declaration.UsesSeed);
            return problems.Count > before ? null : new(plugin, step, renderer, isRandom ? seed : null);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            problems.Add(
                error is InputException input ? plugin.PlaceOf(input) : step.Place,
                $"'{info.Name}': {error.Message}"
            );
            return null;
        }
    }

    /// <summary>A new instance of the plugin, which lasts until the recipe is disposed of.</summary>
    public T BuildToAsk<T>() => Plugin.Build<T>(owner);

    /// <summary>Disposes of all instances that the recipe has built so far.</summary>
    public void Dispose() => owner.Dispose();

    /// <summary>Asks a new instance of one of this step's simulations for its cost.</summary>
    public SimulationCost CostOf(Func<PluginOwner, ISimulation> build)
    {
        try
        {
            using var context = new IdleContext();
            return build(context).Cost();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            var place = error is InputException input ? Plugin.PlaceOf(input) : Plugin.Node.Place;
            throw Problems.Of(place, $"'{Plugin.Info.Name}': {error.Message}");
        }
    }

    /// <summary>The recipe that all shots of an experiment share.</summary>
    public Recipe ForShots(SimulationPlan plan)
    {
        var shot = (Recipe)MemberwiseClone();
        (shot.Kind, shot.Simulation, shot.ChainHash) = (PluginKind.Simulation, plan, HashOfChain(plan));
        return shot;
    }

    private static object? Read(Node node, string key, Type type, Problems problems)
    {
        try
        {
            return ScalarReader.Read(node, type, new("") { Min = 0 });
        }
        catch (FormatException error)
        {
            problems.Add(node.Place, $"'{key}' {error.Message}");
            return null;
        }
    }

    private string HashOfChain(SimulationPlan plan) =>
        Hashes.OfText($"{Describe(withExtent: false).ToJsonString(Node.Compact)}\n{Amount.Format(plan.Interval)}");

    private JsonObject Describe(bool withExtent, bool everyOption = false)
    {
        var settings = OptionText.ToJson(Plugin, withExtent, everyOption);
        (string, JsonNode?)[] stepKeys = [("x", X), ("y", Y), ("series", KeepsSeries ? true : null), ("seed", Seed)];
        foreach (var (key, value) in stepKeys)
        {
            if (value is not null)
            {
                settings[key] = value;
            }
        }

        return settings;
    }
}
