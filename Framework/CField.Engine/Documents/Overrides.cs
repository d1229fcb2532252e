namespace CField.Engine.Documents;

/// <summary>Applies <c>--set</c> and <c>--sweep</c>. A name is a parameter, or a path such as <c>gas.integrator.tolerance</c>.</summary>
internal static class Overrides
{
    public static void Apply(Workflow workflow, IEnumerable<string> sets, IEnumerable<string> sweeps)
    {
        foreach (var (name, text, place) in Split("--sweep", sweeps, workflow.Problems))
        {
            IReadOnlyList<Node> values = JsonReader.ReadValue(text, place) is { Kind: NodeKind.List, Items.Count: > 0 } list
                ? list.Items
                : [.. text.Split(',', StringSplitOptions.TrimEntries).Select(value => JsonReader.ReadValue(value, place))];
            var parameter = name.Replace('.', '_');
            if (name == parameter ? IsParameter(workflow, name, place) : SetOption(workflow, name, new(NodeKind.String, place, "$" + parameter)))
            {
                workflow.Sweep.ForEach(grid => grid[parameter] = values);
            }
        }

        foreach (var (name, text, place) in Split("--set", sets, workflow.Problems))
        {
            if (name.Contains('.', StringComparison.Ordinal))
            {
                _ = SetOption(workflow, name, JsonReader.ReadValue(text, place));
            }
            else if (IsParameter(workflow, name, place))
            {
                workflow.Pin(name, JsonReader.ReadValue(text, place));
            }
        }
    }

    private static IEnumerable<(string Name, string Text, Place Place)> Split(string flag, IEnumerable<string> assignments, Problems problems)
    {
        foreach (var assignment in assignments)
        {
            if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } text])
            {
                yield return (name, text, new($"{flag} {name}"));
            }
            else
            {
                problems.Add(new($"{flag} {assignment}"), "expected NAME=VALUE, as in box=50um.");
            }
        }
    }

    private static bool IsParameter(Workflow workflow, string name, Place place)
    {
        var known = workflow.ParameterNames.Contains(name);
        if (!known)
        {
            workflow.Problems.Add(place, $"the workflow has no parameter '{name}'.{Spelling.Suggest(name, workflow.ParameterNames)} A step's option is set as STEP.OPTION.");
        }

        return known;
    }

    private static bool SetOption(Workflow workflow, string name, Node value)
    {
        var path = name.Split('.');
        if (!workflow.Steps.TryGetValue(path[0], out var step))
        {
            workflow.Problems.Add(value.Place, $"the workflow has no step '{path[0]}'.{Spelling.Suggest(path[0], workflow.Steps.Keys)}");
            return false;
        }

        workflow.Steps[path[0]] = Set(step, path[1..]);
        return true;

        // Setting an option of a plugin that was given by name alone turns "pgpe" into { "use": "pgpe", … }.
        Node Set(Node? node, string[] keys)
        {
            if (keys.Length == 0)
            {
                return value;
            }

            node = node is not null && Workflow.ReferenceIn(node) is { } parameter && !workflow.SweptNames.Contains(parameter) ? workflow.Parameters.GetValueOrDefault(parameter, node) : node;
            var parent = node?.Kind == NodeKind.Object ? node : Node.Object(value.Place, node is null or { Kind: NodeKind.Null } ? [] : [new("use", node)]);
            return parent.With(keys[0], Set(parent[keys[0]], keys[1..]));
        }
    }
}
