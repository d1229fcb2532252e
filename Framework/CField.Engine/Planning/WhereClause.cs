namespace CField.Engine.Planning;

/// <summary>
/// Reads a step's "where" as a test of sweep points. A value may match no point, as when a flag pins the sweep, but its
/// unit must fit.
/// </summary>
internal static class WhereClause
{
    public static Func<int, bool> Of(StepDefinition step, Workflow workflow, SweepPoints sweep)
    {
        var conditions = (step.Node["where"]?.Members ?? [])
            .Select(condition => Condition(condition.Key, condition.Value, workflow, sweep))
            .ToList();
        return point => conditions.TrueForAll(condition => condition(point));
    }

    private static Func<int, bool> Condition(string parameter, Node wanted, Workflow workflow, SweepPoints sweep)
    {
        if (wanted.Members is [("not", var excluded)])
        {
            var matches = Condition(parameter, excluded, workflow, sweep);
            return point => !matches(point);
        }

        var axis = sweep.AxisOf(parameter);
        List<SweptValue> present =
            axis >= 0 ? [.. sweep.ValuesOf(axis)]
            : workflow.Parameters.TryGetValue(parameter, out var only) ? [sweep.ValueOf(parameter, only)]
            : [];
        var allowed = wanted
            .OneOrMany.SelectMany(node => Resolve(node, workflow).OneOrMany)
            .Select(node => sweep.ValueOf(parameter, node))
            .ToList();
        if (present is [var example, ..] && present.TrueForAll(value => value.Coordinate.Number is not null))
        {
            bool HasKnownUnit(SweptValue value) =>
                value.Coordinate.Number is not null
                && present.Exists(other => other.Coordinate.Label == value.Coordinate.Label);

            foreach (var misfit in allowed.Where(value => value.Node.Kind != NodeKind.Null && !HasKnownUnit(value)))
            {
                workflow.Problems.Add(
                    misfit.Node.Place,
                    $"'{parameter}' has values like {example.Node}, which {misfit.Node} can never equal. Check "
                        + "its unit."
                );
            }
        }

        var identities = allowed.Select(value => value.Identity).ToHashSet();
        var holds = present.Exists(value => identities.Contains(value.Identity));
        return point => axis < 0 ? holds : identities.Contains(sweep.At(point, axis).Identity);
    }

    private static Node Resolve(Node node, Workflow workflow)
    {
        if (Workflow.ReferenceIn(node) is not { } name)
        {
            return node;
        }

        if (!workflow.SweptNames.Contains(name) && workflow.Parameters.TryGetValue(name, out var value))
        {
            return value;
        }

        workflow.Problems.AddLast(
            node.Place,
            "\"where\" needs a parameter with one value, "
                + $"and '{name}' is none.{Spelling.Suggest(name, workflow.Parameters.Keys.Except([name]))}"
        );
        return node;
    }
}
