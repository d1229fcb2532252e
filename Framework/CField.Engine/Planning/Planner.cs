namespace CField.Engine.Planning;

/// <summary>Checks a whole workflow and expands it into tasks.</summary>
internal sealed class Planner
{
    private readonly Workflow workflow;
    private readonly SweepPoints sweep;
    private readonly OptionBinder binder;
    private readonly DerivedParameters derived;
    private readonly Dictionary<StepDefinition, PlannedStep> planned = [];

    private Planner(Workflow workflow, PluginCatalog catalog)
    {
        this.workflow = workflow;
        TextParameters.Mark(workflow, catalog);
        sweep = new(workflow, workflow.ReadAsText);
        binder = new(catalog, workflow.Problems);
        derived = new(workflow, () => catalog.Build<ICalculator>("arithmetic"));
    }

    /// <exception cref="InputException">Every mistake in the workflow.</exception>
    public static Plan Plan(Workflow workflow, PluginCatalog catalog)
    {
        var planner = new Planner(workflow, catalog);
        var steps = StepDefinition.InOrder(workflow).ConvertAll(step => planner.planned[step] = planner.Expand(step));
        workflow.Problems.ThrowIfAny();
        var isReport = steps.ToLookup(step => step.Tasks is [var task, ..] && task.Kind == PluginKind.Report);
        var plan = new Plan(
            workflow,
            planner.sweep,
            [.. isReport[false]],
            [.. isReport[true].Select(step => step.Tasks[0])],
            planner.binder.Files
        )
        {
            Output = new(catalog, planner.binder),
        };
        plan.DisposePlugins();
        foreach (var file in plan.Files.Found.Values)
        {
            file.SetAside();
        }

        return plan;
    }

    private PlannedStep Expand(StepDefinition step)
    {
        var inputs = step.Inputs.ConvertAll(input => planned[input]);
        var points = ActivePoints(step, inputs);

        // A step that runs nowhere is still checked, unless it waits for a value.
        var isWaiting =
            points.Count == 0
            && step.References.Any(use => workflow.IsFitted(use.Name) || ValueOf(use.Name, 0)?.Kind == NodeKind.Null);
        var firstRecipe = isWaiting ? null : Bind(step, points.FirstOrDefault());
        var isReport = firstRecipe?.Kind == PluginKind.Report;
        var ownAxes = OwnAxes(step, isRandom: firstRecipe?.Seed is not null);
        var inheritedAxes = inputs.SelectMany(input => input.Axes).Where(axis => !step.Gathers(sweep.Names[axis]));
        List<int> axes = isReport ? [] : [.. inheritedAxes.Union(ownAxes).Order()];

        // Points that agree on the step's own axes share a recipe. Those that agree on all its axes share a task.
        var sameRecipe = sweep.Representatives(ownAxes);
        var sameTask = sweep.Representatives(axes);
        var recipes = new Dictionary<int, Recipe?> { [sameRecipe[points.FirstOrDefault()]] = firstRecipe };
        Recipe? RecipeAt(int point)
        {
            if (!recipes.TryGetValue(sameRecipe[point], out var recipe))
            {
                recipe = recipes[sameRecipe[point]] = Bind(step, point);
            }

            return recipe;
        }

        var tasks = new List<PlannedTask>();
        var atPoint = new PlannedTask?[sweep.Points.Count];
        foreach (var served in (isReport ? [0] : points).GroupBy(point => sameTask[point]))
        {
            if (step.IsSound && RecipeAt(served.First()) is { } recipe)
            {
                var task = NewTask(step, recipe, axes, [.. served], inputs);
                tasks.Add(task);
                served.ToList().ForEach(point => atPoint[point] = task);
            }
        }

        var mistake =
            firstRecipe is not null && step.IsSound ? InputRules.Mistake(step, firstRecipe.Plugin.Info, inputs) : null;
        if (mistake is null)
        {
            tasks.ForEach(task => Previews.Complete(task, workflow));
            step.KnownNames = DeclaredNames.Of(step, tasks, sweep.Names);
        }
        else
        {
            workflow.Problems.Add((step.Node["of"] ?? step.Node).Place, $"step '{step.Name}' {mistake}");
        }

        return new(step, axes, tasks, atPoint)
        {
            ServesFit = axes.Exists(axis => workflow.IsFitted(sweep.Names[axis])),
        };
    }

    /// <summary>The sweep points that meet the step's "where", and at which one of its inputs runs.</summary>
    private List<int> ActivePoints(StepDefinition step, List<PlannedStep> inputs) =>
        [
            .. Enumerable
                .Range(0, sweep.Points.Count)
                .Where(WhereClause.Of(step, workflow, sweep))
                .Where(point =>
                    step.References.All(use =>
                        !workflow.IsFitted(use.Name) || ValueOf(use.Name, point)!.Text != Workflow.Fitted
                    )
                )
                .Where(point => inputs.Count == 0 || inputs.Exists(input => input.AtPoint[point] is not null)),
        ];

    /// <summary>The swept parameters that the step's own options depend on.</summary>
    private List<int> OwnAxes(StepDefinition step, bool isRandom)
    {
        var parameters = step.References.Select(reference => reference.Name);
        if (isRandom && step.Node["seed"] is null)
        {
            parameters = parameters.Append(Workflow.SeedParameter);
        }

        return [.. parameters.Select(sweep.AxisOf).Where(axis => axis >= 0).Distinct()];
    }

    private PlannedTask NewTask(
        StepDefinition step,
        Recipe recipe,
        List<int> axes,
        int[] points,
        List<PlannedStep> inputs
    )
    {
        var task = new PlannedTask(step, recipe, [.. axes.Select(axis => sweep.At(points[0], axis).Coordinate)]);
        var inputTasks = inputs.SelectMany(input => points.Select(point => input.AtPoint[point]));
        task.Inputs.AddRange(inputTasks.OfType<PlannedTask>().Distinct());
        return task;
    }

    private Node? ValueOf(string parameter, int point) =>
        derived.ValueOf(parameter, name =>
            sweep.AxisOf(name) is >= 0 and var axis
                ? sweep.At(point, axis).Node
                : workflow.Parameters.GetValueOrDefault(name)
        );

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
                _ when workflow.Formulas.Contains(node) => InFormula(node),
                _ when Workflow.ReferenceIn(node) is { } name && Parameter(name) is { } value => value
                    .Walk()
                    .Any(workflow.Formulas.Contains)
                    ? value.MapScalars(InFormula)
                    : value,
                _ => node,
            };

        Node? Parameter(string name) => name == Workflow.SeedParameter ? seed : ValueOf(name, point);

        Node InFormula(Node node) => workflow.Formulas.Contains(node) ? workflow.Formulas.Fill(node, Parameter) : node;

        // In { "use": "$integrator", … } the parameter may hold options of its own, to which these are added.
        static Node Flatten(Node node) =>
            node["use"] is { Kind: NodeKind.Object or NodeKind.Null } inner
                ? Node.Merge(inner, node.Without(["use"]))
                : node;
    }
}
