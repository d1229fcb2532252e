namespace CField.Simulations;

/// <summary>The methods that an experiment uses where neither a stage nor its source names one.</summary>
internal sealed record UsualMethods(
    IIntegrator Projected,
    IIntegrator Lattice,
    IIntegrator Damped,
    IIRegionModel IRegion
);

/// <summary>
/// A schedule applied to one gas: the equation of motion and the gas at every time, in working units.
/// </summary>
internal sealed partial class Apparatus
{
    private readonly ExperimentOptions options;
    private readonly Schedule schedule;
    private readonly UsualMethods usual;
    private readonly Gas source;
    private readonly Units units;
    private readonly Bath bath;
    private readonly Dictionary<IReadOnlyList<ITerm>, IReadOnlyList<EquationTerm>> terms = [];
    private readonly Dictionary<Setting, Gas> gases = [];

    public Apparatus(ExperimentOptions options, Schedule schedule, UsualMethods usual, Gas source, ModeBasis basis)
    {
        (this.options, this.schedule, this.usual, this.source) = (options, schedule, usual, source);
        (units, Basis) = (source.Units, basis);
        Start = source.In(basis) with
        {
            Stationary = false,
            HasTime = true,
            Periodic = source.Periodic || schedule.HasPotential,
            Coupling = schedule.First.Coupling
                ?? source.Coupling
                ?? schedule.Periods[0].To.Coupling
                ?? throw NoCoupling(),
        };
        bath = new(Start, usual.IRegion, basis.OfComponent);
    }

    public ModeBasis Basis { get; }

    /// <summary>
    /// The gas before the first stage. With any potential in any stage, its positions count from the middle.
    /// </summary>
    public Gas Initial =>
        field ??=
            Parts.Count > 0
                ? Start with
                {
                    Components = [.. Parts.Select(part => part.Initial)],
                    Left = Parts[0].Initial.Origin().X,
                    Bottom = Parts[0].Initial.Origin().Y,
                }
                : Start with
                {
                    Cloud = source.Cloud ?? (IsPlaced ? new(PotentialOf(schedule.First, 0)) : null),
                };

    /// <summary>Whether a potential or a term of any stage tells one place from another.</summary>
    public bool IsPlaced =>
        IsPlacedByOthers
        || schedule.HasPotential
        || schedule.Settings.Any(setting => TermsOf(setting).Break(Symmetries.Translation));

    /// <summary>Whether that holds for another component, since all count their positions alike.</summary>
    public bool IsPlacedByOthers { get; init; }

    private Gas Start { get; }

    /// <summary>The potential that a setting names, with its ceiling.</summary>
    public Trap TrapOf(Setting setting) => TrapOf(setting.Potential, CeilingOf(setting));

    /// <summary>The terms that a setting names, or else the source's.</summary>
    public IReadOnlyList<EquationTerm> TermsOf(Setting setting)
    {
        if (setting.Terms is not { } named)
        {
            return source.Terms;
        }

        if (!terms.TryGetValue(named, out var made))
        {
            // The gas ends within the box if it did at the start.
            made = TermChoice.Of(named, units, source.AxialLength, Basis.Box);
            made = IsComponent ? made.OwnedBy(source.Name!) : made;
            terms[named] = made =
                source.Terms.OfType<PairTerm>().FirstOrDefault()?.Isolated is { } sides ? made.Isolated(sides)
                : !source.Periodic ? made.Isolated((true, true))
                : made.Isolated(
                    TrapOf(schedule.First.Potential, double.PositiveInfinity),
                    Basis.Box,
                    Home.Values.Min() + 1.3 * Energy
                );
        }

        return made;
    }

    /// <summary>The gas that a setting arrives at, apart from what actions do to it.</summary>
    public Gas GasOf(Setting setting)
    {
        if (Parts.Count > 0)
        {
            return Initial;
        }

        if (!gases.TryGetValue(setting, out var gas))
        {
            gas = Initial with { Coupling = CouplingOf(setting), Terms = TermsOf(setting) };
            if (setting.Terms is not null)
            {
                var typical = source.Cloud?.CFieldDensity?.Values.Max() ?? source.Density ?? 1;
                gas = gas with { CouplingOfTerms = new UniformTerms(gas).Stiffness(typical) - CouplingOf(setting) };
            }

            gases[setting] = gas = bath.At(gas, setting, TrapOf(setting));
        }

        return gas;
    }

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
        var dynamics = new Dynamics(Basis, rampsCoupling ? Math.Max(from, to) : to)
        {
            Units = units,
            Trap = TrapOf(period, MeanFieldOf(period)),
            Terms = TermsOf(period),
            CouplingAt = rampsCoupling ? time => CouplingAt(period, time) : null,
            Reservoir = isDamped ? time => ReservoirAt(period, time, ownPotential) : null,
            Damping = isDamped ? DampingOf(period) : null,
        };
        return Parts.Count > 0 ? Linked(dynamics, period) : dynamics;
    }

    /// <summary>
    /// The gas that measurements see at a time. It stays the same instance for as long as nothing changes.
    /// </summary>
    public Func<double, Gas> GasInTime() => Parts.Count > 0 ? Linked(OwnGasInTime()) : OwnGasInTime();

    private Func<double, Gas> OwnGasInTime()
    {
        List<Gas> afterActions = [];
        foreach (var period in schedule.Periods)
        {
            var before = afterActions.LastOrDefault() ?? Initial;
            afterActions.Add(period.Actions.Aggregate(before, (gas, action) => action.After(gas)));
        }

        var settled = schedule
            .Periods.Select((period, i) => WithSetting(afterActions[i], period, period.End, GasOf(period.To)))
            .ToList();
        return time =>
        {
            var milliseconds = time * units.Millisecond;
            var index = schedule.PeriodAt(milliseconds);
            var period = schedule.Periods[index];

            // At the instant when the reservoir changes, the field and its I-region are still the old ones.
            var isFresh =
                milliseconds <= period.Start + schedule.Slack && period.To.NamesReservoir && period.From != period.To;
            var startsStage = index == 0 || schedule.Periods[index - 1].Stage != period.Stage;
            return period.Ramp is not null
                    ? WithSetting(
                        afterActions[index],
                        period,
                        milliseconds,
                        Bath.Between(GasOf(period.From), GasOf(period.To), period.Progress(milliseconds))
                    )
                : isFresh && startsStage ? WithSetting(afterActions[index], period, milliseconds, GasOf(period.From))
                : settled[index];
        };
    }

    /// <summary>μ = ⟨−∇²/2 + V + g|ψ|²⟩ of a field, at which damping neither adds nor removes atoms.</summary>
    public double ChemicalPotentialOf(ModeField field)
    {
        var (columns, rows) = Basis.ModelGrid();
        var density = field.ToGrid(columns, rows).Map(psi => FieldEnergy.Dot(psi, psi));
        var potential = TrapOf(schedule.First).On(Basis.Box, columns, rows);
        var local = density.Values.Zip(potential.Values, (n, v) => n * (v + Start.Coupling!.Value * n)).Sum();
        return (field.KineticEnergy() + local * density.Dx * density.Dy) / field.Norm()
            + source.Terms.MeanFieldIn(field, units);
    }

    private static InputException NoCoupling() =>
        new("the source does not say what g is. Give 'g' here, or on the step that reads the fields", "g");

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
        double TemperatureOf(Setting setting) => setting.Temperature / units.Nanokelvin ?? source.Temperature ?? 0;
        double MuOf(Setting setting) =>
            (setting.Mu is null ? setting.ChemicalPotential / units.Nanokelvin : GasOf(setting).ChemicalPotential)
            ?? ownPotential;

        return new(
            double.Lerp(TemperatureOf(period.From), TemperatureOf(period.To), progress),
            double.Lerp(MuOf(period.From), MuOf(period.To), progress)
        );
    }

    // A gas as the actions left it, with the equation of a period and the I-region of another gas.
    private Gas WithSetting(Gas gas, Period period, double milliseconds, Gas thermal) =>
        gas with
        {
            Coupling = CouplingAt(period, milliseconds / units.Millisecond),
            Terms = TermsOf(period),
            CouplingOfTerms = GasOf(period.To).CouplingOfTerms,
            Trap = TrapOf(period, meanField: null) ?? TrapOf(period.To),
            Temperature = thermal.Temperature,
            ChemicalPotential = thermal.ChemicalPotential,
            MuShift = thermal.MuShift,
            CFieldDensity = thermal.CFieldDensity,
            IRegionDensity = thermal.IRegionDensity,
            AxialDensity = thermal.AxialDensity,
            Cloud = thermal.Cloud,
        };

    // In a ramp the old terms fade as the new ones grow.
    private IReadOnlyList<EquationTerm> TermsOf(Period period) =>
        period.Ramp is null || ReferenceEquals(period.From.Terms, period.To.Terms)
            ? TermsOf(period.To)
            :
            [
                .. TermsOf(period.From).Select(term => term with { WeightAt = time => 1 - period.Progress(time) }),
                .. TermsOf(period.To).Select(term => term with { WeightAt = period.Progress }),
            ];

    private Grid<double>? MeanFieldOf(Period period) =>
        period.Ramp is null ? MeanFieldOf(period.To) : Bath.Mix(MeanFieldOf(period.From), MeanFieldOf(period.To), 0.5);

    // 2g·n_I(x). Without a potential the thermal atoms fly off faster than the rest, and take it with them.
    private Grid<double>? MeanFieldOf(Setting setting)
    {
        var isReleased = setting.Potential.Count == 0 && schedule.SourceHasPotential;
        if (!options.IRegionField || isReleased || (source.Cloud?.MeanField is null && setting.Mu is null))
        {
            return null;
        }

        if (Bath.Differs(setting, source))
        {
            return GasOf(setting).Cloud?.MeanField;
        }

        var (own, change) = (source.Cloud?.MeanField, CouplingOf(setting) - source.Coupling ?? 0);
        return own is null || change == 0
            ? own
            : own with
            {
                Values =
                [
                    .. own.Values.Zip(source.Cloud!.IRegionDensity!.Values, (field, n) => field + 2 * change * n),
                ],
            };
    }

    private Trap TrapOf(IReadOnlyList<IPotential> parts, double top) => new(parts, units) { Ceiling = top };

    private Trap? TrapOf(Period period, Grid<double>? meanField)
    {
        var ramps = period.Ramp is not null && !ReferenceEquals(period.From.Potential, period.To.Potential);
        var (before, after) = (CeilingOf(period.From), CeilingOf(period.To));
        var parts = ramps
            ? [new RampedPotential(period, (before * units.Nanokelvin, after * units.Nanokelvin))]
            : period.To.Potential;
        return parts.Count == 0 && meanField is null ? null : TrapOf(parts, after) with { MeanField = meanField };
    }

    private Grid<double> PotentialOf(Setting setting, double milliseconds, double? top = null)
    {
        var (columns, rows) = source.Cloud is { Potential: var grid } ? (grid.Columns, grid.Rows) : Basis.ModelGrid();
        return TrapOf(setting.Potential, top ?? CeilingOf(setting))
            .On(Basis.Box, columns, rows, milliseconds / units.Millisecond);
    }
}
