namespace CField.Engine.Planning;

/// <summary>What each kind of step may take as input.</summary>
internal static class InputRules
{
    /// <summary>Completes "step 'x' …", or is null if the inputs fit.</summary>
    public static string? Mistake(StepDefinition step, PluginInfo plugin, IReadOnlyList<PlannedStep> inputs)
    {
        var kind = plugin.Kind;
        PlannedTask? FirstInput(Func<PluginKind, bool> isWrong) =>
            inputs.SelectMany(input => input.Tasks.Take(1)).FirstOrDefault(task => isWrong(task.Kind));

        if (inputs.Count > 0 && !plugin.Declaration.TakesInput)
        {
            return $"uses '{plugin.Name}', which takes no input and would ignore '{inputs[0].Name}'. Remove its "
                + "\"of\".";
        }

        if (FirstInput(input => input == PluginKind.Report) is { } report)
        {
            return $"cannot take the report '{report.Step.Name}' as input.";
        }

        if (kind == PluginKind.Report)
        {
            return FirstInput(input => input != PluginKind.Plotter) is { } other
                ? $"takes figures, but '{other.Step.Name}' is {other.Kind.WithArticle}."
                : null;
        }

        if (inputs.Count == 0 && !kind.GivesSamples && kind != PluginKind.Step)
        {
            return $"is {kind.WithArticle}, so it needs \"of\": the name of the step that it works on.";
        }

        if (kind == PluginKind.Experiment && FirstInput(input => input == kind) is { } earlier)
        {
            return $"cannot start from the experiment '{earlier.Step.Name}'. Add its stages to those of that one.";
        }

        if (kind == PluginKind.Experiment)
        {
            return inputs.Count != 1 || step.Over.Count > 0 || FirstInput(input => !input.GivesSamples) is not null
                ? "is an experiment, so \"of\" must name one step that gives the fields to start from."
                : null;
        }

        if (kind.Measures && (inputs.Count(input => input.Tasks.Count > 0) > 1 || step.Over.Count > 0))
        {
            return "is an observable, which measures one source at a time. Gather with \"over\" in a later step.";
        }

        return kind.Measures && FirstInput(input => !input.GivesSamples) is { } plain
            ? $"is an observable and needs samples, but '{plain.Step.Name}' is {plain.Kind.WithArticle}."
            : null;
    }
}
