namespace CField.Simulations;

/// <summary>The integrators that an experiment uses where no stage names one.</summary>
internal sealed record UsualIntegrators(IIntegrator Projected, IIntegrator Lattice, IIntegrator Damped);

/// <summary>
/// A schedule applied to one gas: the equation of motion and the gas at every time, in working units.
/// </summary>
internal sealed class Apparatus
{
    // Heights of walls, in units of the gas's own energies, T and μ − min V.
    private const double Margin = 5;
    private const double UsualWall = 20;
    private const double HighestWall = 100;

    private readonly ExperimentOptions options;
    private readonly Schedule schedule;
    private readonly UsualIntegrators usual;
    private readonly Gas source;
    private readonly Units units;
    private readonly Dictionary<IReadOnlyList<IPotential>, double> ceilings = [];
    private double? ceiling;

    public Apparatus(ExperimentOptions options, Schedule schedule, UsualIntegrators usual, Gas source, ModeBasis basis)
    {
        (this.options, this.schedule, this.usual, this.source) = (options, schedule, usual, source);
        (units, Basis) = (source.Units, basis);
        Start = source with
        {
            Stationary = false,
            HasTime = true,
            Periodic = source.Periodic || schedule.HasPotential,
            Coupling = schedule.First.Coupling
                ?? source.Coupling
                ?? schedule.Periods[0].To.Coupling
                ?? throw NoCoupling(),
            Cutoff = basis.Cutoff,
            Lattice = basis.Sites,
        };
    }

    public ModeBasis Basis { get; }

    /// <summary>The energy at which the potentials that stand still are cut off, unless atoms lie higher.</summary>
    public double Ceiling => ceiling ??= options.Ceiling / units.Nanokelvin ?? UsualCeiling();

    /// <summary>
    /// The gas before the first stage. With any potential in any stage, its positions count from the middle.
    /// </summary>
    public Gas Initial =>
        field ??= Start with
        {
            Cloud = source.Cloud ?? (schedule.HasPotential ? new(PotentialOf(schedule.First, 0)) : null),
        };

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

    private Gas Start { get; }

    /// <summary>The potential that a setting names, with its ceiling.</summary>
    public Trap TrapOf(Setting setting) => TrapOf(setting.Potential, CeilingOf(setting));

    public IIntegrator IntegratorFor(Period period)
    {
        var setting = RampsDamping(period) && !period.To.HasReservoir ? period.From : period.To;
        return setting.Integrator
            ?? (
                setting.HasReservoir ? usual.Damped
                : Basis.IsLattice ? usual.Lattice
                : usual.Projected
            );
    }

    /// <summary>
    /// The equation of motion. <paramref name="ownPotential"/> is the μ that holds until a stage names one.
    /// </summary>
    public Dynamics DynamicsOf(Period period, double ownPotential)
    {
        var (from, to) = (CouplingOf(period.From), CouplingOf(period.To));
        var rampsCoupling = period.Ramp is not null && from != to;
        var isDamped = IntegratorFor(period).Kind == IntegratorKind.Stochastic;
        return new(Basis, rampsCoupling ? Math.Max(from, to) : to)
        {
            Units = units,
            Trap = TrapOf(period),
            CouplingAt = rampsCoupling ? time => CouplingAt(period, time) : null,
            Reservoir = isDamped ? time => ReservoirAt(period, time, ownPotential) : null,
            Damping = isDamped ? DampingOf(period) : null,
        };
    }

    /// <summary>
    /// The gas that measurements see at a time. It stays the same instance for as long as nothing changes.
    /// </summary>
    public Func<double, Gas> GasInTime()
    {
        List<Gas> afterActions = [];
        foreach (var period in schedule.Periods)
        {
            var before = afterActions.LastOrDefault() ?? Initial;
            afterActions.Add(period.Actions.Aggregate(before, (gas, action) => action.After(gas)));
        }

        var settled = schedule
            .Periods.Zip(afterActions, (period, gas) => WithSetting(gas, period, period.End / units.Millisecond))
            .ToList();
        return time =>
        {
            var index = schedule.PeriodAt(time * units.Millisecond);
            var period = schedule.Periods[index];
            return period.Ramp is null ? settled[index] : WithSetting(afterActions[index], period, time);
        };
    }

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
                yield return (period, action, gas with { Coupling = CouplingOf(period.From), Cloud = cloud });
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
        foreach (var period in schedule.Periods.Where(period => period.End > period.Start))
        {
            var integrator = IntegratorFor(period);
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

    /// <summary>μ = ⟨−∇²/2 + V + g|ψ|²⟩ of a field, at which damping neither adds nor removes atoms.</summary>
    public double ChemicalPotentialOf(ModeField field)
    {
        var (columns, rows) = Basis.ModelGrid();
        var density = field.ToGrid(columns, rows).Map(psi => FieldEnergy.Dot(psi, psi));
        var potential = TrapOf(schedule.First).On(Basis.Box, columns, rows);
        var local = density.Values.Zip(potential.Values, (n, v) => n * (v + Start.Coupling!.Value * n)).Sum();
        return (field.KineticEnergy() + local * density.Dx * density.Dy) / field.Norm();
    }

    private static InputException NoCoupling() =>
        new("the source does not say what g is. Give 'g' here, or on the step that reads the fields", "g");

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

    private static bool RampsDamping(Period period) =>
        period is { Ramp: not null, To.Damping: { } final } && final != (period.From.Damping ?? 0);

    private static double? DampingOf(Period period) =>
        RampsDamping(period)
            ? double.Lerp(
                period.From.Damping ?? 0,
                period.To.Damping!.Value,
                period.Progress((period.Start + period.End) / 2)
            )
            : period.To.Damping;

    private double CouplingOf(Setting setting) => setting.Coupling ?? Start.Coupling!.Value;

    private double CouplingAt(Period period, double time) =>
        double.Lerp(CouplingOf(period.From), CouplingOf(period.To), period.Progress(time * units.Millisecond));

    private Reservoir ReservoirAt(Period period, double time, double ownPotential)
    {
        var progress = period.Progress(time * units.Millisecond);
        double Between(double? from, double? to, double own) =>
            double.Lerp(from / units.Nanokelvin ?? own, to / units.Nanokelvin ?? own, progress);

        return new(
            Between(period.From.Temperature, period.To.Temperature, source.Temperature ?? 0),
            Between(period.From.ChemicalPotential, period.To.ChemicalPotential, ownPotential)
        );
    }

    private Gas WithSetting(Gas gas, Period period, double time)
    {
        var (temperature, mu) = ReservoirAt(period, time, source.ChemicalPotential ?? double.NaN);
        return gas with
        {
            Coupling = CouplingAt(period, time),
            Temperature = period.To.Temperature is null ? gas.Temperature : temperature,
            ChemicalPotential = double.IsFinite(mu) ? mu : period.To.ChemicalPotential / units.Nanokelvin,
        };
    }

    private Trap TrapOf(IReadOnlyList<IPotential> parts, double top) => new(parts, units) { Ceiling = top };

    private Trap? TrapOf(Period period)
    {
        var ramps = period.Ramp is not null && !ReferenceEquals(period.From.Potential, period.To.Potential);
        var (before, after) = (CeilingOf(period.From), CeilingOf(period.To));
        var parts = ramps
            ? [new RampedPotential(period, (before * units.Nanokelvin, after * units.Nanokelvin))]
            : period.To.Potential;
        var meanField = options.IRegionField ? source.Cloud?.MeanField : null;
        return parts.Count == 0 && meanField is null ? null : TrapOf(parts, after) with { MeanField = meanField };
    }

    private Grid<double> PotentialOf(Setting setting, double milliseconds, double? top = null)
    {
        var (columns, rows) = source.Cloud is { Potential: var grid } ? (grid.Columns, grid.Rows) : Basis.ModelGrid();
        return TrapOf(setting.Potential, top ?? CeilingOf(setting))
            .On(Basis.Box, columns, rows, milliseconds / units.Millisecond);
    }

    private double DepthIn(Grid<double> potential) =>
        Math.Max(0, source.ChemicalPotential - potential.Values.Min() ?? Start.Coupling * source.CFieldDensity ?? 0);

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
        var settings = schedule.Periods.Select(period => period.To).Prepend(schedule.First).ToList();
        var start = PotentialOf(schedule.First, 0, double.PositiveInfinity).Values;
        var floor = start.Min();
        var depth = Math.Max(
            source.ChemicalPotential - floor ?? Start.Coupling * source.CFieldDensity ?? 0,
            source.Temperature ?? 0
        );
        var stronger = Start.Coupling > 0 ? settings.Max(CouplingOf) / Start.Coupling.Value : 1;
        var reservoir =
            settings.Max(set => Math.Max(set.Temperature ?? 0, set.ChemicalPotential ?? 0)) / units.Nanokelvin;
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
        return Math.Max(source.Cloud?.Ceiling ?? own, settings.Max(HighestUnderTheCloud));
    }
}
