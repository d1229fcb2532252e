using System.Text.RegularExpressions;

namespace CField.Engine.Documents;

/// <summary>
/// Applies <c>--set</c> and <c>--sweep</c>. A name is a parameter, or a path such as <c>gas.integrator.tolerance</c>.
/// </summary>
internal static partial class Overrides
{
    public static void Apply(Workflow workflow, IEnumerable<string> sets, IEnumerable<string> sweeps)
    {
        foreach (var (name, text, place) in Split("--sweep", sweeps, workflow.Problems))
        {
            var values = SweptValues(text, place);

            // A swept option gets a parameter of its own, named STEP_OPTION.
            var plain = SoleParameter(workflow, name) ?? name;
            var parameter = plain.Replace('.', '_');
            var reference = new Node(NodeKind.String, place, "$" + parameter);
            var isKnown =
                plain == parameter ? IsParameter(workflow, plain, place) : SetOption(workflow, name, reference);
            if (isKnown)
            {
                workflow.Stated[parameter] = place;
                workflow.Sweep.ForEach(grid => grid[parameter] = values);
            }
        }

        foreach (var (name, text, place) in Split("--set", sets, workflow.Problems))
        {
            var plain = SoleParameter(workflow, name) ?? name;
            var value = JsonReader.ReadValue(text, place);
            if (plain.Contains('.', StringComparison.Ordinal))
            {
                _ = SetOption(workflow, name, value);
            }
            else if (IsParameter(workflow, plain, place))
            {
                workflow.Stated[plain] = place;
                workflow.Pin(plain, Node.Merge(workflow.Parameters.GetValueOrDefault(plain), value));
            }
        }
    }

    private static IReadOnlyList<Node> SweptValues(string text, Place place) =>
        JsonReader.ReadValue(text, place) is { Kind: NodeKind.List, Items.Count: > 0 } list
            ? list.Items
            : [.. OuterComma().Split(text).Select(value => JsonReader.ReadValue(value.Trim(), place))];

    // To set the one option that reads a parameter is to set that parameter, which keeps the results' labels true.
    private static string? SoleParameter(Workflow workflow, string name)
    {
        if (name.Split('.') is not [var step, _, ..] path)
        {
            return null;
        }

        var option = workflow.Steps.GetValueOrDefault(step);
        foreach (var key in path[1..])
        {
            option = option?[key];
        }

        var parameter = option is null ? null : Workflow.ReferenceIn(option);
        var isSole = parameter is not (null or Workflow.SeedParameter) && ParameterUse.Count(workflow, parameter) == 1;
        return isSole ? parameter : null;
    }

    private static IEnumerable<(string Name, string Text, Place Place)> Split(
        string flag,
        IEnumerable<string> assignments,
        Problems problems
    )
    {
        foreach (var assignment in assignments)
        {
            if (
                assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } text]
            )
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
            workflow.Problems.Add(
                place,
                $"the workflow has no parameter '{name}'.{Spelling.Suggest(name, workflow.ParameterNames)} "
                    + "A step's option is set as STEP.OPTION."
            );
        }

        return known;
    }

    private static bool SetOption(Workflow workflow, string name, Node value)
    {
        var path = name.Split('.');
        if (!workflow.Steps.TryGetValue(path[0], out var step))
        {
            workflow.Problems.Add(
                value.Place,
                $"the workflow has no step '{path[0]}'.{Spelling.Suggest(path[0], workflow.Steps.Keys)}"
            );
            return false;
        }

        workflow.Steps[path[0]] = Set(step, path[1..]);
        return true;

        Node Set(Node? node, string[] keys) =>
            keys is [var key, .. var rest]
                ? Node.OptionsOf(node, value.Place).With(key, Set(node?[key], rest))
                : Node.Merge(node, value);
    }

    // A comma that no bracket or brace encloses.
    [GeneratedRegex(@",(?![^\[{]*[\]}])")]
    private static partial Regex OuterComma();
}
