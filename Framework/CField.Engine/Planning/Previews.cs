using CField.Engine.Execution;

namespace CField.Engine.Planning;

/// <summary>
/// Lets each task check itself against what its inputs will be, and cuts an experiment into its shots.
/// </summary>
internal static class Previews
{
    public static void Complete(PlannedTask task, Workflow workflow)
    {
        var (recipe, problems) = (task.Recipe, workflow.Problems);
        var declared = recipe.Plugin.Info.Declaration;
        if (
            declared.Assumes != Assumptions.None
            && GasBehind(task)?.Mismatch(declared.Assumes, declared.Instead) is { } reason
        )
        {
            var notice = $"'{task.Step.Name}' will be left out: {reason}.";
            workflow.Notices.AddRange(workflow.Notices.Contains(notice) ? [] : [notice]);
        }

        try
        {
            Complete(task);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            var place = error is InputException input ? recipe.Plugin.PlaceOf(input) : task.Step.Node.Place;
            problems.Add(place, $"step '{task.Step.Name}': {error.Message}");
        }
    }

    /// <summary>Refuses a mixture, for a plugin that knows of one field only.</summary>
    public static void RequireOneField(PluginAttribute plugin, Gas? gas)
    {
        if (gas is { Components: [var first, ..] } && !plugin.TakesComponents)
        {
            throw new InputException(
                $"'{plugin.Name}' takes one field, and this gas has {gas.Components.Count} components. "
                    + $"Put a step between them, as in {{ \"use\": \"component\", \"name\": \"{first.Name}\" }}",
                "of"
            );
        }
    }

    private static void Complete(PlannedTask task)
    {
        if (task.Kind == PluginKind.TimeObservable)
        {
            TrajectoryPass.RequireTime(task.Inputs[0].Step.Name, task.Inputs[0].Preview.Gas);
        }

        var readsSamples =
            task.Kind.GivesSamples || task.Kind == PluginKind.Observable || task.Kind == PluginKind.TimeObservable;
        if (readsSamples && task.Shot is null && task.Inputs is [{ Kind.GivesSamples: true } source, ..])
        {
            RequireOneField(task.Recipe.Plugin.Info.Declaration, source.OwnPreview?.Gas);
        }

        DeclaredNames.CheckFit(task);
        if (task.Recipe.Adviser is not { } adviser)
        {
            return;
        }

        var inputs = task.Inputs.ConvertAll(input => input.Preview);
        (adviser as IInputCheck)?.Check(inputs);
        task.OwnPreview = (adviser as IPreviewable)?.Preview(inputs);
        if (adviser is IExperiment experiment)
        {
            AddShots(task, experiment);
        }
    }

    // The gas of the nearest source upstream, as far as it is foretold.
    private static Gas? GasBehind(PlannedTask task) =>
        task.Inputs is [var first, ..]
            ? first.Kind.GivesSamples
                ? first.OwnPreview?.Gas
                : GasBehind(first)
            : null;

    private static void AddShots(PlannedTask task, IExperiment experiment)
    {
        var source = task.Inputs.Single();
        var preview = source.Preview;
        var needed = source.Kind == PluginKind.Simulation ? experiment.SamplesNeeded(preview) : 0;
        source.SamplesForShots = Math.Max(source.SamplesForShots, needed);

        ISimulation FirstShot(PluginOwner owner)
        {
            var shot = task.Recipe.Plugin.Build<IExperiment>(owner).Shot(0, null, preview);
            owner.Own(shot);
            return shot;
        }

        using var context = new IdleContext();
        var first = FirstShot(context);
        var plan = new SimulationPlan(first.Samples, first.Interval, () => task.Recipe.CostOf(FirstShot));
        var shots = task.OwnPreview!.Shots;
        task.OwnPreview = task.OwnPreview with
        {
            Samples = checked(shots * plan.Samples),
            CostOnDemand = () => plan.Cost,
        };

        var recipe = task.Recipe.ForShots(plan);
        foreach (var index in Enumerable.Range(0, shots))
        {
            var shot = new PlannedShot(index, needed > 0, task.OwnPreview.Correction);
            task.Inputs.Add(new(task.Step, recipe, task.Point) { Shot = shot, Inputs = { source } });
        }
    }
}
