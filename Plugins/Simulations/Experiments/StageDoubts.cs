using static System.FormattableString;

namespace CField.Simulations;

/// <summary>Where a stage does something that the still I-region, or the user, may not follow.</summary>
internal static class StageDoubts
{
    // Shares of all atoms, and of μ, that are worth a warning.
    private const double NotableShare = 0.05;
    private const double NotableShift = 0.02;

    public static IEnumerable<string> Of(
        ExperimentOptions options,
        Schedule schedule,
        Apparatus apparatus,
        ModeField start
    ) =>
        from period in schedule.Periods.DistinctBy(period => period.Stage)
        let stage = options.Stages[period.Stage - 1]
        from doubt in OfReservoir(stage, period, apparatus, schedule.Interval)
            .Concat(OfPotential(stage, period, apparatus))
            .Concat(OfTerms(stage, period, apparatus, start))
        select $"Stage {period.Stage}: {doubt}";

    private static double ThermalShare(Gas gas) =>
        (Math.Abs(gas.IRegionDensity) + (gas.Cloud?.AtomsOutside ?? 0) / gas.Box.Area) / gas.Density ?? 0;

    private static IEnumerable<string> OfReservoir(Stage stage, Period period, Apparatus apparatus, double interval)
    {
        var (before, after) = (apparatus.GasOf(period.From), apparatus.GasOf(period.To));
        var units = after.Units;
        if (
            stage.ChemicalPotential is { } muC
            && after.Mu * units.Nanokelvin is { } mu
            && Math.Abs(mu - muC) > NotableShift * Math.Abs(muC)
        )
        {
            yield return Invariant(
                $"'chemicalPotential' is the c-field's μ_C, so the whole gas's μ is about {mu:G3} nK, "
            ) + Invariant($"and not {muC:G4} nK. To set that, as 'equilibrium' does, give 'mu'.");
        }

        // A mode relaxes at the rate 2γ·ε, and those that the I-region corrects lie above a quarter of the mean ε.
        var change =
            Math.Abs(after.IRegionDensity - before.IRegionDensity) / Math.Min(before.Density ?? 0, after.Density ?? 0);
        var lag = 2 / (period.To.Damping * apparatus.Basis.Energies.ToArray().Average()) * units.Millisecond;
        if (change > NotableShare && 3 * lag > Math.Max(interval, stage.Ramp / 3))
        {
            yield return Invariant(
                $"the I-region takes the new reservoir's state at once, and the c-field needs about {3 * lag:G2} ms. "
            ) + Invariant($"Until then, totals and fractions may be off by up to {100 * Math.Min(1, change):F0}%.");
        }
    }

    private static IEnumerable<string> OfPotential(Stage stage, Period period, Apparatus apparatus)
    {
        var gas = apparatus.GasOf(period.From);
        var follows = period.To.HasReservoir && Bath.Differs(period.To, apparatus.Initial);
        if (
            stage.Potential is null
            || follows
            || gas.Cloud?.IRegionDensity is null
            || ThermalShare(gas) <= NotableShare
        )
        {
            yield break;
        }

        var share = Invariant($"the atoms outside the c-field count for {100 * ThermalShare(gas):F0}% of the gas, ");
        yield return stage.Potential.Count == 0
            ? share + "and do not expand with it, so total densities are wrong after the release. Use 'flight'."
            : share
                + "and keep the shape that they had in the old potential. With the lattice's drag, that damps the "
                + "cloud's motion and shifts its frequencies. 'iRegionField' switches their mean field off.";
    }

    private static IEnumerable<string> OfTerms(Stage stage, Period period, Apparatus apparatus, ModeField start)
    {
        if (stage.Terms is not { Count: > 0 })
        {
            yield break;
        }

        var (before, after) = (apparatus.TermsOf(period.From), apparatus.TermsOf(period.To));
        foreach (var lost in before.Where(term => term is not LossTerm && after.All(other => other.Name != term.Name)))
        {
            yield return $"its 'terms' replace all earlier ones, so '{lost.Name}' is switched off. List it "
                + "too, to keep it.";
        }

        var gas = apparatus.GasOf(period.To);
        if (after.OfType<LossTerm>().Any() && ThermalShare(gas) > NotableShift)
        {
            yield return Invariant(
                $"the loss acts on the c-field, whose density differs from the gas's by {100 * ThermalShare(gas):F0}%. "
            ) + "The rate is off by about that much for each atom that takes part, and the I-region loses none.";
        }

        if (
            after.OfType<LossTerm>().Any()
            && apparatus.GasInTime()(period.Start / gas.Units.Millisecond).VacuumOccupation > 0
        )
        {
            yield return "the loss removes vacuum noise too, which measurements go on subtracting. Their "
                + "densities are too low.";
        }

        if (TermChoice.DoubtOfTurning(after, start) is { } doubt)
        {
            yield return doubt;
        }
    }
}
