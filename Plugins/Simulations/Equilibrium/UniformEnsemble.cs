using static System.FormattableString;

namespace CField.Simulations;

/// <summary>The uniform gas, in either model. Its start tunes μ_C and makes the first field.</summary>
internal sealed class UniformEnsemble : Ensemble
{
    // The last round measures this many modes times updates, which fixes the density to about 0.1%.
    private const double TuningWork = 2e6;

    // Closer to the transition than this factor, a finite box has free vortices in equilibrium too.
    private const double SafelySuperfluid = 1.1;

    // The matched I-region is a difference of two sums, which loses its digits in a thinner gas.
    private const double LeastDegeneracy = 1e-4;

    private readonly EquilibriumTarget target;
    private readonly double coupling;
    private readonly CutoffChoice? cutoff;
    private readonly Resolution resolution;
    private readonly IInitialState start;
    private UniformTuner? tuner;

    public UniformEnsemble(GasDescription gas, double nanokelvin, Preparation methods, ITaskContext context)
        : base(gas, nanokelvin, methods, context)
    {
        var interactions = Species.Interactions(gas.Side);
        target = Target(gas.Side, gas.Mu is { } mu ? RoughDensity(mu, interactions) : gas.MeanDensity);
        coupling = interactions.Stiffness(target.Density);
        IsPapers = methods.AsInPaper && gas is { Grid.IsLattice: false, Mu: null, AxialLevels: false };
        CheckRange(interactions);
        cutoff = gas.Grid.IsLattice ? null : new(target, gas.Grid.Cutoff, methods.CutoffRule);
        resolution = cutoff?.Likely ?? gas.Grid.Resolve(gas.Side, LatticeChoice.Spacing(Temperature, MeanField));
        start = methods.Start switch
        {
            MonteCarloStart when !IsPapers => new MatchedStart(methods.SamplerFor(gas)!, TunerFor, LastRound, context),
            _ when gas.AxialLevels => throw new InputException("'axialLevels' needs the start 'monte-carlo'", "start"),
            var other => other,
        };
        start.Check(target);
    }

    public override double MeanField => Math.Max(0, coupling) * target.Density;

    public override Gas RoughGas =>
        Species.GasIn(resolution, target.Density) with
        {
            Temperature = Temperature,
            CFieldDensity = target.Density,
        };

    /// <summary>
    /// Whether this is the gas of Foster, Blakie and Davis: inside a circular cutoff, at a given density.
    /// </summary>
    private bool IsPapers { get; }

    private double Degeneracy => target.PhaseSpaceDensity();

    private double CriticalDegeneracy => Criticality.CriticalDegeneracy(Math.Max(0, coupling));

    private int LastRound
    {
        get
        {
            // Small lattices are noisy and cheap, and near the transition the density decorrelates slowly.
            var updates = TuningWork / resolution.Modes * (1 + 3000.0 / resolution.Modes);
            var isCritical = Degeneracy / CriticalDegeneracy is > 0.7 and < 1.15;
            return Methods.Stretched(Math.Clamp(isCritical ? 2.5 * updates : updates, 30, 4000));
        }
    }

    public override SimulationCost Cost(Func<Dynamics, double> settling, Func<Dynamics, double> perSample) =>
        CostOf(
            resolution,
            target.RoughReservoir(resolution.RoughBasis()),
            (dynamics => start.RelativeCost(target, dynamics.Basis) + settling(dynamics), cutoff?.Seconds ?? 0.5),
            perSample
        );

    public override void WarmUp(ChainState state, Action checkpoint)
    {
        var basis = cutoff?.Basis(state, checkpoint) ?? state.Field?.Basis ?? resolution.Basis();
        var reservoir = start.Prepare(target, basis, Methods.Integrator.Kind, state, checkpoint);
        var gap = state[MatchedStart.GapKey];
        Finish(state, reservoir);
        state[MatchedStart.GapKey] = gap;
    }

    public override Dynamics DynamicsOf(ChainState state) => target.Dynamics(state.Field!.Basis, ReservoirOf(state));

    public override Defects UnexpectedDefects(Dynamics dynamics, ChainState state)
    {
        var isSuperfluid = IsPapers
            ? Defects.AreUnexpected(dynamics, ReservoirOf(state), state.Field!.Norm() / dynamics.Basis.Box.Area)
            : Degeneracy > SafelySuperfluid * CriticalDegeneracy;
        return isSuperfluid ? Defects.In(state.Field!, coupling) : default;
    }

    public override Dictionary<string, double> Log(SampleLog log, ChainState state)
    {
        var numbers = log.Of(state);
        if (Methods.Integrator.Kind == IntegratorKind.MonteCarlo && state[MatchedStart.GapKey] is { } gap)
        {
            numbers[SampleLog.Number] = SampleLog.QuietAtoms(state.Field!, log.FieldEnergy, ReservoirOf(state), gap);
        }

        return numbers;
    }

    public override Estimate Atoms(ChainState prepared, Averages log) =>
        log[SampleLog.Number] + OtherAtoms(prepared, log);

    public override StepResult Describe(ChainState prepared, Averages log)
    {
        var (basis, area) = (prepared.Field!.Basis, target.Box.Area);
        var summary = new EquilibriumSummary(this, basis, ReservoirOf(prepared), log);
        var result = summary.OfUniformGas(OtherAtoms(prepared, log));
        if (!IsPapers)
        {
            var thermal = Beside(prepared, log[SampleLog.Number].Value);
            var shift = thermal.MeanField - 2 * Species.Coupling * (thermal.IRegion + thermal.Axial);
            result.Gas = result.Gas! with { AxialDensity = thermal.Axial, MuShift = shift };
            var mu = Gas.Filling.ChemicalPotential ?? MuAtWantedDensity(prepared, log) * Species.Units.Nanokelvin;
            result.Add(Quantities.ChemicalPotential, mu);
        }

        if (Axial is not null)
        {
            result.Add("N_axial", result.Gas!.AxialDensity * area);
        }

        if (Gas.Mu is null)
        {
            summary.CheckAtoms(result, target.Density * area, allowForNoise: !IsPapers);
        }

        if (
            Species.Terms.Count > 0
            && Degeneracy > 1
            && Species.Interactions(basis.Box).Instability(basis, target.Density) is { } instability
        )
        {
            result.Warnings.Add($"{instability} The gas may form a pattern, or collapse in a longer run.");
        }

        NoteAxialLevels(result);
        LatticeChoice.Describe(basis, Temperature, MeanField, Gas.Grid.SpacingFactor, result);
        return result;
    }

    private void CheckRange(UniformTerms interactions)
    {
        if (!IsPapers && Degeneracy < LeastDegeneracy)
        {
            throw new InputException(
                Invariant(
                    $"n·λ² is {Degeneracy:G2}, past the limit of {LeastDegeneracy}: this is a classical ideal gas"
                ),
                Gas.Mu is null ? "temperature" : "chemicalPotential"
            );
        }

        // Only thermal pressure holds a gas that attracts itself: ∂μ/∂n = 2g + 2π/(exp(n·λ²) − 1).
        if (coupling < 0 && 2 * interactions.Stiffness(target.Density) + 2 * Math.PI / (Math.Exp(Degeneracy) - 1) < 0)
        {
            throw new InputException(
                Invariant(
                    $"at {target.Density:G3} /um^2 the attraction outweighs the thermal pressure, so a uniform gas "
                ) + "has a phonon instability, and collapses. Use less attraction, or a trap with few atoms",
                "terms"
            );
        }
    }

    private double RoughDensity(double mu, UniformTerms interactions)
    {
        // A term may hold a constant potential.
        mu -= interactions.ChemicalPotential(0);
        if (interactions.CouplingAtDepth(Math.Max(mu, Temperature / 10)) is > 0 and var repulsion)
        {
            return new RoughEquationOfState(Temperature, repulsion).Density(mu);
        }

        if (!(mu < 0))
        {
            throw new InputException(
                "a uniform gas without repulsion needs a negative chemical potential",
                "chemicalPotential"
            );
        }

        var inLowestMode = 1 / (Math.Exp(-mu / Temperature) - 1) / Gas.Side.Area;
        return Math.Max(RoughEquationOfState.BoseDensity(Temperature, -mu), inLowestMode);
    }

    private UniformTuner TunerFor(ModeBasis basis) => TunerFor(basis, Temperature);

    private UniformTuner TunerFor(ModeBasis basis, double temperature) =>
        new(basis, RoughGas with { Temperature = temperature }, Methods.IRegion, Axial);

    // A start may measure the temperature, and not set it.
    private UniformTuner TunerOf(ChainState prepared) =>
        tuner ??= TunerFor(prepared.Field!.Basis, ReservoirOf(prepared).Temperature);

    private ThermalAtoms Beside(ChainState prepared, double cFieldAtoms) =>
        TunerOf(prepared).Beside(ReservoirOf(prepared).ChemicalPotential, cFieldAtoms / target.Box.Area);

    private Estimate OtherAtoms(ChainState prepared, Averages log) =>
        log[SampleLog.Number].Map(number => target.Box.Area * Beside(prepared, number).Density);

    // The run's own μ = μ_C + 2g·n_I is all but exact, and its density is not. So μ is carried to the density that was
    // asked for, along the model's slope, and takes that step's error.
    private Estimate MuAtWantedDensity(ChainState prepared, Averages log)
    {
        var (real, density) = (TunerOf(prepared), target.Density);
        var own =
            ReservoirOf(prepared).ChemicalPotential
            + log[SampleLog.Number].Map(number => Beside(prepared, number).MeanField);
        double MuAt(double total) => real.Model(real.InLowestLevel(total)).TotalMu;
        var slope = (MuAt(1.001 * density) - MuAt(density)) / (0.001 * density);
        return own + slope * (density - Atoms(prepared, log) / target.Box.Area);
    }
}
