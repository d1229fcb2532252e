namespace CField.Engine.Planning;

/// <summary>
/// The names of values and columns that are known before the run, so that a misspelt one stops it at once.
/// </summary>
internal static class DeclaredNames
{
    /// <summary>The columns that the engine adds to tables of samples, and to fits.</summary>
    private static readonly string[] OfSamples = ["t", "sample", "shot"];
    private static readonly string[] OfFits = ["fit", "reduced_chi2"];

    /// <summary>All that a step and those before it can give; null if any of them does not say.</summary>
    public static IReadOnlyCollection<string>? Of(
        StepDefinition step,
        List<PlannedTask> tasks,
        IEnumerable<string> swept
    )
    {
        // A series also has the raw numbers from which an observable works out its results.
        var own = tasks.DistinctBy(task => task.Recipe).Select(task => task.Recipe.KeepsSeries ? null : Own(task));
        List<IEnumerable<string>?> lists = [.. own, .. step.Inputs.Select(input => input.KnownNames), swept, OfSamples];
        return tasks.Count == 0 || lists.Contains(null) ? null : [.. lists.SelectMany(list => list!).Distinct()];
    }

    /// <exception cref="InputException">A fitter's x or y is not among its inputs' names.</exception>
    public static void CheckFit(PlannedTask task)
    {
        foreach (var (option, name) in new[] { ("x", task.Recipe.X), ("y", task.Recipe.Y) })
        {
            if (name is not null)
            {
                Preview.RequireName(
                    [.. task.Step.Inputs.Select(input => new Preview { Names = input.KnownNames })],
                    name,
                    option
                );
            }
        }
    }

    private static IEnumerable<string>? Own(PlannedTask task) =>
        task.OwnPreview?.Names
        ?? task.Recipe.FittedNames?.Concat(OfFits)
        ?? task.Recipe.Plugin.Info.Declaration.Gives?.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
