using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// Ramps the reservoir linearly between two equilibria of one total density. Their chemical potentials are tuned in a small box.
/// </summary>
[Plugin(
    "quench",
    "Cools a gas from one equilibrium toward another with the stochastic PGPE.",
    TakesInput = false,
    ResultsVersion = 1,
    UsesSeed = true,
    Method = "The gas was cooled by ramping its reservoir from one equilibrium to another.",
    Gives = "box cutoff modes"
)]
internal sealed class QuenchSimulation : ISimulation, IPreviewable, IDisposable
{
    // The nominal densities of the two ends; see DensityTuner.
    private const string EndsKey = "quench.ends",
        ReadyKey = "quench.ready";

    private const int WarmUpUpdates = 400;

    private readonly Options options;
    private readonly ITaskContext context;
    private readonly ThermalGas gas;
    private readonly EquilibriumTarget final;
    private (Chain Chain, SampleLog Log)? running;

    public QuenchSimulation(Options options, ITaskContext context)
    {
        SmallBox.RequireMonteCarlo(options.Sampler);
        if (options.Integrator.Kind != IntegratorKind.Stochastic)
        {
            throw new InputException(
                "a quench needs an integrator that runs in real time with a reservoir, such as spgpe",
                "integrator"
            );
        }

        if (options.Ramp + options.Hold == 0)
        {
            throw new InputException("the quench takes no time: 'ramp' or 'hold' must be greater than zero", "hold");
        }

        (this.options, this.context) = (options, context);
        gas = new(options, options.InitialTemperature);
        final = gas.Target with { Temperature = options.FinalTemperature / gas.Species.Units.Nanokelvin };
        Interval = gas.Species.Interval((options.Ramp + options.Hold) / (options.Samples - 1));
    }

    public int Samples => options.Samples;

    public double Interval { get; }

    private double Updates => Math.Ceiling(WarmUpUpdates * options.WarmUp);

    public Preview Preview(IReadOnlyList<Preview> inputs) => new() { Changes = true };

    public SimulationCost Cost() =>
        gas.Cost(
            dynamics => Updates * options.Sampler.RelativeCost(dynamics),
            dynamics => 2 + Interval * options.Integrator.RelativeCost(dynamics)
        );

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        var basis = gas.Basis(state, checkpoint);
        if (state.Field is null)
        {
            double Tune(EquilibriumTarget target) =>
                new SmallBox(target, options.Sampler, checkpoint).TuneFinely(basis.Cutoff!.Value);
            state.Memory[EndsKey] = [Tune(gas.Target), Tune(final)];
            state.Field = new DensityTuner(gas.Target, basis).OrderedField(
                state.Memory[EndsKey][0],
                new RandomStream(context.Seed, "ordered field")
            );
        }

        if (state[ReadyKey] is null)
        {
            using var chain = new Chain(options.Sampler, gas.Target.Dynamics(basis, Ends(state).First), context.Seed);
            chain.Advance(state, Updates, "warm-up", 0, checkpoint);
            state.Diagnostics.Clear();
            (state.Time, state[ReadyKey]) = (0, 1);
        }
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint)
    {
        if (running is null)
        {
            var dynamics = Ramped(state);
            running = (new(options.Integrator, dynamics, context.Seed), new(dynamics));
        }

        running.Value.Chain.Advance(state, index == 0 ? 0 : Interval, "sample", index, checkpoint);

        // The first sample has no diagnostics, and every sample must log the same names.
        state.Diagnostics.Clear();
        return running.Value.Log.Of(state);
    }

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var (basis, (first, last)) = (prepared.Field!.Basis, Ends(prepared));
        var density = final.CFieldDensity(basis, last);
        var nanokelvin = gas.Species.Units.Nanokelvin;
        var result = new StepResult
        {
            Gas = gas.Species.GasIn(basis) with
            {
                Temperature = last.Temperature,
                ChemicalPotential = last.ChemicalPotential,
                CFieldDensity = density,
                IRegionDensity = final.Density - density,
            },
        };
        gas.Species.Describe(result);
        result.Notes.Add(
            Invariant(
                $"In {options.Ramp:G6} ms T goes from {options.InitialTemperature:G6} to {options.FinalTemperature:G6} nK, "
            )
                + Invariant(
                    $"and μ_C from {first.ChemicalPotential * nanokelvin:G4} to {last.ChemicalPotential * nanokelvin:G4} nK. "
                )
                + "Measurements that need T or the I-region take those of the final equilibrium."
        );
        return result
            .Add("box [um]", basis.Box.Width)
            .Add("cutoff [/um]", basis.Cutoff!.Value)
            .Add("modes", basis.Count);
    }

    public void Dispose()
    {
        running?.Chain.Dispose();
        running?.Log.Dispose();
    }

    private (Reservoir First, Reservoir Last) Ends(ChainState state) =>
        (
            new DensityTuner(gas.Target, state.Field!.Basis).Reservoir(state.Memory[EndsKey][0]),
            new DensityTuner(final, state.Field.Basis).Reservoir(state.Memory[EndsKey][1])
        );

    private Dynamics Ramped(ChainState state)
    {
        var (first, last) = Ends(state);
        var ramp = options.Ramp / gas.Species.Units.Millisecond;
        Reservoir At(double time) =>
            time >= ramp
                ? last
                : new(
                    double.Lerp(first.Temperature, last.Temperature, time / ramp),
                    double.Lerp(first.ChemicalPotential, last.ChemicalPotential, time / ramp)
                );
        return gas.Target.Dynamics(state.Field!.Basis, first) with { Reservoir = At };
    }

    internal sealed record Options : GasOptions
    {
        [Option(
            "The temperature before the ramp. An automatic cutoff is chosen for it.",
            Unit = "nK",
            Min = Limits.Coldest,
            Max = Limits.Hottest
        )]
        public double InitialTemperature { get; init; } = 280;

        [Option("The temperature after the ramp.", Unit = "nK", Min = Limits.Coldest, Max = Limits.Hottest)]
        public double FinalTemperature { get; init; } = 120;

        [Option(
            "The time over which T and mu_C change; 0 is a sudden quench.",
            Unit = "ms",
            Min = 0,
            Max = Limits.Duration
        )]
        public required double Ramp { get; init; }

        [Option(
            "The time that the run goes on after the ramp.",
            Unit = "ms",
            Min = 0,
            Max = Limits.Duration,
            Extent = true
        )]
        public double Hold { get; init; } = 200;

        [Option(
            "The number of samples, at equal intervals from the start of the ramp to the end of the hold.",
            Min = 2,
            Max = Limits.Samples,
            Extent = true
        )]
        public int Samples { get; init; } = 101;

        [Option("What evolves the field.", Default = "spgpe")]
        public required IIntegrator Integrator { get; init; }

        [Option("The Monte Carlo method that tunes both ends and makes the first field.", Default = SmallBox.Sampler)]
        public required IIntegrator Sampler { get; init; }
    }
}
