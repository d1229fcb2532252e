namespace CField.Simulations;

/// <summary>
/// The ends of a quench on a lattice or in a trap. Each is warmed up as an <c>equilibrium</c> is, in the larger of
/// their boxes and with the finer of their grids.
/// </summary>
internal sealed class TunedEnds : IQuenchEnds
{
    // What each end's warm-up remembers is kept under its own prefix.
    private const string First = "quench.first.";
    private const string Last = "quench.last.";
    private const string FinalAtomsKey = "quench.final-atoms";
    private const string TunedKey = "quench.tuned";
    private const string ReadyKey = "quench.ready";

    // Updates that measure the final N_C, and that make the first field the seed's own.
    private const int MeasuringUpdates = 40;
    private const int OwnUpdates = 100;

    private readonly QuenchSimulation.Options options;
    private readonly ITaskContext context;
    private readonly Ensemble first;
    private readonly Ensemble last;

    public TunedEnds(GasDescription gas, QuenchSimulation.Options options, ITaskContext context)
    {
        if (gas is { Potential.Count: > 0, Filling.Given: 0 })
        {
            throw new InputException("a quench in a potential needs 'atoms'", "potential");
        }

        (this.options, this.context) = (options, context);
        var start = new MonteCarloStart(new() { Sampler = options.Sampler }, context);
        var methods = new Preparation(options.IRegion, options.CutoffRule, start, options.Sampler, options.WarmUp)
        {
            AsInPaper = false,
        };
        (Ensemble, Ensemble) Ends(GasDescription shared) =>
            (
                Ensemble.Of(shared, options.InitialTemperature, methods, context),
                Ensemble.Of(shared, options.FinalTemperature, methods, context)
            );

        var (hot, cold) = Ends(gas);
        Gas[] own = [hot.RoughGas, cold.RoughGas];
        var finer = own.Select(end => Resolution.Of(end)!).MinBy(resolution => resolution.Pitch)!.Choice;
        var box = new Box(own.Max(end => end.Box.Width), own.Max(end => end.Box.Height));
        (first, last) = Ends(
            gas with
            {
                Box = box,
                Grid = gas.Grid with { Spacing = gas.Grid.Spacing ?? finer.Spacing, Cutoff = finer.Cutoff },
            }
        );
        Correction = CorrectedRuns.Of([.. new[] { hot, cold, first, last }.Select(end => (end.Correction, true))]);

        var moving = gas.Potential.Any(part => part.Moves) ? Abilities.MovingPotential : Abilities.None;
        options.Integrator.Abilities.Require(
            gas.Needs | moving | AbilityChecks.NeededFor(gas.Species.Terms),
            options.Integrator,
            "integrator"
        );
    }

    public Species Species => first.Species;

    public Gas RoughGas => last.RoughGas;

    public string? Correction { get; }

    private double Updates => Math.Ceiling(OwnUpdates * options.WarmUp);

    public SimulationCost Cost(Func<Dynamics, double> perSample)
    {
        var cost = last.Cost(dynamics => MeasuringUpdates * options.Sampler.RelativeCost(dynamics), perSample);
        var hot = first.Cost(dynamics => Updates * options.Sampler.RelativeCost(dynamics), _ => 0);
        return cost with { WarmUpSeconds = cost.WarmUpSeconds + hot.WarmUpSeconds };
    }

    public void WarmUp(ChainState state, Action checkpoint)
    {
        if (state[FinalAtomsKey] is null)
        {
            var cold = Tune(last, Last, state, checkpoint);
            (state[FinalAtomsKey], state.Field) = (MeanAtoms(cold), null);
        }

        if (state[TunedKey] is null)
        {
            _ = Tune(first, First, state, checkpoint);
            state[TunedKey] = 1;
        }

        if (state[ReadyKey] is null)
        {
            using var chain = new Chain(options.Sampler, Equilibria(state).First, context.Seed);
            chain.Advance(state, Updates, "warm-up", 0, checkpoint);
            state.Diagnostics.Clear();
            (state.Time, state[ReadyKey]) = (0, 1);
        }
    }

    public (Dynamics First, Dynamics Last) Equilibria(ChainState state) =>
        (first.DynamicsOf(Part(state, First)), last.DynamicsOf(Part(state, Last)));

    public Gas FinalGas(ChainState state)
    {
        var log = Averages.Of([new(RoughGas, 0)], (_, into) => into.Add(SampleLog.Number, state[FinalAtomsKey]!.Value));
        return last.Describe(Part(state, Last), log).Gas! with { Stationary = false, HasTime = true };
    }

    private static ChainState Part(ChainState state, string prefix)
    {
        var part = new ChainState { Field = state.Field };
        foreach (var (key, values) in state.Memory.Where(pair => pair.Key.StartsWith(prefix, StringComparison.Ordinal)))
        {
            part.Memory[key[prefix.Length..]] = values;
        }

        return part;
    }

    private static ChainState Tune(Ensemble end, string prefix, ChainState state, Action checkpoint)
    {
        var part = Part(state, prefix);
        end.WarmUp(part, () =>
        {
            Store();
            checkpoint();
        });
        Store();
        return part;

        void Store()
        {
            state.Field = part.Field;
            state
                .Memory.Keys.Where(key => key.StartsWith(prefix, StringComparison.Ordinal))
                .ToList()
                .ForEach(key => state.Memory.Remove(key));
            part.Memory.ToList().ForEach(pair => state.Memory[prefix + pair.Key] = pair.Value);
        }
    }

    private double MeanAtoms(ChainState cold)
    {
        using var stepper = options.Sampler.Start(last.DynamicsOf(cold));
        double sum = 0;
        for (var update = 0; update < MeasuringUpdates; update++)
        {
            stepper.Advance(cold, 1, new RandomStream(SmallBox.Seed, "final atoms", update));
            sum += cold.Field!.Norm();
        }

        return sum / MeasuringUpdates;
    }
}
