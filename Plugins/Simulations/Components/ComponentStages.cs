namespace CField.Simulations;

/// <summary>
/// An experiment on a mixture is one on each component, with the same times, and the links between them.
/// </summary>
internal static class ComponentStages
{
    /// <summary>The experiment as one component sees it.</summary>
    public static ExperimentPlan PlanFor(
        int component,
        ExperimentOptions options,
        UsualMethods usual,
        Preview source,
        Schedule whole
    )
    {
        var gas = source.Gas!.Components[component];
        var potential = source
            .Gas.Terms.OfType<ComponentPotential>()
            .FirstOrDefault(term => term.Component == gas.Name);
        var (shared, own) = (options.Potential ?? potential?.Shared ?? [], potential?.Own ?? []);
        var first = options.Potential is null ? null : (IReadOnlyList<IPotential>)[.. shared, .. own];
        List<Stage> stages = [];
        foreach (var (index, stage) in options.Stages.Index())
        {
            var change = stage.Components.LastOrDefault(one => one.Name == gas.Name);
            (shared, own) = (stage.Potential ?? shared, change?.Potential ?? own);
            var periods = whole.Periods.FindAll(period => period.Stage == index + 1);
            stages.Add(
                stage with
                {
                    Do = [.. stage.Do.Where(action => (action.Component ?? gas.Name) == gas.Name)],
                    Duration = stage.Crossings is null ? stage.Duration : periods[^1].End - periods[0].Start,
                    Crossings = null,
                    G = change?.G ?? stage.G,
                    Mu = change?.Mu ?? stage.Mu,
                    ChemicalPotential = change?.Mu is null ? stage.ChemicalPotential : null,
                    Potential = (stage.Potential ?? change?.Potential) is null ? null : [.. shared, .. own],
                    Components = [],
                }
            );
        }

        IEnumerable<object> methods = [.. potential?.Shared ?? [], .. potential?.Own ?? []];
        return new(
            options with
            {
                Stages = stages,
                Potential = first,
            },
            usual,
            source with
            {
                Gas = gas,
                Methods = methods,
            }
        );
    }

    /// <summary>Refuses names that are no component's, in a mixture or in a single gas.</summary>
    public static void RequireNames(ExperimentOptions options, Gas gas)
    {
        var named = options.Stages.SelectMany(stage =>
            stage.Do.Select(action => action.Component).Concat(stage.Components.Select(change => change.Name))
        );
        named.OfType<string>().ToList().ForEach(name => gas.IndexOf(name, "stages"));
    }

    /// <summary>The terms that are a component's own.</summary>
    public static IReadOnlyList<EquationTerm> OwnedBy(this IReadOnlyList<EquationTerm> terms, string name) =>
        [
            .. terms
                .OfType<LossTerm>()
                .Where(term => (term.Component ?? name) == name)
                .Select(term => term with { Component = null }),
        ];
}
