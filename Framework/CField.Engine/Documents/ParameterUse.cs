namespace CField.Engine.Documents;

/// <summary>A parameter that no step reads would label results with a value that they do not have.</summary>
internal static class ParameterUse
{
    /// <summary>How often a parameter is written, as "$name" in any text or in "where".</summary>
    public static int Count(Workflow workflow, string name) =>
        Mentions(workflow, name).Count() + workflow.Steps.Values.Count(step => step["where"]?[name] is not null);

    /// <summary>
    /// Refuses unread parameters that the user gave, and forgets those that only an included workflow gave.
    /// </summary>
    public static void Check(Workflow workflow)
    {
        var known = workflow.Steps.Values.SelectMany(workflow.ReferencesIn).Select(use => use.Name).Distinct().ToList();
        var unread = workflow
            .ParameterNames.Except([Workflow.SeedParameter, .. known])
            .Where(name => workflow.Steps.Values.All(step => step["where"]?[name] is null))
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
                var hint = Mentions(workflow, name).FirstOrDefault() is { } text
                    ? $"it stands in {text}, but only a step's whole option, or a formula, can take a parameter."
                    : $"a step would write \"${name}\".{Spelling.Suggest(name, known)}";
                workflow.Problems.Add(place, $"no step uses the parameter '{name}'; {hint}");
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

    private static IEnumerable<Node> Mentions(Workflow workflow, string name) =>
        workflow
            .Steps.Values.Concat(workflow.ParameterNames.SelectMany(workflow.ValuesOf))
            .SelectMany(value => value.Walk())
            .Where(node => workflow.Formulas.NamesIn(node).Contains(name));

    private static bool IsGathered(Workflow workflow, string name) =>
        workflow.Steps.Values.Any(step =>
            step["over"]?.OneOrMany.Any(item => item.Text.TrimStart('$') == name) == true
        );
}
