namespace CField.Simulations;

/// <summary>
/// The rounds of 'monte-carlo' for a uniform gas on a lattice, with terms or at a given μ. μ_C is tuned in a small box,
/// where it is cheap, and then in the real one.
/// </summary>
/// <param name="monteCarlo">The Monte Carlo method.</param>
/// <param name="tunerFor">The gas's mean-field model in a basis.</param>
/// <param name="lastRound">The measured updates of the last round.</param>
/// <param name="context">The run's own seed.</param>
internal sealed class MatchedStart(
    IIntegrator monteCarlo,
    Func<ModeBasis, UniformTuner> tunerFor,
    int lastRound,
    ITaskContext context
) : IInitialState
{
    /// <summary>Where it leaves the model's gap Δ.</summary>
    public const string GapKey = "uniform.gap";

    private const string NominalKey = "uniform.nominal";

    // The modes along a side of the small box.
    private const int SmallSide = 32;

    private static readonly int[] SmallRounds = [40, 100, 300];

    public double RelativeCost(EquilibriumTarget target, ModeBasis basis)
    {
        var dynamics = target.Dynamics(basis, target.RoughReservoir(basis));
        return (target.WarmUp * SmallBox.Relaxation + 1.4 * lastRound) * (6 + monteCarlo.RelativeCost(dynamics));
    }

    public Reservoir Prepare(
        EquilibriumTarget target,
        ModeBasis basis,
        IntegratorKind sampler,
        ChainState state,
        Action checkpoint
    )
    {
        var real = tunerFor(basis);
        if (state.Field is null)
        {
            state[NominalKey] = TuneInSmallBox(target, Resolution.Of(basis).Shrunk(SmallSide).Basis(), checkpoint);
            state.Field = real.OrderedField(state[NominalKey]!.Value, new RandomStream(SmallBox.Seed, "ordered field"));
        }

        // Two rounds tune. A conservative integrator needs a third, for the means that it will keep.
        var rounds = new WarmUpRounds(monteCarlo, state, checkpoint);
        while (rounds.Done < 2)
        {
            context.Progress(0.2 + 0.4 * rounds.Done);
            var relaxation = (int)Math.Ceiling(target.WarmUp * (rounds.Done == 0 ? SmallBox.Relaxation : 5));
            var updates = Math.Max(10, rounds.Done == 0 ? lastRound / 3 : lastRound);
            state[NominalKey] = Improve(target, real, rounds, state[NominalKey]!.Value, (relaxation, updates));
        }

        var model = real.Model(state[NominalKey]!.Value);
        if (sampler == IntegratorKind.Conservative)
        {
            var means = Measure(target, basis, rounds, model, (5, Math.Max(100, lastRound)));
            rounds.MoveToMeans(target.Dynamics(basis, model.Reservoir), means, context.Seed);
        }

        state[GapKey] = model.Gap;
        return model.Reservoir;
    }

    private static double Improve(
        EquilibriumTarget target,
        UniformTuner tuner,
        WarmUpRounds rounds,
        double nominal,
        (int Relaxing, int Measured) updates
    )
    {
        var measured = Measure(target, tuner.Basis, rounds, tuner.Model(nominal), updates);
        return target.ChemicalPotential is { } mu
            ? tuner.TowardChemicalPotential(mu, nominal, measured)
            : tuner.TowardDensity(target.Density, nominal, measured, updates.Measured);
    }

    private static RoundMeans Measure(
        EquilibriumTarget target,
        ModeBasis basis,
        WarmUpRounds rounds,
        MeanFieldState model,
        (int, int) updates
    ) =>
        rounds.Run(target.Dynamics(basis, model.Reservoir), updates, (field, energy) =>
            SampleLog.QuietAtoms(field, energy, model.Reservoir, model.Gap)
        );

    private double TuneInSmallBox(EquilibriumTarget target, ModeBasis basis, Action checkpoint)
    {
        var small = tunerFor(basis);
        var nominal = target.ChemicalPotential is { } mu
            ? small.NominalAt(mu, target.Density)
            : small.InLowestLevel(target.Density);
        var state = new ChainState
        {
            Field = small.OrderedField(nominal, new RandomStream(SmallBox.Seed, "small box")),
        };
        var rounds = new WarmUpRounds(monteCarlo, state, checkpoint);
        foreach (var updates in SmallRounds)
        {
            nominal = Improve(target, small, rounds, nominal, (SmallBox.Relaxation, updates));
        }

        return nominal;
    }
}
