using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// The uniform gas on a lattice, or that of either model at a given μ. μ_C is tuned in a small box, where it is cheap,
/// and then in the real one.
/// </summary>
internal sealed class UniformEnsemble : TunedEnsemble
{
    private const string NominalKey = "uniform.nominal";
    private const string GapKey = "uniform.gap";

    // The modes along a side of the small box.
    private const int SmallSide = 32;

    // The last round measures this many modes times updates, which fixes the density to about 0.1%.
    private const double TuningWork = 2e6;

    // Closer to ln(380/g) than this factor, a finite box has free vortices in equilibrium too.
    private const double SafelySuperfluid = 1.1;

    // The matched I-region is a difference of two sums, which loses its digits in a thinner gas.
    private const double LeastDegeneracy = 1e-4;

    private static readonly int[] SmallRounds = [40, 100, 300];

    private readonly double density;
    private readonly Resolution resolution;
    private UniformTuner? tuner;

    public UniformEnsemble(EquilibriumSimulation.Options options, ITaskContext context)
        : base(options, context)
    {
        density = ChemicalPotential is { } mu ? RoughDensity(mu, options.Side) : options.WantedDensity;
        if (Degeneracy < LeastDegeneracy)
        {
            throw new InputException(
                Invariant(
                    $"n·λ² is {Degeneracy:G2}, past the limit of {LeastDegeneracy}: this is a classical ideal gas"
                ),
                ChemicalPotential is null ? "temperature" : "chemicalPotential"
            );
        }

        if (Model == FieldModel.Lattice)
        {
            RequireMethods(Abilities.None);
        }

        // The projected model's own rule chooses its cutoff, from the density that this μ gives roughly.
        resolution =
            Model == FieldModel.Lattice || options.Cutoff is not null
                ? Resolve(options.Side)
                : new(options.Side, null, RoughProjectedGas.LikelyCutoff);
    }

    public override double MeanField => Species.Coupling * density;

    public override Gas RoughGas =>
        Species.GasIn(resolution) with
        {
            Temperature = Temperature,
            CFieldDensity = density,
        };

    private double Degeneracy => 2 * Math.PI * density / Temperature;

    private ThermalGas RoughProjectedGas => new(Options with { Density = density }, Options.Temperature);

    private bool IsMonteCarlo => Options.Integrator.Kind == IntegratorKind.MonteCarlo;

    private double CriticalDegeneracy => Math.Log(380 / Species.Coupling);

    private int LastRound
    {
        get
        {
            // Small lattices are noisy and cheap, and near the transition the density decorrelates slowly.
            var updates = TuningWork / resolution.Modes * (1 + 3000.0 / resolution.Modes);
            var isCritical = Degeneracy / CriticalDegeneracy is > 0.7 and < 1.15;
            return Stretched(Math.Clamp(isCritical ? 2.5 * updates : updates, 30, 4000));
        }
    }

    public override SimulationCost Cost(Func<Dynamics, double> settling, Func<Dynamics, double> perSample)
    {
        var thermalGap = Temperature * Math.Exp(-Degeneracy) / Math.Min(1, Math.Sqrt(Degeneracy));
        var condensateGap = Temperature / (density * resolution.Box.Area);
        var roughly = new Reservoir(Temperature, MeanField - thermalGap - condensateGap);
        return CostOf(resolution, roughly, Stretched(SmallBox.Relaxation) + 1.4 * LastRound, settling, perSample);
    }

    public override void WarmUp(ChainState state, Action checkpoint)
    {
        if (state.Field is null)
        {
            var chosen = resolution.Cutoff is null
                ? resolution
                : resolution with
                {
                    Cutoff = RoughProjectedGas.Basis(state, checkpoint).Cutoff,
                };
            state[NominalKey] = TuneInSmallBox(chosen.Shrunk(SmallSide).Basis(), checkpoint);
            var random = new RandomStream(SmallBox.Seed, "ordered field");
            state.Field = TunerFor(chosen.Basis()).OrderedField(state[NominalKey]!.Value, random);
        }

        // Two rounds tune. A conservative integrator needs a third, for the means that it will keep.
        var real = TunerFor(state.Field.Basis);
        var rounds = new WarmUpRounds(Sampler, state, checkpoint);
        while (rounds.Done < 2)
        {
            Context.Progress(0.2 + 0.4 * rounds.Done);
            var relaxation = Stretched(rounds.Done == 0 ? SmallBox.Relaxation : 5);
            var updates = Math.Max(10, rounds.Done == 0 ? LastRound / 3 : LastRound);
            state[NominalKey] = Improve(real, rounds, state[NominalKey]!.Value, relaxation, updates);
        }

        var model = real.Model(state[NominalKey]!.Value);
        if (Options.Integrator.Kind == IntegratorKind.Conservative)
        {
            var means = Measure(real, rounds, model, 5, Math.Max(100, LastRound));
            MoveToMeans(DynamicsAt(real.Basis, model.Reservoir), state, means);
        }

        Finish(state, model.Reservoir);
        state[GapKey] = model.Gap;
    }

    public override Dynamics DynamicsOf(ChainState state) => DynamicsAt(state.Field!.Basis, ReservoirOf(state));

    public override Defects UnexpectedDefects(Dynamics dynamics, ChainState state) =>
        Degeneracy > SafelySuperfluid * CriticalDegeneracy ? Defects.In(state.Field!, dynamics.Coupling) : default;

    public override Dictionary<string, double> Log(SampleLog log, ChainState state)
    {
        var numbers = log.Of(state);
        if (IsMonteCarlo)
        {
            var field = state.Field!;
            var gap = state[GapKey]!.Value;
            var occupations = Equipartition.Occupations(field, log.Cubic, Species.Coupling, ReservoirOf(state), gap);
            numbers[SampleLog.Number] = occupations.Sum();
        }

        return numbers;
    }

    public override Estimate Atoms(ChainState prepared, Averages log) =>
        log[SampleLog.Number] + IRegionAtoms(prepared, log);

    public override StepResult Describe(ChainState prepared, Averages log)
    {
        var basis = prepared.Field!.Basis;
        var reservoir = ReservoirOf(prepared);
        var summary = new EquilibriumSummary(Options, Species, basis, reservoir, log);
        var iRegion = IRegionAtoms(prepared, log);
        var result = summary.OfUniformGas(iRegion);
        var mu = Options.ChemicalPotential ?? MuAtWantedDensity(prepared, log) * Species.Units.Nanokelvin;
        result.Add(Quantities.ChemicalPotential, mu);
        if (ChemicalPotential is null)
        {
            summary.CheckAtoms(result, density * basis.Box.Area, allowForNoise: true);
        }

        LatticeChoice.Describe(basis, Temperature, MeanField, Options.SpacingFactor, result);
        return result;
    }

    private double RoughDensity(double mu, Box box)
    {
        if (Species.Coupling > 0)
        {
            return new RoughEquationOfState(Temperature, Species.Coupling).Density(mu);
        }

        if (!(mu < 0))
        {
            throw new InputException("a uniform ideal gas needs a negative chemical potential", "chemicalPotential");
        }

        var inLowestMode = 1 / (Math.Exp(-mu / Temperature) - 1) / box.Area;
        return Math.Max(RoughEquationOfState.BoseDensity(Temperature, -mu), inLowestMode);
    }

    private UniformTuner TunerFor(ModeBasis basis) =>
        tuner ??= new(basis, Temperature, Species.Coupling, Options.IRegion);

    private Dynamics DynamicsAt(ModeBasis basis, Reservoir reservoir) =>
        new(basis, Species.Coupling) { Reservoir = _ => reservoir, Units = Species.Units };

    private double TuneInSmallBox(ModeBasis basis, Action checkpoint)
    {
        var small = new UniformTuner(basis, Temperature, Species.Coupling, Options.IRegion);
        var nominal = ChemicalPotential is { } mu ? small.NominalAt(mu, density) : density;
        var state = new ChainState
        {
            Field = small.OrderedField(nominal, new RandomStream(SmallBox.Seed, "small box")),
        };
        var rounds = new WarmUpRounds(Sampler, state, checkpoint);
        foreach (var updates in SmallRounds)
        {
            nominal = Improve(small, rounds, nominal, SmallBox.Relaxation, updates);
        }

        return nominal;
    }

    private double Improve(UniformTuner tuner, WarmUpRounds rounds, double nominal, int relaxation, int updates)
    {
        var measured = Measure(tuner, rounds, tuner.Model(nominal), relaxation, updates);
        return ChemicalPotential is { } mu
            ? tuner.TowardChemicalPotential(mu, nominal, measured)
            : tuner.TowardDensity(density, nominal, measured, updates);
    }

    private RoundMeans Measure(
        UniformTuner tuner,
        WarmUpRounds rounds,
        MeanFieldState model,
        int relaxation,
        int updates
    )
    {
        double LowNoiseAtoms(ModeField field, FieldEnergy energy) =>
            Equipartition.Occupations(field, energy.Cubic, Species.Coupling, model.Reservoir, model.Gap).Sum();

        return rounds.Run(DynamicsAt(tuner.Basis, model.Reservoir), relaxation, updates, LowNoiseAtoms);
    }

    // The run's own μ = μ_C + 2g·n_I is all but exact, and its density is not. So μ is carried to the density that was
    // asked for, along the model's slope, and takes that step's error.
    private Estimate MuAtWantedDensity(ChainState prepared, Averages log)
    {
        var real = TunerFor(prepared.Field!.Basis);
        var area = real.Basis.Box.Area;
        var own = ReservoirOf(prepared).ChemicalPotential + 2 * Species.Coupling * IRegionAtoms(prepared, log) / area;
        var slope = (real.Model(1.001 * density).TotalMu - real.Model(density).TotalMu) / (0.001 * density);
        return own + slope * (density - Atoms(prepared, log) / area);
    }

    private Estimate IRegionAtoms(ChainState prepared, Averages log)
    {
        var real = TunerFor(prepared.Field!.Basis);
        var mu = ReservoirOf(prepared).ChemicalPotential;
        var area = real.Basis.Box.Area;
        return log[SampleLog.Number].Map(number => area * real.IRegionDensity(mu, number / area));
    }
}
