using System.Numerics;

namespace CField.Simulations;

/// <summary>
/// A mixture in equilibrium, uniform or trapped. As for a trapped gas, each c-field feels the I-region's mean field, which
/// the warm-up brings to self-consistency while it tunes the μ of each <see cref="Pool"/>. A uniform mixture has one point
/// in place of a grid. Energies are in the mixture's working units.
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

    // Condensates as Thomas and Fermi have them, with thermal noise. Those that separate start side by side.
    private void Begin(ChainState state)
    {
        var (columns, rows) = Basis.ModelGrid();
        var random = new RandomStream(SmallBox.Seed, "ordered field");
        IEnumerable<Complex> FieldOf(int a)
        {
            var (setup, own) = (setups[a], Temperature / mixture.Pace(a));
            var potential = setup.Trap.On(Basis.Box, columns, rows);
            double Share(int site) =>
                !HoldsShares ? 1
                : site % columns * mixture.Count / columns == a ? mixture.Count
                : 0;
            Complex Condensate(double v, int site) =>
                v < setup.FirstMu && setup.Coupling > 0
                    ? Math.Sqrt(Share(site) * (setup.FirstMu - v) / setup.Coupling)
                    : 0;
            var smooth = new Grid<Complex>(Basis.Box, columns, rows, [.. potential.Values.Select(Condensate)]).ToModes(
                Basis
            );
            var gap =
                potential.Values.Average()
                - setup.Bottom
                + setup.Coupling * PeakDensity(a)
                + Math.Max(0, setup.Bottom - setup.FirstMu)
                + own / 10;
            return smooth.Amplitudes.Select(
                (c, i) => c + Math.Sqrt(own / (2 * (Basis.Energies[i] + gap))) * random.NextGaussianPair()
            );
        }

        double FirstMu(int a) =>
            mixture.Pace(a)
                * (
                    setups[a].Coupling > 0
                        ? setups[a].FirstMu
                        : Math.Min(setups[a].FirstMu, setups[a].Bottom - 1e-3 * Temperature)
                )
            - mixture.Links.Of(a).Sum(link => link.Tunnelling);
        var mu = Each.Select(a => mixture.Pools.Find(pool => pool.Members.Contains(a))!)
            .Select(pool => pool.Mu ?? pool.Members.Average(FirstMu))
            .ToArray();
        state.Field = new(Basis.ForComponents(mixture.Count), [.. Each.SelectMany(FieldOf)]);
        state.Memory[MuKey] = mu;
        state.Memory[CFieldKey] =
        [
            .. Each.SelectMany(a =>
                Potentials[a]
                    .Values.Select(v =>
                        setups[a]
                            .Local.Density(
                                Math.Min(
                                    setups[a].FirstMu - v,
                                    setups[a].Coupling > 0 ? double.MaxValue : -1e-3 * Temperature
                                )
                            )
                    )
            ),
        ];
        state.Memory[MeanFieldKey] = Thermal(state.Memory[CFieldKey], mu).MeanField;
        state[StageKey] = 0;
    }

    // The mean n_C of each component at every point.
    private double[] RunRound(WarmUpRounds rounds, ChainState state, int updates)
    {
        var sum = state.Memory.TryGetValue(SumKey, out var stored) ? stored : new double[mixture.Count * Points];
        state.Memory[SumKey] = sum;
        double AddDensities(ModeField field, FieldEnergy energy)
        {
            var densities = mixture.IsUniform
                ? CFieldAtoms(state, energy).Select(atoms => atoms / Cell)
                : Each.SelectMany(a => field.Component(a).ToGrid(Potentials[a].Columns, Potentials[a].Rows).Values)
                    .Select(psi => FieldEnergy.Dot(psi, psi));
            foreach (var (i, density) in densities.Index())
            {
                sum[i] += density / updates;
            }

            KeepShares(state);
            return field.Norm();
        }

        _ = rounds.Run(
            DynamicsOf(state),
            (Methods.Stretched(rounds.Done == 0 && !HoldsShares ? SmallBox.Relaxation : 6), updates),
            AddDensities
        );
        state.Memory.Remove(SumKey);
        return sum;
    }

    // One step of Newton's method in each μ. It returns the greatest relative miss of N before the step.
    private double Adjust(ChainState state, double[] cField)
    {
        var mu = state.Memory[MuKey];
        var thermal = Thermal(cField, mu);
        double[] total = [.. cField.Zip(thermal.Densities, (c, i) => c + i)];
        double[] atoms = [.. Each.Select(a => GridOf(total, a).Values.Sum() * Cell + AtomsOutside(a, mu))];

        // The c-field was sampled in the old mean field, so its μ moves with the mean of the change.
        double Drift(int a) =>
            Enumerable
                .Range(a * Points, Points)
                .Sum(i => cField[i] * (thermal.MeanField[i] - state.Memory[MeanFieldKey][i]))
            / GridOf(cField, a).Values.Sum();
        var steps = StepsOfMu(total, atoms, mu);
        foreach (var pool in mixture.Pools.Where(pool => pool.Atoms is not null))
        {
            var step = (mixture.AreTwins ? Each : pool.Members).Average(a => steps[a] + Drift(a));
            Array.ForEach(pool.Members, a => mu[a] += step);
        }

        (state.Memory[CFieldKey], state.Memory[MeanFieldKey]) = (cField, thermal.MeanField);
        return mixture.Pools.Max(pool => Math.Abs(pool.Members.Sum(a => atoms[a]) / pool.Atoms - 1 ?? 0));
    }

    // δμ_a = δN_a/χ_a + Σ g_ab·δN_b·∫ n_a·n_b/(N_a·N_b), to reach the atoms asked for. χ is a single gas's ∂N/∂μ.
    private double[] StepsOfMu(double[] densities, double[] atoms, double[] mu)
    {
        var changes = new double[mixture.Count];
        foreach (var pool in mixture.Pools)
        {
            var growth = Math.Clamp(pool.Atoms / pool.Members.Sum(a => atoms[a]) - 1 ?? 0, -0.5, 0.5);
            Array.ForEach(pool.Members, a => changes[a] = growth * atoms[a]);
        }

        double Step(int a)
        {
            var (own, g, t) = (
                GridOf(densities, a).Values,
                mixture.Parts[a].Species.Coupling,
                Temperature / mixture.Pace(a)
            );

            // ∂μ/∂n is the ideal gas's, and 2g in a normal gas or g in a quasi-condensate.
            double Stiffness(double degeneracy) =>
                2 * Math.PI / (Math.Exp(degeneracy) - 1) + g * (1 + 1 / (1 + Math.Exp(degeneracy - 5)));
            var response =
                own.Where(n => n > 0).Sum(n => Cell / Stiffness(2 * Math.PI * n / t)) + AtomsOutside(a, mu) / t;
            double Overlap(int b) =>
                own.Zip(GridOf(densities, b).Values, (n, other) => n * other).Sum() * Cell / (atoms[a] * atoms[b]);
            return mixture.Pace(a) * changes[a] / response
                + mixture.Links.Of(a).Sum(link => link.Coupling * changes[link.B] * Overlap(link.B));
        }

        // Twins have one μ, which spares them the noise of their slow spin waves.
        double[] steps = [.. Each.Select(Step)];
        return mixture.AreTwins ? [steps.Average(), steps.Average()] : steps;
    }

    private void KeepShares(ChainState state)
    {
        if (!HoldsShares)
        {
            return;
        }

        var field = state.Field!;
        var (total, wanted) = (field.Norm(), mixture.Pools.Sum(pool => pool.Atoms!.Value));
        foreach (var pool in mixture.Pools)
        {
            var factor = Math.Sqrt(
                total * pool.Atoms!.Value / wanted / pool.Members.Sum(a => field.Component(a).Norm())
            );
            foreach (var mode in pool.Members.SelectMany(a => Enumerable.Range(a * Basis.Count, Basis.Count)))
            {
                field.Amplitudes[mode] *= factor;
            }
        }
    }
}
