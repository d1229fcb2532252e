namespace CField.Simulations;

/// <summary>
/// Tunes μ_C in a small box and then in the real one, always with the same seed, so that every seed samples the same ensemble.
/// A last round with the run's own seed makes the field its own.
/// </summary>
[Plugin(
    "monte-carlo",
    "Reaches the temperature and density directly, by Monte Carlo with a tuned chemical potential.",
    ResultsVersion = 1,
    UsesSeed = true
)]
internal sealed class MonteCarloStart : IInitialState
{
    private const string NominalKey = "monte-carlo.nominal",
        RoundKey = "monte-carlo.round",
        UpdateKey = "monte-carlo.update";
    private const string MomentsKey = "monte-carlo.moments",
        MeansKey = "monte-carlo.means";

    // Measured updates in each round. All but the last improve μ_C.
    private static readonly int[] Rounds = [100, 200, 1500, 100];

    private const int FewestUpdates = 60,
        MostMatchingAttempts = 200;

    private readonly IIntegrator sampler;
    private readonly ITaskContext context;

    public MonteCarloStart(Options options, ITaskContext context)
    {
        SmallBox.RequireMonteCarlo(options.Sampler);
        (sampler, this.context) = (options.Sampler, context);
    }

    /// <summary>The Monte Carlo method, which lattices and traps use in a warm-up of their own.</summary>
    public IIntegrator Sampler => sampler;

    public double RelativeCost(EquilibriumTarget target, ModeBasis basis) =>
        UpdatesBefore(Rounds.Length, target.Effort(basis))
        * (4 + sampler.RelativeCost(target.Dynamics(basis, target.RoughReservoir(basis.Cutoff!.Value))));

    public Reservoir Prepare(
        EquilibriumTarget target,
        ModeBasis basis,
        IntegratorKind sampler,
        ChainState state,
        Action checkpoint
    )
    {
        var tuner = new DensityTuner(target, basis);
        if (state.Field is null)
        {
            var nominal = new SmallBox(target, this.sampler, checkpoint).Tune(basis.Cutoff!.Value);
            (state[NominalKey], state[RoundKey], state[UpdateKey]) = (nominal, 0, 0);
            state.Field = tuner.OrderedField(nominal, new RandomStream(SmallBox.Seed, "ordered field"));
        }

        while (state[RoundKey] < Rounds.Length)
        {
            RunRound(target, tuner, state, checkpoint);
        }

        var reservoir = tuner.Reservoir(state[NominalKey]!.Value);
        if (sampler == IntegratorKind.Conservative)
        {
            MoveToMeans(target.Dynamics(basis, reservoir), state);
        }

        return reservoir;
    }

    private static int Updates(int round, double effort) =>
        SmallBox.Relaxation + Math.Max(FewestUpdates, (int)(Rounds[round] * effort));

    private static double UpdatesBefore(int round, double effort) =>
        Enumerable.Range(0, round).Sum(earlier => Updates(earlier, effort));

    private void RunRound(EquilibriumTarget target, DensityTuner tuner, ChainState state, Action checkpoint)
    {
        var (round, nominal, basis) = ((int)state[RoundKey]!, state[NominalKey]!.Value, state.Field!.Basis);
        var (tuning, effort) = (round < Rounds.Length - 1, target.Effort(basis));
        var reservoir = tuner.Reservoir(nominal);
        using var stepper = sampler.Start(target.Dynamics(basis, reservoir));
        using var probe = new ThermalProbe(
            target,
            basis,
            reservoir.ChemicalPotential,
            state.Memory.TryGetValue(MomentsKey, out var stored) ? stored : null
        );
        state.Memory[MomentsKey] = probe.Moments.Store;
        for (var update = (int)state[UpdateKey]!; update < Updates(round, effort); update++)
        {
            stepper.Advance(
                state,
                1,
                new RandomStream(tuning ? SmallBox.Seed : context.Seed, $"monte-carlo {round}", update)
            );
            if (tuning && update >= SmallBox.Relaxation)
            {
                probe.Add(state.Field);
            }

            state[UpdateKey] = update + 1;
            context.Progress((UpdatesBefore(round, effort) + update) / UpdatesBefore(Rounds.Length, effort));
            checkpoint();
        }

        if (tuning)
        {
            state[NominalKey] = nominal = tuner.Improve(nominal, probe);
            var (number, energy) = probe.MeansAt(tuner.Reservoir(nominal).ChemicalPotential);
            state.Memory[MeansKey] = [number, energy, probe.Momentum];
        }

        state.Memory.Remove(MomentsKey);
        (state[RoundKey], state[UpdateKey]) = (round + 1, 0);
    }

    // The momentum takes its thermal size, not zero: near the transition P = 0 forbids the states that wind round the box, and raises f_c
    // by a seventh. A raw sample is off in temperature by about 1/√modes. In a tiny box it may be too far off to move, and the next one is
    // tried.
    private void MoveToMeans(Dynamics dynamics, ChainState state)
    {
        using var stepper = sampler.Start(dynamics);
        var means = state.Memory[MeansKey];
        for (var attempt = 0; attempt < MostMatchingAttempts; attempt++)
        {
            if (EnergyShell.Nearest(state.Field!, dynamics.Coupling, means[0], means[1], means[2]) is { } moved)
            {
                state.Field = moved;
                return;
            }

            stepper.Advance(state, 1, new RandomStream(context.Seed, "energy shell", attempt));
        }

        throw new StepFailedException(
            "no Monte Carlo sample could be moved to the mean energy and atom number; use a larger box, or the integrator hmc"
        );
    }

    internal sealed record Options
    {
        [Option("The Monte Carlo method of the warm-up.", Default = SmallBox.Sampler)]
        public required IIntegrator Sampler { get; init; }
    }
}
