namespace CField.Engine.Planning;

/// <summary>A step's place in the graph.</summary>
internal sealed class StepDefinition
{
    private const string Everything = "all";

    private StepDefinition(string name, Node node, Workflow workflow)
    {
        Name = name;
        Node = node;
        IsQuiet = StepCopies.IsQuiet(workflow.Steps[name]);
        References = workflow.ReferencesIn(node.Without(["of", "over", "where"]));
        Over =
        [
            .. node["over"]
                ?.OneOrMany.Where(item => item.Kind != NodeKind.Null)
                .Select(item => item.Text.TrimStart('$'))
                ?? [],
        ];
        var named = (node["over"]?.OneOrMany ?? [])
            .Where(item => item.Kind != NodeKind.Null && item.Text != Everything)
            .Select(item => (Name: item.Text.TrimStart('$'), item.Place))
            .Concat(node["where"]?.Members.Select(member => (member.Key, member.Value.Place)) ?? [])
            .Concat(References);
        foreach (var (parameter, place) in named.Where(use => !workflow.ParameterNames.Contains(use.Item1)))
        {
            IsSound = false;
            workflow.Problems.AddLast(
                place,
                $"there is no parameter '{parameter}'.{Spelling.Suggest(parameter, workflow.ParameterNames)}"
            );
        }

        if (node["where"] is { Kind: not (NodeKind.Object or NodeKind.Null) } where)
        {
            workflow.Problems.Add(
                where.Place,
                $"\"where\" must give values by parameter, as in {{ \"box\": \"100 um\" }}, not {where}."
            );
        }
    }

    public string Name { get; }

    public Node Node { get; }

    /// <summary>Whether it only serves a comparison, so that the report leaves out its warnings and notes.</summary>
    public bool IsQuiet { get; }

    public List<StepDefinition> Inputs { get; } = [];

    public IReadOnlyList<string> Over { get; }

    /// <summary>The names that it and the steps before it declare, once it is planned; null if any does not.</summary>
    public IReadOnlyCollection<string>? KnownNames { get; set; }

    /// <summary>False if a mistake in it has been reported already.</summary>
    public bool IsSound { get; private set; } = true;

    /// <summary>The parameters that its options name, as in <c>"$box"</c>.</summary>
    public IReadOnlyList<(string Name, Place Place)> References { get; }

    /// <summary>The workflow's steps, each after its inputs, and otherwise in written order.</summary>
    public static List<StepDefinition> InOrder(Workflow workflow)
    {
        var steps = workflow.StepsToRun.ToDictionary(
            step => step.Key,
            step => new StepDefinition(step.Key, step.Value, workflow)
        );
        var ordered = new List<StepDefinition>();
        var open = new List<string>();
        var byFileName = steps.Values.GroupBy(step => step.Name, StringComparer.OrdinalIgnoreCase);
        foreach (var twins in byFileName.Where(group => group.Count() > 1))
        {
            workflow.Problems.Add(
                twins.Last().Node.Place,
                $"the steps '{twins.First().Name}' and '{twins.Last().Name}' differ only in case, so their "
                    + "files would collide."
            );
        }

        foreach (var step in steps.Values)
        {
            Visit(step);
        }

        return ordered;

        void Visit(StepDefinition step)
        {
            if (ordered.Contains(step))
            {
                return;
            }

            open.Add(step.Name);
            var named = step.Node["of"]?.OneOrMany.Where(item => item.Kind != NodeKind.Null) ?? [];
            foreach (var name in named.DistinctBy(item => item.Text))
            {
                if (steps.TryGetValue(name.Text, out var input) && !open.Contains(name.Text))
                {
                    Visit(input);
                    step.Inputs.Add(input);
                    continue;
                }

                step.IsSound = false;
                var cycle = open.SkipWhile(other => other != name.Text).Append(name.Text);
                workflow.Problems.Add(
                    name.Place,
                    input is null
                        ? $"there is no step {name}.{Spelling.Suggest(name.Text, steps.Keys.Except([step.Name]))}"
                        : $"the steps form a cycle: {string.Join(" → ", cycle)}."
                );
            }

            _ = open.Remove(step.Name);
            ordered.Add(step);
        }
    }

    public bool Gathers(string parameter) => Over.Contains(parameter) || Over.Contains(Everything);
}
