using System.Collections.Concurrent;

namespace CField.Simulations;

/// <summary>An experiment as far as it is known before its source has run. All shots share it.</summary>
internal sealed class ExperimentPlan(ExperimentOptions options, UsualMethods usual, Preview source)
{
    private const int MostRoughBases = 16;

    // The size of a user's fields is unknown until they are read, so estimates of cost take a usual one.
    private static readonly Gas UsualGas = new(Box.Square(50))
    {
        Coupling = 0.15,
        CFieldDensity = 40,
        Lattice = new(128, 128),
    };
    private static readonly ConcurrentDictionary<Resolution, ModeBasis> RoughBases = [];

    // A mixture's potentials are its components'.
    public Schedule Schedule { get; } =
        new(options, source.Gas?.Components.Count > 0 ? source with { Methods = [] } : source);

    public StartingFields Starts { get; } = new(options, source);

    /// <summary>The apparatus for the gas that the source foretells; null if it tells too little.</summary>
    public Apparatus? Foreseen => field ??= source.Gas is { } gas && Resolution.Of(gas) is not null ? Rough(gas) : null;

    /// <summary>See <see cref="Preview.Correction"/>. Of a user's fields too little is known to rule any out.</summary>
    public string? Correction =>
        source.Gas?.Components.Count > 0
            ? null
            : CorrectedRuns.Of(
                (CorrectedRuns.Corners, Schedule.Periods.Exists(HasCorners)),
                (
                    CorrectedRuns.Potential,
                    Foreseen?.RaisesCeiling ?? (Schedule.HasPotential && options.Ceiling is null)
                ),
                (CorrectedRuns.MeanField, ChangesMeanField),
                (
                    CorrectedRuns.ThinVortex,
                    Foreseen?.Actions().Any(step => step.Action is AddVortices added && added.MayLieInThinGas(step.Gas))
                        ?? Schedule.Periods.Exists(period => period.Actions.OfType<AddVortices>().Any())
                )
            );

    private bool ChangesMeanField =>
        options.IRegionField
        && source.Gas is { Stationary: true, Temperature: > 0, Cloud: not null } gas
        && Schedule.Periods.Exists(period =>
            period.To.Potential.Count == 0
            || (period.To.Coupling ?? gas.Coupling) != gas.Coupling
            || period.To.NamesReservoir
        );

    public Apparatus ApparatusFor(StepInput input) => ApparatusFor(input.Gas!, Starts.Of(input, 0).Basis);

    /// <summary>Whether there is thermal or vacuum noise, which fills all modes and the whole box.</summary>
    public bool IsNoisy(Apparatus apparatus) => Starts.IsChain || source.Changes || HasOwnNoise(apparatus);

    /// <summary>Whether a reservoir or an action adds noise, so that shots from one field differ.</summary>
    public bool HasOwnNoise(Apparatus apparatus)
    {
        var gasAt = apparatus.GasInTime();
        return Schedule.Periods.Exists(period =>
        {
            var gas = gasAt(period.Start / apparatus.Initial.Units.Millisecond);
            return gas.Components.Append(gas).Any(part => part.VacuumOccupation > 0)
                || (period.To.HasReservoir && (gas.Temperature > 0 || period.To.Temperature > 0));
        });
    }

    public SimulationCost Cost()
    {
        var apparatus = Foreseen ?? Rough(UsualGas);
        var (basis, gas) = (apparatus.Basis, apparatus.Initial);
        var seconds = source.Cost?.SecondsPerEvaluation
            ?? LatticeChoice.SecondsPerEvaluation(basis.Box, basis.Box.Width / (2 * basis.MaxX));
        var meanField = gas.EffectiveCoupling * gas.Density ?? 0;
        double Work(Period period) =>
            (period.End - period.Start)
            / gas.Units.Millisecond
            * basis.Components
            * apparatus.IntegratorFor(period).RelativeCost(apparatus.DynamicsOf(period, meanField));

        // Storing a frame costs a few evaluations.
        return new(basis.Count, 0, seconds * (5 + Schedule.Periods.Sum(Work) / Schedule.Frames), seconds);
    }

    private bool HasCorners(Period period) =>
        CorrectedRuns.HaveCorners(
            period.Ramp is null ? period.To.Potential : [.. period.From.Potential, .. period.To.Potential],
            source.Gas,
            period.Start,
            period.End
        );

    private Apparatus Rough(Gas gas)
    {
        if (RoughBases.Count > MostRoughBases)
        {
            RoughBases.Clear();
        }

        var basis = RoughBases.GetOrAdd(Resolution.Of(gas)!, resolution => resolution.Basis());
        return ApparatusFor(gas, basis.ForComponents(gas.Components.Count));
    }

    private Apparatus ApparatusFor(Gas gas, ModeBasis basis)
    {
        var plans = gas
            .Components.Select(
                (_, a) => ComponentStages.PlanFor(a, options, usual, source with { Gas = gas }, Schedule)
            )
            .ToList();
        var isPlaced = plans
            .Zip(gas.Components)
            .Any(part => part.First.ForComponent(part.Second, basis, isPlaced: false).IsPlaced);
        return new(options, Schedule, usual, gas, basis)
        {
            Parts = [.. plans.Zip(gas.Components, (plan, part) => plan.ForComponent(part, basis, isPlaced))],
            IsPlacedByOthers = isPlaced,
        };
    }

    private Apparatus ForComponent(Gas gas, ModeBasis basis, bool isPlaced) =>
        new(options, Schedule, usual, gas, basis.OfComponent) { IsComponent = true, IsPlacedByOthers = isPlaced };
}
