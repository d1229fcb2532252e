namespace CField.Simulations;

/// <summary>
/// Short Monte Carlo runs of a gas in a box of 793 modes. The box shrinks as the cutoff grows, so the set of modes
/// never changes and everything is a smooth function of K. The seed is fixed: all boxes and seeds of one gas get the
/// same answer.
/// </summary>
internal sealed class SmallBox(EquilibriumTarget target, IIntegrator sampler, Action checkpoint)
{
    /// <summary>
    /// The sampler for tuning, as a workflow would write it. Densities decorrelate long before the phase does, so its
    /// updates are short.
    /// </summary>
    public const string Sampler = """{ "use": "hmc", "precision": "single", "length": 0.25 }""";

    /// <summary>Updates that are not measured, after each change of the reservoir.</summary>
    public const int Relaxation = 40;

    public const ulong Seed = 0;

    // K·L/2π. This circle's area is its number of modes, and it fits a grid of 64 points.
    private const double Radius = 15.888;

    private const int Rounds = 6;
    private const int Updates = 120;

    private Complex[]? amplitudes;
    private int runs;

    /// <summary>The latest nominal density; see <see cref="DensityTuner"/>.</summary>
    public double Nominal { get; private set; }

    /// <summary>
    /// About how long <see cref="Tune"/> takes. Updates lengthen as the cutoff falls below the mean field.
    /// </summary>
    public static double Seconds(EquilibriumTarget target, double cutoff)
    {
        var updates = Rounds * (Relaxation + Updates);
        var termsPerUpdate = 15 + 15 * Math.Sqrt(1 + 4 * target.Coupling * target.Density / (cutoff * cutoff));
        return updates * termsPerUpdate * MachineSpeed.SecondsPerCubicTerm(Box.Square(2 * Math.PI * Radius), 1);
    }

    public static void RequireMonteCarlo(IIntegrator sampler)
    {
        if (sampler.Kind != IntegratorKind.MonteCarlo)
        {
            throw new InputException("the sampler must be a Monte Carlo method, such as hmc", "sampler");
        }
    }

    /// <summary>The nominal density that gives the target's density at this cutoff.</summary>
    public double Tune(double cutoff)
    {
        for (var round = 0; round < Rounds; round++)
        {
            Run(cutoff, Updates);
        }

        return Nominal;
    }

    /// <summary>The same, with a last long run, for when no tuning in the real box follows.</summary>
    public double TuneFinely(double cutoff)
    {
        Tune(cutoff);
        Run(cutoff, Rounds * Updates);
        return Nominal;
    }

    /// <summary>Improves <see cref="Nominal"/> by one run, and returns T/n_k at the cutoff.</summary>
    public double Run(double cutoff, int updates)
    {
        var basis = ModeBasis.Circle(Box.Square(2 * Math.PI * Radius / cutoff), cutoff);
        var tuner = new DensityTuner(target, basis);
        var random = new RandomStream(Seed, "small box", runs++);
        if (amplitudes is null)
        {
            Nominal = tuner.FirstGuess();
            amplitudes = tuner.OrderedField(Nominal, random).Amplitudes;
        }

        var state = new ChainState { Field = new(basis, amplitudes) };
        var reservoir = tuner.Reservoir(Nominal);
        using var stepper = sampler.Start(target.Dynamics(basis, reservoir));
        using var probe = new ThermalProbe(target, basis, reservoir.ChemicalPotential);
        stepper.Advance(state, Relaxation, random);
        for (var update = 0; update < updates; update++)
        {
            stepper.Advance(state, 1, random);
            probe.Add(state.Field);
        }

        amplitudes = state.Field.Amplitudes;
        Nominal = tuner.Improve(Nominal, probe);
        checkpoint();
        return probe.EnergyAtCutoff;
    }
}
