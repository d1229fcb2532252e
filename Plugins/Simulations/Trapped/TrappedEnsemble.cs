using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// A gas in an external potential. The c-field feels V + 2g·n_I(x). The warm-up brings n_I(x) to self-consistency with
/// the mean n_C(x), and tunes μ if the atom number is given. Then both are held.
/// </summary>
internal sealed partial class TrappedEnsemble : TunedEnsemble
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

    // A share of all atoms in excited axial levels that is worth a remark.
    private const double NotableAxialShare = 0.02;

    // The measured updates of each stage.
    private static readonly int[] Stages = [20, 20, 40, 80, 240];

    private readonly TrapSetup setup;
    private readonly Resolution resolution;
    private readonly ILocalIRegionModel iRegion;
    private bool? isNearlyIdeal;

    public TrappedEnsemble(EquilibriumSimulation.Options options, ITaskContext context)
        : base(options, context)
    {
        iRegion = RequireMethods(Abilities.Potential);
        setup = new(options, Species, Temperature, ChemicalPotential);
        resolution = Resolve(setup.Box, setup.Spacing);
    }

    public override double MeanField => Species.Coupling * setup.Local.Density(setup.FirstMu - setup.Bottom);

    public override Gas RoughGas =>
        Species.GasIn(resolution) with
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

    public override IEnumerable<string> Doubts =>
        setup.Fit.IsCoarse && Options.SpacingFactor == 1
            ?
            [
                $"{PotentialSpacing.Warning} Give {(Model == FieldModel.Lattice ? "a finer 'spacing'" : "a higher 'cutoff'")}.",
            ]
            : [];

    private ModeBasis Basis => field ??= resolution.Basis();

    /// <summary>V on the model's grid, cut off at the ceiling.</summary>
    private Grid<double> Potential =>
        field ??= setup.Trap.On(setup.Box, Basis.ModelGrid().Columns, Basis.ModelGrid().Rows);

    private ThermalCloud Cloud =>
        field ??= new(new(iRegion, Basis, Temperature), Temperature, Species.Coupling, setup.Axial);

    private double Cell => Potential.Dx * Potential.Dy;

    public override SimulationCost Cost(Func<Dynamics, double> settling, Func<Dynamics, double> perSample)
    {
        var roughly = new Reservoir(Temperature, MeanField > 0 ? MeanField : -0.01 * Temperature);
        return CostOf(resolution, roughly, Stretched(SmallBox.Relaxation + 1.1 * Stages.Sum()), settling, perSample);
    }

    public override void WarmUp(ChainState state, Action checkpoint)
    {
        if (state.Field is null)
        {
            Begin(state);
        }

        var rounds = new WarmUpRounds(Sampler, state, checkpoint);
        while (state[StageKey] < Stages.Length)
        {
            var stage = (int)state[StageKey]!;
            Context.Progress(Stages[..stage].Sum() / (double)Stages.Sum());
            var (means, density) = RunRound(rounds, state, Stretched(Stages[stage]));
            state.Memory[CFieldKey] = density;
            var miss =
                setup.Atoms is not { } wanted ? 0
                : IsNearlyIdeal ? FillLowestLevel(wanted, means, state)
                : TowardAtoms(wanted, means, state);
            state[StageKey] += Math.Abs(miss) < RoughMiss || rounds.Done >= MostRounds ? 1 : 0;
        }

        var mu = state[MuKey]!.Value;
        var cField = state.Memory[CFieldKey];
        var condensed = state[CondensedKey];
        if (Options.Integrator.Kind == IntegratorKind.Conservative)
        {
            var (means, _) = RunRound(rounds, state, Stretched(Stages[^1]));
            MoveToMeans(DynamicsOf(state), state, means);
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
        return new(state.Field!.Basis, Species.Coupling)
        {
            Reservoir = _ => reservoir,
            Units = Species.Units,
            Trap = setup.Trap with { MeanField = OnGrid(ThermalAtomsOf(state), atoms => atoms.MeanField) },
        };
    }

    public override Estimate Atoms(ChainState prepared, Averages log) => log[SampleLog.Number] + OtherAtoms(prepared);

    public override StepResult Describe(ChainState prepared, Averages log)
    {
        var mu = prepared[MuKey]!.Value;
        var thermal = ThermalAtomsOf(prepared);
        var outside = setup.AtomsOutside(mu);
        var density = OnGrid(thermal, atoms => atoms.IRegion + atoms.Axial);
        var summary = new EquilibriumSummary(Options, Species, Basis, ReservoirOf(prepared), log);
        var result = summary.OfAnyGas(density.Values.Sum() * Cell, outside);
        result.Gas = result.Gas! with
        {
            Cloud = new(Potential)
            {
                CFieldDensity = Potential with { Values = prepared.Memory[CFieldKey] },
                IRegionDensity = density,
                MeanField = OnGrid(thermal, atoms => atoms.MeanField),
                Ceiling = setup.Trap.Ceiling,
                AtomsOutside = outside,
            },
        };

        // The run's μ is carried from the atoms that it had to those asked for, and takes that step's error.
        var slope = prepared[CondensedKey] is { } condensed
            ? Level.Slope(condensed) + SlopeOfRest(condensed)
            : setup.RoughSlope(mu);
        var found = (mu + ((setup.Atoms ?? 0) - Atoms(prepared, log)) / slope) * Species.Units.Nanokelvin;
        result.Add(Quantities.ChemicalPotential, Options.ChemicalPotential ?? found);
        result.Add("N_outside", outside);
        if (setup.Axial is not null)
        {
            result.Add("N_axial", thermal.Sum(atoms => atoms.Axial) * Cell);
        }

        summary.AddSecondSide(result);
        if (setup.Atoms is { } wanted)
        {
            var isSlow = IsNearlyIdeal && Options.Integrator.Kind != IntegratorKind.MonteCarlo;
            var remedy = isSlow ? "In real time a nearly ideal gas mixes very slowly: use the integrator hmc" : null;
            summary.CheckAtoms(result, wanted, allowForNoise: true, AllowedMiss, remedy);
        }

        setup.Describe(mu, result);
        DescribeAxialLevels(prepared, thermal, result);
        LatticeChoice.Describe(Basis, Temperature, MeanField, Options.SpacingFactor, result);
        return result;
    }

    // The local density approximation, as a Thomas-Fermi condensate with weak noise; or else the ground state.
    private void Begin(ChainState state)
    {
        // An ideal gas has no equilibrium at a μ above its ground level, so it comes from below.
        var isIdeal = Species.Coupling == 0;
        var mu =
            isIdeal && setup.Atoms is not null
                ? Math.Min(setup.FirstMu, setup.Bottom - 1e-3 * Temperature)
                : setup.FirstMu;
        double CFieldDensity(double energy)
        {
            var localMu = isIdeal ? Math.Min(mu - energy, -1e-3 * Temperature) : mu - energy;
            var density = setup.Local.Density(localMu);
            return density - Cloud.InGasOf(density, localMu);
        }

        var condensate = Potential.Map(energy =>
            (Complex)(energy < mu && !isIdeal ? Math.Sqrt((mu - energy) / Species.Coupling) : 0)
        );
        var field = condensate.ToModes(Basis);
        var cField = Array.ConvertAll(Potential.Values, CFieldDensity);
        if (IsNearlyIdeal || IsVeryCold)
        {
            (field, mu) = FromGroundState(state);
            cField = Level.Density.Map(share => share * (state[CondensedKey] ?? Level.Atoms)).Values;
        }

        var random = new RandomStream(SmallBox.Seed, "ordered field");
        var gap =
            Potential.Values.Average() - setup.Bottom + MeanField + Math.Max(0, setup.Bottom - mu) + Temperature / 10;
        for (var i = 0; i < Basis.Count; i++)
        {
            field.Amplitudes[i] += Math.Sqrt(Temperature / (2 * (Basis.Energies[i] + gap))) * random.NextGaussianPair();
        }

        state.Memory[CFieldKey] = cField;
        state.Field = field;
        state[MuKey] = mu;
        state[StageKey] = 0;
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

        var relaxation = Stretched(rounds.Done == 0 ? SmallBox.Relaxation : 6);
        var means = rounds.Run(DynamicsOf(state), relaxation, updates, AddDensity);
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
        var isIdeal = Species.Coupling == 0;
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

    private ThermalAtoms[] ThermalAtomsOf(ChainState state)
    {
        var mu = state[MuKey]!.Value;
        return
        [
            .. state.Memory[CFieldKey].Zip(Potential.Values, (cField, energy) => Cloud.Beside(cField, mu - energy)),
        ];
    }

    private double OtherAtoms(ChainState state) =>
        ThermalAtomsOf(state).Sum(atoms => atoms.IRegion + atoms.Axial) * Cell
        + setup.AtomsOutside(state[MuKey]!.Value);

    private Grid<double> OnGrid(ThermalAtoms[] thermal, Converter<ThermalAtoms, double> part) =>
        Potential with
        {
            Values = Array.ConvertAll(thermal, part),
        };

    private void DescribeAxialLevels(ChainState prepared, ThermalAtoms[] thermal, StepResult result)
    {
        if (setup.Axial is not null || Species.AxialLength is not { } length)
        {
            return;
        }

        var mu = prepared[MuKey]!.Value;
        var cField = prepared.Memory[CFieldKey];
        var levels = new AxialLevels(Math.Max(1 / (length * length), Temperature / 10), Temperature, Species.Coupling);
        var excited = thermal.Select(
            (atoms, i) => levels.At(mu - Potential.Values[i], cField[i] + atoms.IRegion).Density
        );
        var share = excited.Sum() * Cell / result.Find(Quantities.Atoms)!.Estimate.Value;
        if (share > NotableAxialShare)
        {
            // Without 'axialFrequency', a_z is only what the atom's own scattering length implies.
            var remarks = Options.AxialFrequency is null ? result.Notes : result.Warnings;
            remarks.Add(
                Invariant($"Excited axial levels would hold about {100 * share:F0}% more atoms in the box. ")
                    + "'axialLevels' adds them."
            );
        }
    }
}
