namespace CField.Engine.Output;

/// <summary>What a report says of how its numbers were made: the parameters, then the options that steps state for themselves.</summary>
internal static class ParameterList
{
    private const int MostValuesListed = 24;

    private static readonly string[] Wiring =
    [
        .. PluginKind.CommonKeys.Except([Workflow.SeedParameter]),
        .. PluginKind.Fitter.StepKeys,
    ];

    public static List<KeyValuePair<string, string>> Of(Plan plan) =>
        [
            .. plan.Workflow.ParameterNames.Select(name => KeyValuePair.Create(name, ValuesOf(plan, name))),
            .. from step in plan.Steps
            where step.Tasks is [var task, ..] && task.Kind != PluginKind.Plotter
            from option in step.Definition.Node.Members
            where !Wiring.Contains(option.Key) && Workflow.ReferenceIn(option.Value) is null
            select KeyValuePair.Create($"{step.Name}.{option.Key}", option.Value.ToPlainText()),
        ];

    private static string ValuesOf(Plan plan, string name)
    {
        if (plan.Sweep.AxisOf(name) is not (>= 0 and var axis))
        {
            return plan.Workflow.Parameters.GetValueOrDefault(name)?.ToPlainText() ?? "1";
        }

        List<string> values = [.. plan.Sweep.ValuesOf(axis).Select(value => value.Coordinate.Text)];
        return values.Count <= MostValuesListed
            ? string.Join(", ", values)
            : $"{values.Count} values from {values[0]} to {values[^1]}";
    }
}
