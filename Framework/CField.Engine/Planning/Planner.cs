namespace CField.Engine.Planning;

/// <summary>Checks a whole workflow and expands it into tasks.</summary>
internal sealed class Planner
{
    private readonly Workflow workflow;
    private readonly SweepPoints sweep;
    private readonly OptionBinder binder;
    private readonly Dictionary<StepDefinition, PlannedStep> planned = [];

    private Planner(Workflow workflow, PluginCatalog catalog)
    {
        this.workflow = workflow;
        sweep = new(workflow);
        binder = new(catalog, workflow.Problems);
    }

    /// <exception cref="InputException">Every mistake in the workflow.</exception>
    public static Plan Plan(Workflow workflow, PluginCatalog catalog)
    {
        var planner = new Planner(workflow, catalog);
        var steps = StepDefinition.InOrder(workflow).ConvertAll(step => planner.planned[step] = planner.Expand(step));
        workflow.Problems.ThrowIfAny();
        var isReport = steps.ToLookup(step => step.Tasks is [var task, ..] && task.Kind == PluginKind.Report);
        return new(
            workflow,
            planner.sweep,
            [.. isReport[false]],
            [.. isReport[true].Select(step => step.Tasks[0])],
            planner.binder.Files
        )
        {
            Output = new(catalog, planner.binder),
        };
    }

    private PlannedStep Expand(StepDefinition step)
    {
        var inputs = step.Inputs.ConvertAll(input => planned[input]);
        var ownAxes = step
            .References.Select(reference => sweep.AxisOf(Workflow.ReferenceIn(reference)))
            .Where(axis => axis >= 0)
            .Distinct()
            .ToList();
        var active = Enumerable
            .Range(0, sweep.Points.Count)
            .Where(WhereClause.Of(step, workflow, sweep))
            .Where(point => inputs.Count == 0 || inputs.Exists(input => input.AtPoint[point] is not null))
            .ToList();

        // A step that runs nowhere is still checked.
        var first = Bind(step, active.FirstOrDefault());
        if (
            first?.Seed is not null
            && step.Node["seed"] is null
            && sweep.AxisOf(Workflow.SeedParameter) is >= 0 and var seedAxis
        )
        {
            ownAxes.Add(seedAxis);
        }

        List<int> axes =
            first?.Kind == PluginKind.Report
                ? []
                :
                [
                    .. inputs
                        .SelectMany(input => input.Axes)
                        .Where(axis => !step.Gathers(sweep.Names[axis]))
                        .Union(ownAxes)
                        .Order(),
                ];
        var (sameRecipe, sameTask) = (sweep.Representatives(ownAxes), sweep.Representatives(axes));
        var recipes = new Dictionary<int, Recipe?> { [sameRecipe[active.FirstOrDefault()]] = first };
        var atPoint = new PlannedTask?[sweep.Points.Count];
        var tasks = new List<PlannedTask>();
        foreach (
            var points in (first?.Kind == PluginKind.Report ? [0] : active)
                .GroupBy(point => sameTask[point])
                .Where(_ => step.IsSound)
        )
        {
            var point = points.First();
            if (
                (
                    recipes.TryGetValue(sameRecipe[point], out var known)
                        ? known
                        : recipes[sameRecipe[point]] = Bind(step, point)
                )
                is not { } recipe
            )
            {
                continue;
            }

            var task = new PlannedTask(step, recipe, [.. axes.Select(axis => sweep.At(point, axis).Coordinate)]);
            task.Inputs.AddRange(
                inputs
                    .SelectMany(input => points.Select(member => input.AtPoint[member]))
                    .OfType<PlannedTask>()
                    .Distinct()
            );
            tasks.Add(task);
            foreach (var member in points)
            {
                atPoint[member] = task;
            }
        }

        if (first is not null && step.IsSound && InputRules.Mistake(step, first.Kind, inputs) is { } mistake)
        {
            workflow.Problems.Add((step.Node["of"] ?? step.Node).Place, $"step '{step.Name}' {mistake}");
        }
        else
        {
            tasks.ForEach(task => Previews.Complete(task, workflow.Problems));
        }

        return new(step, axes, tasks, atPoint);
    }

    private Node? ValueOf(string parameter, int point) =>
        sweep.AxisOf(parameter) is >= 0 and var axis
            ? sweep.At(point, axis).Node
            : workflow.Parameters.GetValueOrDefault(parameter);

    private Recipe? Bind(StepDefinition step, int point)
    {
        var seed = ValueOf(Workflow.SeedParameter, point) ?? new(NodeKind.Number, step.Node.Place, "1");
        var filled = Node.Object(
            step.Node.Place,
            step.Node.Members.Select(member => KeyValuePair.Create(member.Key, Fill(member.Value)))
        );
        return Recipe.Bind(filled, seed, binder, workflow.Problems);

        Node Fill(Node node) =>
            node.Kind switch
            {
                NodeKind.List => Node.List(node.Place, node.Items.Select(Fill)),
                NodeKind.Object => Flatten(
                    Node.Object(
                        node.Place,
                        node.Members.Select(member => KeyValuePair.Create(member.Key, Fill(member.Value)))
                    )
                ),
                _ => Workflow.ReferenceIn(node) is { } name
                    ? (name == Workflow.SeedParameter ? seed : ValueOf(name, point) ?? node)
                    : node,
            };

        // In { "use": "$integrator", … } the parameter may hold options of its own, to which these are added.
        static Node Flatten(Node node) =>
            node["use"] is { Kind: NodeKind.Object or NodeKind.Null } inner
                ? Node.Merge(inner, node.Without(["use"]))
                : node;
    }
}
