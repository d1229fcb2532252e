namespace CField.Simulations;

// Where the potentials are cut off.
internal sealed partial class Apparatus
{
    // Heights of walls, in units of the gas's own energies, T and μ − min V.
    private const double Margin = 5;
    private const double UsualWall = 20;
    private const double HighestWall = 100;

    private readonly Dictionary<IReadOnlyList<IPotential>, double> ceilings = [];
    private double? ceiling;

    /// <summary>The energy at which the potentials that stand still are cut off, unless atoms lie higher.</summary>
    public double Ceiling => ceiling ??= options.Ceiling / units.Nanokelvin ?? UsualCeiling();

    /// <summary>The ceilings that the stages' potentials reach.</summary>
    public IEnumerable<double> CeilingsReached =>
        from period in schedule.Periods
        where PotentialOf(period.To, period.Start).Values.Max() >= CeilingOf(period.To)
        select CeilingOf(period.To);

    /// <summary>Whether any stage's potential is cut off above the usual <see cref="Ceiling"/>.</summary>
    public bool RaisesCeiling => schedule.Periods.Exists(period => CeilingOf(period.To) > Ceiling);

    /// <summary>The source's own energy: the greater of μ − min V and T.</summary>
    public double Energy => Math.Max(DepthIn(Home), source.Temperature ?? 0);

    private Grid<double> Home =>
        field ??= source.Cloud?.Potential ?? PotentialOf(schedule.First, 0, double.PositiveInfinity);

    private double DepthIn(Grid<double> potential) =>
        Math.Max(
            0,
            source.ChemicalPotential - potential.Values.Min() ?? Start.EffectiveCoupling * source.CFieldDensity ?? 0
        );

    private double CeilingOf(Setting setting)
    {
        if (options.Ceiling is not null || setting.Potential.Count == 0)
        {
            return Ceiling;
        }

        if (!ceilings.TryGetValue(setting.Potential, out var own))
        {
            var periods = schedule.Periods.FindAll(period => ReferenceEquals(period.To.Potential, setting.Potential));
            var duration = periods.Sum(period => period.End - period.Start) / units.Millisecond;
            var ramp = (periods.FirstOrDefault()?.Ramp?.Length ?? 0) / units.Millisecond;
            var rule = new Ceilings(Home, DepthIn(Home), source.Temperature ?? 0);
            own = duration > 0 ? rule.For(TrapOf(setting.Potential, Ceiling), duration, ramp) : Ceiling;
            ceilings[setting.Potential] = own;
        }

        return own;
    }

    /// <summary>
    /// The source is at rest only within its own walls, so their height is kept unless a stage needs more: one that
    /// strengthens g, raises the reservoir, or puts the cloud high up in another potential.
    /// </summary>
    private double UsualCeiling()
    {
        var settings = schedule.Settings.ToList();
        var start = PotentialOf(schedule.First, 0, double.PositiveInfinity).Values;
        var floor = start.Min();
        var depth = Math.Max(
            source.ChemicalPotential - floor ?? Start.EffectiveCoupling * source.CFieldDensity ?? 0,
            source.Temperature ?? 0
        );
        var stronger = Start.Coupling > 0 ? settings.Max(CouplingOf) / Start.Coupling.Value : 1;
        var reservoir =
            settings.Max(set => Math.Max(set.Temperature ?? 0, set.Mu ?? set.ChemicalPotential ?? 0))
            / units.Nanokelvin;
        var energy = Math.Max(stronger * depth, reservoir);

        double HighestUnderTheCloud(Setting setting)
        {
            var still = setting with { Potential = [.. setting.Potential.Where(part => !part.Moves)] };
            var values = PotentialOf(still, 0, double.PositiveInfinity).Values;
            var highest = values.Where((_, i) => start[i] <= floor + depth).Max();
            return Math.Min(highest + Margin * energy, values.Min() + HighestWall * energy);
        }

        // Without a ceiling of the source's, no wall needs to be higher than the fastest atoms that the basis holds.
        var own = floor + Math.Max(UsualWall * energy, Basis.Energies.ToArray().Max());
        var lift =
            settings.Max(setting => TermsOf(setting).CeilingLift(Basis.Box, units))
            - source.Terms.CeilingLift(Basis.Box, units);
        return Math.Max(source.Cloud?.Ceiling ?? own, settings.Max(HighestUnderTheCloud)) + lift;
    }
}
