namespace CField.Simulations;

/// <summary>
/// A mixture in equilibrium, uniform or trapped. As for a trapped gas, each c-field feels the I-region's mean field,
/// which the warm-up brings to self-consistency while it tunes the μ of each <see cref="Pool"/>. A uniform mixture has
/// one point in place of a grid. Energies are in the mixture's working units.
/// </summary>
internal sealed partial class MixedEnsemble : Ensemble
{
    private const string MuKey = "mixture.mu";
    private const string StageKey = "mixture.stage";
    private const string CFieldKey = "mixture.c-field";
    private const string MeanFieldKey = "mixture.mean-field";
    private const string SumKey = "mixture.sum";

    // A stage is repeated, up to a limit, while N misses by more than this.
    private const double RoughMiss = 0.03;
    private const int MostRounds = 40;

    // The measured updates of each stage.
    private static readonly int[] Stages = [20, 20, 40, 80, 160, 500];

    private readonly Mixture mixture;
    private readonly TrapSetup[] setups;
    private readonly Resolution resolution;
    private readonly IIntegrator sampler;

    public MixedEnsemble(GasDescription gas, double nanokelvin, Preparation methods, ITaskContext context)
        : base(gas, nanokelvin, methods, context)
    {
        mixture = new(gas);
        sampler = methods.SamplerFor(gas)
            ?? throw new InputException("a gas of several components needs the start 'monte-carlo'", "start");
        sampler.Abilities.Require(Abilities.Components, sampler, "sampler");
        methods.Integrator.Abilities.Require(Abilities.Components, methods.Integrator, "integrator");
        var mistake =
            methods.IRegion is not ILocalIRegionModel
                ? "needs an 'iRegion' that is stated mode by mode. Leave it at its default"
            : methods.Integrator.Kind == IntegratorKind.Conservative
                ? "is sampled by hmc or spgpe. For real time without damping, add an 'experiment'"
            : methods.Integrator.Kind != IntegratorKind.MonteCarlo && mixture.Separating.Any()
                ? "that separate needs a Monte Carlo 'integrator'"
            : mixture.Pools.Exists(pool => pool.Atoms < 1) ? "needs atoms in each of them at T > 0"
            : null;
        if (mistake is not null)
        {
            throw new InputException($"a gas of several components {mistake}", "components");
        }

        TrapSetup SetupOf(GasDescription alone, int a) =>
            TrapSetup.Of(alone, Temperature / mixture.Pace(a), axial: null);
        var box = mixture.BoxFor((alone, a) => SetupOf(alone, a).Box);
        setups = [.. Each.Select(a => SetupOf(mixture.Likeness(a, box), a))];
        resolution = gas.Grid.Resolve(box, setups.Min(setup => setup.Spacing));
    }

    public override double MeanField => Each.Max(a => mixture.Pace(a) * setups[a].Coupling * PeakDensity(a));

    public override IReadOnlyList<EquationTerm> Terms => mixture.Terms;

    public override Gas RoughGas => mixture.GasOf(Each.Select(Rough));

    public override bool NeedsRefresh => HoldsShares;

    private IEnumerable<int> Each => Enumerable.Range(0, mixture.Count);

    private ModeBasis Basis => field ??= resolution.Basis();

    private SharedCloud Cloud => field ??= new(mixture, (ILocalIRegionModel)Methods.IRegion, Basis, Temperature);

    /// <summary>V of each component in its own units, cut off at its ceiling.</summary>
    private Grid<double>[] Potentials =>
        field ??= Array.ConvertAll(setups, setup =>
            setup.Trap.On(
                Basis.Box,
                mixture.IsUniform ? 1 : Basis.ModelGrid().Columns,
                mixture.IsUniform ? 1 : Basis.ModelGrid().Rows
            )
        );

    private int Points => Potentials[0].Values.Length;

    private double Cell => Basis.Box.Area / Points;

    // At a given μ, one of two components that separate would drive the other out. So they keep their shares.
    private bool HoldsShares =>
        mixture.Pools.TrueForAll(pool => pool.Atoms is not null)
        && mixture.Separating.Any(link => link.Tunnelling == 0 && IsDegenerate(link.A) && IsDegenerate(link.B));

    public override SimulationCost Cost(Func<Dynamics, double> settling, Func<Dynamics, double> perSample)
    {
        var roughly = new Reservoir(Temperature, MeanField > 0 ? MeanField : -0.01 * Temperature);
        double Work(Dynamics dynamics) =>
            Methods.Stretched(1.2 * Stages.Sum()) * (6 + sampler.RelativeCost(dynamics)) + settling(dynamics);
        var one = CostOf(resolution, roughly, (Work, 0.3), perSample);
        var factor = 1.3 * mixture.Count;
        return new(
            mixture.Count * one.Modes,
            factor * one.WarmUpSeconds,
            factor * one.SecondsPerSample,
            one.SecondsPerEvaluation
        );
    }

    public override void WarmUp(ChainState state, Action checkpoint)
    {
        if (state[StageKey] is null)
        {
            Begin(state);
        }

        var rounds = new WarmUpRounds(sampler, state, checkpoint);
        while (state[StageKey] < Stages.Length)
        {
            var stage = (int)state[StageKey]!;
            Context.Progress(Stages[..stage].Sum() / (double)Stages.Sum());
            var miss = Adjust(state, RunRound(rounds, state, Methods.Stretched(Stages[stage])));
            state[StageKey] += miss < RoughMiss || rounds.Done >= MostRounds ? 1 : 0;
        }

        var kept = new[] { MuKey, CFieldKey, MeanFieldKey }.ToDictionary(key => key, key => state.Memory[key]);
        Finish(state, new(Temperature, 0));
        kept.ToList().ForEach(state.Memory.Add);
    }

    public override Dynamics DynamicsOf(ChainState state) => mixture.DynamicsOn(Basis, (a, alone) =>
        {
            var reservoir = ReservoirOf(state, a);
            return alone with
            {
                Reservoir = _ => reservoir,
                Trap = mixture.IsUniform ? null : setups[a].Trap with { MeanField = MeanFieldOf(state, a) },
            };
        }) with
    { Reservoir = _ => new(Temperature, 0) };

    public override void Refresh(ChainState state, SampleLog log, Random random) => KeepShares(state);

    public override Dictionary<string, double> Log(SampleLog log, ChainState state)
    {
        var numbers = log.Of(state);
        foreach (var (a, atoms) in CFieldAtoms(state, log.FieldEnergy).Index())
        {
            numbers[SampleLog.NumberOf(a)] = atoms;
        }

        return numbers;
    }

    private double PeakDensity(int a) => setups[a].Local.Density(setups[a].FirstMu - setups[a].Bottom);

    private bool IsDegenerate(int a) => PeakDensity(a) * 2 * Math.PI * mixture.Pace(a) / Temperature > 3;

    private Gas Rough(int a) =>
        mixture.Parts[a].Species.GasIn(resolution, PeakDensity(a)) with
        {
            Temperature = Temperature / mixture.Pace(a),
            ChemicalPotential = setups[a].FirstMu,
            CFieldDensity = setups[a].RoughAtoms(setups[a].FirstMu) / resolution.Box.Area,
            Cloud = mixture.IsUniform ? null : new(setups[a].Probe),
            Stationary = true,
            HasTime = Methods.Integrator.Kind != IntegratorKind.MonteCarlo,
        };

    // In the component's own units. A uniform mean field is part of μ_C.
    private Reservoir ReservoirOf(ChainState state, int a) =>
        new(
            Temperature / mixture.Pace(a),
            (state.Memory[MuKey][a] - (mixture.IsUniform ? state.Memory[MeanFieldKey][a] : 0)) / mixture.Pace(a)
        );

    private Grid<double> MeanFieldOf(ChainState state, int a) =>
        GridOf(state.Memory[MeanFieldKey], a).Map(energy => energy / mixture.Pace(a));

    // Tables hold one component after another.
    private Grid<double> GridOf(double[] table, int a) =>
        Potentials[a] with
        {
            Values = table[(a * Points)..((a + 1) * Points)],
        };

    private double[] At(double[] table, int point) => [.. Each.Select(a => table[a * Points + point])];

    // The gaps, n_I and its mean field at every point.
    private (double[] Gaps, double[] Densities, double[] MeanField) Thermal(double[] cField, double[] mu)
    {
        var (gaps, densities, meanField) = (
            new double[cField.Length],
            new double[cField.Length],
            new double[cField.Length]
        );
        for (var point = 0; point < Points; point++)
        {
            var found = Cloud.Beside(
                At(cField, point),
                [.. Each.Select(a => mu[a] - mixture.Pace(a) * Potentials[a].Values[point])]
            );
            foreach (var (a, energy) in Cloud.MeanField(found.Densities).Index())
            {
                var i = a * Points + point;
                (gaps[i], densities[i], meanField[i]) = (found.Gaps[a], found.Densities[a], energy);
            }
        }

        return (gaps, densities, meanField);
    }

    private double AtomsOutside(int a, double[] mu) =>
        mixture.IsUniform ? 0 : setups[a].AtomsOutside(mu[a] / mixture.Pace(a));

    // N_C of each component, with little noise where equipartition applies. The energy must have seen the field last.
    private double[] CFieldAtoms(ChainState state, FieldEnergy energy)
    {
        var isQuiet =
            mixture.IsUniform
            && !HoldsShares
            && (state[StageKey] is not null || Methods.Integrator.Kind == IntegratorKind.MonteCarlo);
        double Of(int a)
        {
            var (field, reservoir, pace) = (state.Field!.Component(a), ReservoirOf(state, a), mixture.Pace(a));
            var gap = isQuiet ? Cloud.MeanField(state.Memory[CFieldKey])[a] / pace - reservoir.ChemicalPotential : 0;
            double Work(int mode) => energy.Work(a * Basis.Count + mode, field.Amplitudes[mode]) / pace;
            return gap > 0 ? Equipartition.Occupations(field, Work, reservoir, gap).Sum() : field.Norm();
        }

        return [.. Each.Select(Of)];
    }
}
