namespace CField.Engine.Planning;

/// <summary>
/// The grids that a round of a run adds to its sweep, because a step such as a fit has asked for them.
/// </summary>
internal static class WantedPoints
{
    /// <summary>The grids that the plan lacks; none once all steps are content.</summary>
    public static List<OrderedDictionary<string, IReadOnlyList<Node>>> Of(
        Plan plan,
        Func<PlannedTask, StepResult?> resultOf
    )
    {
        var (workflow, sweep) = (plan.Workflow, plan.Sweep);
        List<OrderedDictionary<string, IReadOnlyList<Node>>> grids = [];
        foreach (var step in plan.Steps)
        {
            foreach (var task in step.Tasks.Where(task => task.Recipe.Plugin.Info.Declaration.AsksForPoints))
            {
                // The new points are this task's own in all else.
                var served = Enumerable
                    .Range(0, sweep.Points.Count)
                    .Where(point => step.AtPoint[point] == task)
                    .ToList();
                foreach (var wanted in resultOf(task)?.WantedPoints ?? [])
                {
                    var values = wanted.ToDictionary(
                        pair => pair.Key,
                        pair => ValueOf(pair.Key, pair.Value, task, workflow)
                    );
                    bool IsAt(int point) =>
                        values.All(pair =>
                            sweep.AxisOf(pair.Key) is >= 0 and var axis
                            && sweep.At(point, axis).Identity == sweep.ValueOf(pair.Key, pair.Value).Identity
                        );
                    if (!served.Exists(IsAt))
                    {
                        var others = sweep.Names.Select(
                            (name, axis) => KeyValuePair.Create(name, sweep.At(served[0], axis).Node)
                        );
                        grids.Add(
                            new(
                                values
                                    .UnionBy(others, pair => pair.Key)
                                    .Select(pair => KeyValuePair.Create(pair.Key, (IReadOnlyList<Node>)[pair.Value]))
                            )
                        );
                    }
                }
            }
        }

        return grids;
    }

    private static Node ValueOf(string parameter, string text, PlannedTask task, Workflow workflow) =>
        (workflow.IsFitted(parameter) || workflow.SweptNames.Contains(parameter)) && task.Step.Gathers(parameter)
            ? JsonReader.ReadValue(text, task.Step.Node.Place)
            : throw Problems.Of(
                task.Step.Node.Place,
                $"step '{task.Step.Name}' varies '{parameter}', so that must be swept or have the value \"{Workflow.Fitted}\", "
                    + "and be in the step's \"over\"."
            );
}
