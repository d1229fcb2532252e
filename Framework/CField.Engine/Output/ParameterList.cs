namespace CField.Engine.Output;

/// <summary>
/// What a report says of how its numbers were made: the parameters, then the options that steps state for themselves.
/// </summary>
internal static class ParameterList
{
    private const int MostValuesListed = 6;

    private static readonly string[] Wiring =
    [
        .. PluginKind.CommonKeys.Except([Workflow.SeedParameter]),
        .. PluginKind.Fitter.StepKeys,
        .. PluginKind.Simulation.StepKeys,
    ];

    public static List<KeyValuePair<string, string>> Of(Plan plan) =>
        [
            .. plan.Workflow.ParameterNames.Select(name => KeyValuePair.Create(name, ValuesOf(plan, name))),
            .. from step in plan.Steps
            where step.Tasks is [var task, ..] && task.Kind != PluginKind.Plotter
            from option in step.Definition.Node.Members
            where !Wiring.Contains(option.Key) && Workflow.ReferenceIn(option.Value) is null
            select KeyValuePair.Create($"{step.Name}.{option.Key}", Text(plan, option.Value)),
        ];

    /// <summary>An option's value, with those of the parameters that it names. A swept one goes by its name.</summary>
    private static string Text(Plan plan, Node value)
    {
        Node Filled(Node part)
        {
            if (Workflow.ReferenceIn(part) is not { } name)
            {
                return part;
            }

            var isSwept = plan.Sweep.AxisOf(name) >= 0;
            return isSwept
                ? new(NodeKind.String, part.Place, $"the swept {name}")
                : plan.Workflow.Parameters.GetValueOrDefault(name) ?? part;
        }

        var items = value.MapScalars(Filled).OneOrMany;
        return string.Join(items.All(item => item.IsScalar) ? ", " : "; ", items.Select(item => item.ToPlainText()));
    }

    private static string ValuesOf(Plan plan, string name)
    {
        if (plan.Workflow.IsFitted(name) || plan.Sweep.AxisOf(name) is not (>= 0 and var axis))
        {
            return plan.Workflow.Parameters.GetValueOrDefault(name)?.ToPlainText() ?? "1";
        }

        var values = plan.Sweep.ValuesOf(axis).Select(value => value.Coordinate).ToList();
        var areNumbers = values.TrueForAll(value => value.Number is not null && value.Label == values[0].Label);
        if (!areNumbers)
        {
            return string.Join("; ", values.Select(value => value.Text));
        }

        values = [.. values.OrderBy(value => value.Number)];
        return values.Count <= MostValuesListed
            ? PointRanges.List(values, ", ")
            : $"{PointRanges.List([values[0], values[^1]], " to ")} ({values.Count} values)";
    }
}
