namespace CField.Simulations;

// What is checked and shown before any shot runs.
internal sealed partial class Apparatus
{
    /// <summary>Each action, with its period and the gas that it finds: that before its own stage's changes.</summary>
    public IEnumerable<(Period Period, IAction Action, Gas Gas)> Actions()
    {
        var gas = Initial;
        foreach (var period in schedule.Periods)
        {
            foreach (var action in period.Actions)
            {
                var cloud = gas.Cloud is { } known
                    ? known with
                    {
                        Potential = PotentialOf(period.From, period.Start),
                    }
                    : null;
                yield return (
                    period,
                    action,
                    gas with
                    {
                        Coupling = CouplingOf(period.From),
                        Terms = TermsOf(period.From),
                        CouplingOfTerms = period.From.Terms is null
                            ? gas.CouplingOfTerms
                            : GasOf(period.From).CouplingOfTerms,
                        Cloud = cloud,
                    }
                );
                gas = action.After(gas);
            }
        }
    }

    /// <summary>
    /// The potential of every stage that names one, or in which it moves: at its start, and then at its end.
    /// </summary>
    public IEnumerable<Picture> Pictures() =>
        from period in schedule.Periods
        where period.Ramp is null && period.To.Potential.Count > 0
        let trap = TrapOf(period.To)
        where trap.Moves || !ReferenceEquals(period.From.Potential, period.To.Potential)
        from time in (trap.Moves ? new[] { period.Start, period.End } : [period.Start]).Distinct()
        select PotentialPictures.At(trap, Basis.Box, time) with
        {
            Title = FormattableString.Invariant($"stage {period.Stage}, t = {time:G4} ms"),
        };

    /// <summary>Refuses what cannot be done, and returns the actions' warnings.</summary>
    public List<string> Check()
    {
        ComponentStages.RequireNames(IsComponent ? options with { Stages = [] } : options, source);
        if (Parts.Count > 0)
        {
            return CheckParts();
        }

        foreach (var period in schedule.Periods.Where(period => period.End > period.Start))
        {
            var integrator = IntegratorFor(period);
            InStage(period, TermsOf(period).RequireOneGas);
            InStage(period, () =>
                TermChoice.RequireLattice(TermsOf(period), Basis.IsLattice, "Set 'model' to lattice on the source")
            );
            InStage(period, () => integrator.Abilities.Require(DynamicsOf(period, 0).Needs, integrator, "integrator"));
            InStage(period, () => PotentialOf(period.To, period.Start));
        }

        List<string> warnings = [];
        foreach (var (period, action, gas) in Actions())
        {
            InStage(period, () => warnings.AddRange(action.Check(gas).Select(text => $"Stage {period.Stage}: {text}")));
        }

        return warnings;
    }

    private static void InStage(Period period, Action check)
    {
        try
        {
            check();
        }
        catch (InputException error)
        {
            throw new InputException($"stage {period.Stage}: {error.Message}", error.Option);
        }
    }
}
