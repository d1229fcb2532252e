using System.Globalization;

namespace CField.Engine.Planning;

/// <summary>One step at one combination of the swept parameters that it depends on.</summary>
internal sealed class PlannedTask(StepDefinition step, Recipe recipe, IReadOnlyList<Coordinate> point)
{
    public StepDefinition Step { get; } = step;

    public Recipe Recipe { get; } = recipe;

    public IReadOnlyList<Coordinate> Point { get; } = point;

    /// <summary>In the order of <c>of</c>, and then of the sweep.</summary>
    public List<PlannedTask> Inputs { get; } = [];

    public PluginKind Kind => Recipe.Kind;

    /// <summary>Whether it goes ahead with those inputs that did not fail.</summary>
    public bool ToleratesGaps => Step.Over.Count > 0 || Kind == PluginKind.Plotter;

    /// <summary>The result's key when no input fails.</summary>
    public string Key => field ??= KeyFor(Inputs.Select(input => (input, input.Key)));

    /// <summary>The key of a simulation's samples.</summary>
    public string ChainKey =>
        field ??= Hashes.OfText(
            string.Join('\n', Inputs.Select(input => input.Key).Prepend(Recipe.ChainHash).Prepend(Recipe.Code))
        );

    /// <summary>Leaves code out, so that editing a plugin does not change the random numbers.</summary>
    public ulong Seed =>
        ulong.Parse(
            Hashes.OfText(
                string.Join(
                    '\n',
                    Inputs.Select(input => input.Seed).Select(seed => $"{seed}").Prepend(Recipe.ChainHash)
                )
            )[..16],
            NumberStyles.HexNumber,
            CultureInfo.InvariantCulture
        );

    public string PointText => field ??= string.Join(", ", Point.Select(axis => $"{axis.Label.Name} = {axis.Text}"));

    public string Title => Point.Count == 0 ? Step.Name : $"{Step.Name} ({PointText})";

    public string KeyFor(IEnumerable<(PlannedTask Task, string Key)> inputs)
    {
        // Names and sweep points can reach a result only through legends, captions and values looked up by name.
        var seesNames = Kind == PluginKind.Step || ToleratesGaps;
        var lines = inputs.Select(input => seesNames ? $"{input.Key} {input.Task.Title}" : input.Key);
        return Hashes.OfText(string.Join('\n', lines.Prepend(Recipe.Hash).Prepend($"{ResultStore.Semantics}")));
    }
}

/// <summary>A step with its tasks. <paramref name="AtPoint"/> gives the task that serves each sweep point, or null.</summary>
internal sealed record PlannedStep(
    StepDefinition Definition,
    IReadOnlyList<int> Axes,
    IReadOnlyList<PlannedTask> Tasks,
    PlannedTask?[] AtPoint
)
{
    public string Name => Definition.Name;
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
    /// <summary>Each task after its inputs.</summary>
    public IEnumerable<PlannedTask> Tasks => Steps.SelectMany(step => step.Tasks);

    public IEnumerable<PluginInfo> Plugins =>
        Tasks.Concat(Reports).Select(task => task.Recipe).Distinct().SelectMany(recipe => recipe.Plugins).Distinct();
}
