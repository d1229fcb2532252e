namespace CField.Engine.Documents;

/// <summary>A parameter that no step reads would label results with a value that they do not have.</summary>
internal static class ParameterUse
{
    /// <summary>How often the steps read a parameter, by "$name" or in "where".</summary>
    public static int Count(Workflow workflow, string name) =>
        workflow.Steps.Values.Sum(step =>
            step.Walk().Count(node => Workflow.ReferenceIn(node) == name) + (step["where"]?[name] is null ? 0 : 1)
        );

    /// <summary>
    /// Refuses unread parameters that the user gave, and forgets those that only an included workflow gave.
    /// </summary>
    public static void Check(Workflow workflow)
    {
        var unread = workflow
            .ParameterNames.Where(name => name != Workflow.SeedParameter && Count(workflow, name) == 0)
            .ToList();
        var known = workflow
            .Steps.Values.SelectMany(step => step.Walk())
            .Select(Workflow.ReferenceIn)
            .OfType<string>()
            .Distinct()
            .ToList();
        foreach (var name in unread)
        {
            var swept = workflow.Sweep.SelectMany(grid => grid.GetValueOrDefault(name) ?? []).ToList();
            var isSetToNull = workflow.Parameters.GetValueOrDefault(name)?.Kind == NodeKind.Null;
            var stated = isSetToNull ? null : workflow.Stated.GetValueOrDefault(name);

            // Several swept values are a mistake even if they come from an included workflow.
            var secondValue = swept.ElementAtOrDefault(1)?.Place;
            if ((stated ?? secondValue) is { } place)
            {
                workflow.Problems.Add(
                    place,
                    $"no step uses the parameter '{name}'; a step would write \"${name}\"."
                        + Spelling.Suggest(name, known)
                );
                continue;
            }

            _ = workflow.Parameters.Remove(name);
            workflow.Sweep.ForEach(grid => grid.Remove(name));

            // A step may still gather over it, and so needs the name.
            if (IsGathered(workflow, name))
            {
                workflow.Parameters[name] = new(NodeKind.Null, new(workflow.Stem));
            }
        }
    }

    private static bool IsGathered(Workflow workflow, string name) =>
        workflow.Steps.Values.Any(step =>
            step["over"]?.OneOrMany.Any(item => item.Text.TrimStart('$') == name) == true
        );
}
