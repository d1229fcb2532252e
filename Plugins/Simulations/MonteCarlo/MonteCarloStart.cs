namespace CField.Simulations;

/// <summary>
/// Tunes μ_C in a small box and then in the real one, always with the same seed, so that every seed samples the same
/// ensemble. A last round with the run's own seed makes the field its own. These are the rounds of the uniform,
/// projected gas at a given density. Any other gas takes its sampler to those of <see cref="MatchedStart"/> or of a
/// trap.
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

    public IIntegrator Sampler => sampler;

    public Abilities Abilities =>
        Abilities.Lattice | Abilities.Potential | Abilities.Terms | Abilities.ChemicalPotential;

    public double RelativeCost(EquilibriumTarget target, ModeBasis basis) =>
        UpdatesBefore(Rounds.Length, target.Effort(basis))
        * (4 + sampler.RelativeCost(target.Dynamics(basis, target.RoughReservoir(basis))));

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
            state.Field = tuner.OrderedField(nominal, new RandomStream(SmallBox.Seed, "ordered field"));
        }

        var effort = target.Effort(basis);
        WarmUpRounds rounds = null!;
        void Report()
        {
            context.Progress(
                (UpdatesBefore(rounds.Done, effort) + rounds.Update) / UpdatesBefore(Rounds.Length, effort)
            );
            checkpoint();
        }

        rounds = new(this.sampler, state, Report, "monte-carlo");
        while (rounds.Done < Rounds.Length)
        {
            RunRound(target, tuner, rounds, state);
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

    private void RunRound(EquilibriumTarget target, DensityTuner tuner, WarmUpRounds rounds, ChainState state)
    {
        var (nominal, basis) = (state[NominalKey]!.Value, state.Field!.Basis);
        var reservoir = tuner.Reservoir(nominal);
        var (dynamics, updates) = (target.Dynamics(basis, reservoir), Updates(rounds.Done, target.Effort(basis)));
        using var probe = new ThermalProbe(target, basis, reservoir.ChemicalPotential, rounds.StoredSums);
        if (rounds.Done == Rounds.Length - 1)
        {
            rounds.Run(dynamics, (updates, 0), probe.Moments, probe.Add, context.Seed);
            return;
        }

        rounds.Run(dynamics, (SmallBox.Relaxation, updates - SmallBox.Relaxation), probe.Moments, probe.Add);
        var improved = tuner.Improve(nominal, probe);
        var (number, energy) = probe.MeansAt(tuner.Reservoir(improved).ChemicalPotential);
        state[NominalKey] = improved;
        state.Memory[MeansKey] = new ThermalMeans(number, energy, probe.Momentum).Pack();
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
