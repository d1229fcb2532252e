namespace CField.Simulations;

[Plugin(
    "equilibrium",
    "Samples a uniform 2D Bose gas in equilibrium at a given temperature and total density.",
    TakesInput = false,
    ResultsVersion = 1,
    UsesSeed = true
)]
internal sealed class EquilibriumSimulation : ISimulation, IDisposable
{
    private const string ReservoirKey = "equilibrium.reservoir",
        RoundKey = "equilibrium.round",
        SettledKey = "equilibrium.settled";

    // The paper's 2000 samples in 16 s.
    private const double UsualIntervalMs = 8;

    // Settling lasts this many updates or periods of the fastest mode. It is repeated while a superfluid holds defects.
    private const int SettlingUpdates = 48,
        SettlingPeriods = 60,
        MostSettlingRounds = 20;

    // An error estimated from fewer samples is too uncertain to stop on.
    private const int FewestSamples = 200,
        FewestEffectiveSamples = 60;

    private readonly Options options;
    private readonly ITaskContext context;
    private readonly ThermalGas gas;
    private (Dynamics Dynamics, Chain Chain, SampleLog Log)? running;

    public EquilibriumSimulation(Options options, ITaskContext context)
    {
        (this.options, this.context) = (options, context);
        gas = new(options, options.Temperature);
        options.Start.Check(gas.Target);
        Interval = IsMonteCarlo ? 1 : gas.Species.Interval(options.Duration / options.Samples ?? UsualIntervalMs);
    }

    public int Samples => options.Samples;

    public double Interval { get; }

    private bool IsMonteCarlo => options.Integrator.Kind == IntegratorKind.MonteCarlo;

    public SimulationCost Cost() =>
        gas.Cost(
            dynamics =>
                options.Start.RelativeCost(gas.Target, dynamics.Basis)
                + SettlingTime(dynamics.Basis) * options.Integrator.RelativeCost(dynamics),
            dynamics => 8 + Interval * options.Integrator.RelativeCost(dynamics)
        );

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        if (!state.Memory.ContainsKey(ReservoirKey))
        {
            var reservoir = options.Start.Prepare(
                gas.Target,
                gas.Basis(state, checkpoint),
                options.Integrator.Kind,
                state,
                checkpoint
            );
            state.Memory.Clear();
            state.Diagnostics.Clear();
            state.Memory[ReservoirKey] = [reservoir.Temperature, reservoir.ChemicalPotential];
            (state.Time, state[RoundKey]) = (0, 0);
            checkpoint();
        }

        var (dynamics, chain, _) = Running(state);
        while (state[SettledKey] is null)
        {
            chain.Advance(state, SettlingTime(dynamics.Basis), "settle", (long)state[RoundKey]!, checkpoint);
            if (++state[RoundKey] >= MostSettlingRounds || !UnexpectedDefects(dynamics, state).Any)
            {
                (state.Time, state[SettledKey]) = (0, 1);
            }

            checkpoint();
        }
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint)
    {
        var (dynamics, chain, log) = Running(state);
        chain.Advance(state, Interval, "sample", index, checkpoint);
        var numbers = log.Of(state);
        var defects = UnexpectedDefects(dynamics, state);
        (numbers[SampleLog.FreeVortices], numbers[SampleLog.Current]) = (
            defects.FreeVortices ? 1 : 0,
            defects.Current ? 1 : 0
        );
        return numbers;
    }

    public bool IsEnough(ChainState prepared, Averages log)
    {
        if (options.TargetError is not { } wanted || log.Count < FewestSamples)
        {
            return false;
        }

        var fraction = Summary(prepared, log).CondensateFraction;
        return log[SampleLog.Condensate].EffectiveSamples >= FewestEffectiveSamples && fraction.Error <= wanted;
    }

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs) =>
        Summary(prepared, log).ToResult(options);

    public void Dispose()
    {
        running?.Chain.Dispose();
        running?.Log.Dispose();
    }

    private static Reservoir ReservoirOf(ChainState state) =>
        new(state.Memory[ReservoirKey][0], state.Memory[ReservoirKey][1]);

    private static Defects UnexpectedDefects(Dynamics dynamics, ChainState state) =>
        Defects.AreUnexpected(dynamics, ReservoirOf(state), state.Field!.Norm() / dynamics.Basis.Box.Area)
            ? Defects.In(state.Field, dynamics.Coupling)
            : default;

    private EquilibriumSummary Summary(ChainState prepared, Averages log) =>
        new(gas, prepared.Field!.Basis, ReservoirOf(prepared), log);

    private double SettlingTime(ModeBasis basis) =>
        IsMonteCarlo
            ? Math.Ceiling(SettlingUpdates * Math.Max(1, options.WarmUp))
            : options.WarmUp
                * SettlingPeriods
                * 2
                * Math.PI
                / (Math.Pow(basis.Cutoff!.Value, 2) / 2 + gas.Target.Coupling * gas.Target.Density);

    private (Dynamics Dynamics, Chain Chain, SampleLog Log) Running(ChainState state)
    {
        if (running is null)
        {
            var dynamics = gas.Target.Dynamics(state.Field!.Basis, ReservoirOf(state));
            running = (dynamics, new(options.Integrator, dynamics, context.Seed), new(dynamics));
        }

        return running.Value;
    }

    internal sealed record Options : GasOptions
    {
        [Option("The temperature.", Unit = "nK", Min = Limits.Coldest, Max = Limits.Hottest)]
        public required double Temperature { get; init; }

        [Option("What moves the field from one sample to the next.", Default = "hmc")]
        public required IIntegrator Integrator { get; init; }

        [Option("How the first field is made.", Default = "monte-carlo")]
        public required IInitialState Start { get; init; }

        [Option(
            "The number of samples, or the most if 'targetError' is given.",
            Min = 1,
            Max = Limits.Samples,
            Extent = true
        )]
        public int Samples { get; init; } = 2000;

        [Option(
            "The real time that the samples span; 8 ms for each if not given. Monte Carlo ignores it.",
            Unit = "ms",
            Positive = true,
            Max = Limits.Duration,
            Extent = true
        )]
        public double? Duration { get; init; }

        [Option(
            "Stops the run once the condensate fraction has this standard error.",
            Positive = true,
            Max = 1,
            Extent = true
        )]
        public double? TargetError { get; init; }
    }
}
