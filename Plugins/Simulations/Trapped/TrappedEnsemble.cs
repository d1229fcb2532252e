using MathNet.Numerics.Statistics;

namespace CField.Simulations;

/// <summary>
/// A gas in an external potential, or with terms that vary in space. The c-field feels V + 2g·n_I(x). The warm-up
/// brings n_I(x) to self-consistency with the mean n_C(x), and tunes μ if the atom number is given. Then both are held.
/// </summary>
internal sealed partial class TrappedEnsemble : Ensemble
{
    private const string MuKey = "trap.mu";
    private const string StageKey = "trap.stage";
    private const string CFieldKey = "trap.c-field";
    private const string SumKey = "trap.sum";

    // A stage is repeated, up to a limit, while N misses by more than this.
    private const double RoughMiss = 0.05;
    private const int MostRounds = 60;

    // The noise of self-consistency is about 0.2% of N.
    private const double AllowedMiss = 0.005;

    // The bulk is where V − min V is below this share of the gas's energy.
    private const double BulkEnergy = 0.02;

    // The measured updates of each stage.
    private static readonly int[] Stages = [20, 20, 40, 80, 240];

    private readonly TrapSetup setup;
    private readonly Resolution resolution;
    private readonly IIntegrator sampler;
    private bool? isNearlyIdeal;

    public TrappedEnsemble(GasDescription gas, double nanokelvin, Preparation methods, ITaskContext context)
        : base(gas, nanokelvin, methods, context)
    {
        setup = TrapSetup.Of(gas, Temperature, Axial);
        Species = Species with { Terms = setup.Terms };
        resolution = gas.Grid.Resolve(setup.Box, gas.Grid.Spacing ?? setup.Spacing);
        sampler = methods.SamplerFor(gas) ?? methods.Integrator;
        if (sampler.Kind != IntegratorKind.MonteCarlo)
        {
            throw new InputException(
                "in a potential, any start but 'monte-carlo' needs a Monte Carlo 'integrator'",
                "start"
            );
        }

        if (gas.Filling.BulkDensity is not null && setup.Coupling == 0)
        {
            throw new InputException("a gas without repulsion has no flat bulk; give 'atoms'", "bulkDensity");
        }

        methods.Start.Check(StartsTarget);
    }

    public override double MeanField => setup.Coupling * PeakDensity;

    public override Gas RoughGas =>
        Species.GasIn(resolution, PeakDensity) with
        {
            Temperature = Temperature,
            ChemicalPotential = setup.FirstMu,
            CFieldDensity = setup.RoughAtoms(setup.FirstMu) / setup.Box.Area,
            Cloud = new(setup.Probe),
        };

    public override string? Correction =>
        CorrectedRuns.Of(
            (CorrectedRuns.Potential, setup.FollowsPotential),
            (CorrectedRuns.Condensate, IsNearlyIdeal || IsVeryCold)
        );

    private double PeakDensity => setup.Local.Density(setup.FirstMu - setup.Bottom);

    private EquilibriumTarget StartsTarget =>
        Target(setup.Box, (setup.Atoms ?? setup.RoughAtoms(setup.FirstMu)) / setup.Box.Area) with
        {
            Trap = setup.Trap,
        };

    private ModeBasis Basis => field ??= resolution.Basis();

    /// <summary>V on the model's grid, cut off at the ceiling.</summary>
    private Grid<double> Potential =>
        field ??= setup.Trap.On(setup.Box, Basis.ModelGrid().Columns, Basis.ModelGrid().Rows);

    private ThermalCloud Cloud =>
        field ??= new(
            (ILocalIRegionModel)Methods.IRegion,
            Species.AtRest(Basis),
            Temperature,
            Axial,
            PeakDensity + Temperature / 2
        );

    private double Cell => Potential.Dx * Potential.Dy;

    public override IEnumerable<string> Doubts(StepResult result) =>
        setup.Fit.IsCoarse && !Gas.Grid.IsTest
            ? base.Doubts(result).Prepend($"{PotentialSpacing.Warning} Give {resolution.Finer}.")
            : base.Doubts(result);

    public override SimulationCost Cost(Func<Dynamics, double> settling, Func<Dynamics, double> perSample)
    {
        var roughly = new Reservoir(Temperature, MeanField > 0 ? MeanField : -0.01 * Temperature);
        var updates = Methods.Stretched(SmallBox.Relaxation + 1.1 * Stages.Sum());
        double Work(Dynamics dynamics) => updates * (6 + sampler.RelativeCost(dynamics)) + settling(dynamics);
        return CostOf(resolution, roughly, (Work, 0.5), perSample);
    }

    public override void WarmUp(ChainState state, Action checkpoint)
    {
        if (state[StageKey] is null)
        {
            Begin(state, checkpoint);
        }

        var rounds = new WarmUpRounds(sampler, state, checkpoint);
        while (state[StageKey] < Stages.Length)
        {
            var stage = (int)state[StageKey]!;
            Context.Progress(Stages[..stage].Sum() / (double)Stages.Sum());
            var (means, density) = RunRound(rounds, state, Methods.Stretched(Stages[stage]));
            state.Memory[CFieldKey] = density;
            var miss =
                Gas.Filling.BulkDensity is { } bulk ? TowardBulkDensity(bulk, state)
                : setup.Atoms is not { } wanted ? 0
                : IsNearlyIdeal ? FillLowestLevel(wanted, means, state)
                : TowardAtoms(wanted, means, state);
            state[StageKey] += Math.Abs(miss) < RoughMiss || rounds.Done >= MostRounds ? 1 : 0;
        }

        var mu = state[MuKey]!.Value;
        var cField = state.Memory[CFieldKey];
        var condensed = state[CondensedKey];
        if (Methods.Integrator.Kind == IntegratorKind.Conservative)
        {
            var (means, _) = RunRound(rounds, state, Methods.Stretched(Stages[^1]));
            rounds.MoveToMeans(DynamicsOf(state), means, Context.Seed);
        }
        else if (condensed is { } mean)
        {
            // In real time N₀ changes very slowly, so it starts from its mean.
            state.Field = Level.Filled(state.Field!, mean);
        }

        Finish(state, new(Temperature, mu));
        state[CondensedKey] = condensed;
        state[MuKey] = mu;
        state.Memory[CFieldKey] = cField;
    }

    public override Dynamics DynamicsOf(ChainState state)
    {
        var reservoir = new Reservoir(Temperature, state[MuKey]!.Value);
        return Species.AtRest(state.Field!.Basis) with
        {
            Reservoir = _ => reservoir,
            Trap = setup.Trap with { MeanField = OnGrid(ThermalAtomsOf(state), atoms => atoms.MeanField) },
        };
    }

    public override Estimate Atoms(ChainState prepared, Averages log) => log[SampleLog.Number] + OtherAtoms(prepared);

    public override StepResult Describe(ChainState prepared, Averages log)
    {
        var mu = prepared[MuKey]!.Value;
        var thermal = ThermalAtomsOf(prepared);
        var outside = setup.AtomsOutside(mu);
        var density = OnGrid(thermal, atoms => atoms.Density);
        var summary = new EquilibriumSummary(this, Basis, ReservoirOf(prepared), log);
        var result = summary.OfAnyGas(density.Values.Sum() * Cell, outside);
        result.Gas = result.Gas! with
        {
            Cloud = new(Potential)
            {
                CFieldDensity = Potential with { Values = prepared.Memory[CFieldKey] },
                IRegionDensity = density,
                MeanField = OnGrid(thermal, atoms => atoms.MeanField),
                Gap = Species.Terms.Count > 0 ? OnGrid(thermal, atoms => atoms.Gap) : null,
                Ceiling = setup.Trap.Ceiling,
                AtomsOutside = outside,
            },
        };

        // The run's μ is carried from the atoms that it had to those asked for, and takes that step's error.
        var slope = prepared[CondensedKey] is { } condensed
            ? Level.Slope(condensed) + SlopeOfRest(condensed)
            : setup.RoughSlope(mu);
        var found =
            (mu + (setup.Atoms is { } asked ? (asked - Atoms(prepared, log)) / slope : 0)) * Species.Units.Nanokelvin;
        result.Add(Quantities.ChemicalPotential, Gas.Filling.ChemicalPotential ?? found);
        result.Add("N_outside", outside);
        if (Axial is not null)
        {
            result.Add("N_axial", thermal.Sum(atoms => atoms.Axial) * Cell);
        }

        summary.AddSecondSide(result);
        if (setup.Atoms is { } wanted)
        {
            var isSlow = IsNearlyIdeal && Methods.Integrator.Kind != IntegratorKind.MonteCarlo;
            var remedy = isSlow ? "In real time a nearly ideal gas mixes very slowly: use the integrator hmc" : null;
            summary.CheckAtoms(result, wanted, allowForNoise: true, AllowedMiss, remedy);
        }

        setup.Describe(mu, result);
        NoteAxialLevels(result);
        LatticeChoice.Describe(Basis, Temperature, MeanField, Gas.Grid.SpacingFactor, result);
        return result;
    }

    // One round in the present mean field, and the mean n_C(x) that it finds.
    private (RoundMeans Means, double[] Density) RunRound(WarmUpRounds rounds, ChainState state, int updates)
    {
        var sum = state.Memory.TryGetValue(SumKey, out var stored) ? stored : new double[Potential.Values.Length];
        state.Memory[SumKey] = sum;
        var condensed = state[CondensedKey];
        double AddDensity(ModeField field, FieldEnergy energy)
        {
            // The lowest level of a nearly ideal gas counts with its mean.
            if (condensed is { } mean)
            {
                var random = new RandomStream(SmallBox.Seed, "lowest level", (long)state.Time);
                Level.Redraw(field, mean, state[MuKey]!.Value, energy, random);
                field = Level.Rest(field);
            }

            var psi = field.ToGrid(Potential.Columns, Potential.Rows).Values;
            for (var i = 0; i < sum.Length; i++)
            {
                sum[i] += FieldEnergy.Dot(psi[i], psi[i]) / updates;
            }

            return field.Norm() + (condensed ?? 0);
        }

        var relaxation = Methods.Stretched(rounds.Done == 0 ? SmallBox.Relaxation : 6);
        var means = rounds.Run(DynamicsOf(state), (relaxation, updates), AddDensity);
        state.Memory.Remove(SumKey);
        return (
            means,
            condensed is { } atoms ? [.. sum.Zip(Level.Density.Values, (n, share) => n + atoms * share)] : sum
        );
    }

    // One step of Newton's method in μ. It returns the relative miss of N before the step.
    private double TowardAtoms(double wanted, RoundMeans means, ChainState state)
    {
        var mu = state[MuKey]!.Value;
        var atoms = means.Atoms + OtherAtoms(state);

        // ∂N/∂μ is the local density approximation's, and at least N/T below the trap's bottom. Where one level holds
        // most of the atoms that fails, and the slope is the variance of N_C over T.
        var isIdeal = setup.Coupling == 0;
        var at = isIdeal ? Math.Min(mu, setup.Bottom - 0.02 * Temperature) : mu;
        var slope = setup.RoughSlope(at);
        var oneLevel = Math.Sqrt(means.AtomVariance) > 0.1 * means.Atoms;
        slope = oneLevel ? Math.Max(slope, means.AtomVariance / Temperature) : slope;

        // A step of T/σ_N would take an ideal gas to its ground level.
        var depth = Math.Max(0, mu - setup.Bottom);
        var largest = Math.Max(0.4 * Temperature / Math.Sqrt(means.AtomVariance), isIdeal ? 0 : 0.2 * depth);
        largest = Math.Max(largest, 0.5 * (setup.Bottom - mu));
        state[MuKey] = mu + Math.Min((wanted - atoms) / slope, largest);
        return atoms / wanted - 1;
    }

    // The same for the median density where V is within a little of its least. The median passes over the walls' rim.
    private double TowardBulkDensity(double wanted, ChainState state)
    {
        var (mu, top) = (
            state[MuKey]!.Value,
            Potential.Values.Min() + BulkEnergy * Math.Max(setup.Depth, Temperature / 5)
        );
        var total = ThermalAtomsOf(state).Zip(state.Memory[CFieldKey], (atoms, cField) => atoms.Density + cField);
        var bulk = total.Where((_, i) => Potential.Values[i] <= top).Median();
        var (local, nudge) = (mu - setup.Bottom, 0.01 * Temperature);
        var slope = (setup.Local.InAllLevels(local + nudge) - setup.Local.InAllLevels(local - nudge)) / (2 * nudge);
        state[MuKey] = mu + (wanted - bulk) / slope;
        return bulk / wanted - 1;
    }

    private ThermalAtoms[] ThermalAtomsOf(ChainState state) =>
        Cloud.In(Potential, state.Memory[CFieldKey], state[MuKey]!.Value);

    private double OtherAtoms(ChainState state) =>
        ThermalAtomsOf(state).Sum(atoms => atoms.Density) * Cell + setup.AtomsOutside(state[MuKey]!.Value);

    private Grid<double> OnGrid(ThermalAtoms[] thermal, Converter<ThermalAtoms, double> part) =>
        Potential with
        {
            Values = Array.ConvertAll(thermal, part),
        };
}
