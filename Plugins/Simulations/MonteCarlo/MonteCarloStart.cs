namespace CField.Simulations;

/// <summary>
/// Tunes μ_C in a small box and then in the real one, always with the same seed, so that every seed samples the same
/// ensemble. A last round with the run's own seed makes the field its own.
/// </summary>
[Plugin(
    "monte-carlo",
    "Reaches the temperature and density directly, by Monte Carlo with a tuned chemical potential.",
    ResultsVersion = 1,
    UsesSeed = true
)]
internal sealed class MonteCarloStart : IInitialState
{
    private const string NominalKey = "monte-carlo.nominal";
    private const string RoundKey = "monte-carlo.round";
    private const string UpdateKey = "monte-carlo.update";
    private const string MomentsKey = "monte-carlo.moments";
    private const string MeansKey = "monte-carlo.means";

    // Measured updates in each round. All but the last improve μ_C.
    private static readonly int[] Rounds = [100, 200, 1500, 100];

    private const int FewestUpdates = 60;
    private const int MostMatchingAttempts = 200;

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
            state[NominalKey] = nominal;
            state[RoundKey] = 0;
            state[UpdateKey] = 0;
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
        var round = (int)state[RoundKey]!;
        var nominal = state[NominalKey]!.Value;
        var basis = state.Field!.Basis;
        var tuning = round < Rounds.Length - 1;
        var effort = target.Effort(basis);
        var reservoir = tuner.Reservoir(nominal);
        using var stepper = sampler.Start(target.Dynamics(basis, reservoir));
        var moments = state.Memory.TryGetValue(MomentsKey, out var stored) ? stored : null;
        using var probe = new ThermalProbe(target, basis, reservoir.ChemicalPotential, moments);
        state.Memory[MomentsKey] = probe.Moments.Store;
        for (var update = (int)state[UpdateKey]!; update < Updates(round, effort); update++)
        {
            var seed = tuning ? SmallBox.Seed : context.Seed;
            stepper.Advance(state, 1, new RandomStream(seed, $"monte-carlo {round}", update));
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
            var improved = tuner.Improve(nominal, probe);
            var (number, energy) = probe.MeansAt(tuner.Reservoir(improved).ChemicalPotential);
            state[NominalKey] = improved;
            state.Memory[MeansKey] = new ThermalMeans(number, energy, probe.Momentum).Pack();
        }

        state.Memory.Remove(MomentsKey);
        state[RoundKey] = round + 1;
        state[UpdateKey] = 0;
    }

    // The momentum takes its thermal size, not zero: near the transition P = 0 forbids the states that wind round the
    // box, and raises f_c by a seventh. A raw sample is off in temperature by about 1/√modes. In a tiny box it may be
    // too far off to move, and the next one is tried.
    private void MoveToMeans(Dynamics dynamics, ChainState state)
    {
        using var stepper = sampler.Start(dynamics);
        var (number, energy, momentum) = ThermalMeans.Unpack(state.Memory[MeansKey]);
        for (var attempt = 0; attempt < MostMatchingAttempts; attempt++)
        {
            var moved = EnergyShell.Nearest(state.Field!, dynamics.Coupling, number, energy, momentum);
            if (moved is not null)
            {
                state.Field = moved;
                return;
            }

            stepper.Advance(state, 1, new RandomStream(context.Seed, "energy shell", attempt));
        }

        throw new StepFailedException(
            "no Monte Carlo sample could be moved to the mean energy and atom number; "
                + "use a larger box, or the integrator hmc"
        );
    }

    /// <summary>⟨N_C⟩, ⟨E_C⟩, and the root mean square of one component of the momentum.</summary>
    private readonly record struct ThermalMeans(double Number, double Energy, double Momentum)
    {
        public static ThermalMeans Unpack(double[] stored) => new(stored[0], stored[1], stored[2]);

        public double[] Pack() => [Number, Energy, Momentum];
    }

    internal sealed record Options
    {
        [Option("The Monte Carlo method of the warm-up.", Default = SmallBox.Sampler)]
        public required IIntegrator Sampler { get; init; }
    }
}
