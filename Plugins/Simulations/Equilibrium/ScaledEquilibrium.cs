namespace CField.Simulations;

/// <summary>
/// A lattice gas placed relative to its own transition, so that one sweep suits any atom, density and coupling.
/// The scale is T_KT = 2π·n/ln(380/g), with μ_c/T = (g/π)·ln(13.2/g). The results do not rest on either formula.
/// </summary>
[Plugin(
    "scaled-equilibrium",
    "Samples a uniform lattice gas at a temperature or chemical potential that is given relative to its transition.",
    ResultsVersion = 1,
    UsesSeed = true,
    TakesInput = false,
    Method = "The gas was sampled in equilibrium as a classical field on a lattice.",
    Gives = "box box_y T mu mu_C spacing modes N N_C N_I n n_C T_over_Tc"
)]
internal sealed class ScaledEquilibrium : ISimulation, IPreviewable, IDisposable
{
    private readonly EquilibriumSimulation gas;
    private readonly Options options;

    public ScaledEquilibrium(
        Options options,
        ITaskContext context,
        [Named("monte-carlo")] IInitialState start,
        [Named("measured-occupation")] ICutoffRule cutoffRule
    )
    {
        this.options = options;
        var (units, g, _) = Species.Of(options);
        if (g == 0)
        {
            throw new InputException("an ideal gas has no transition to scale by; use 'equilibrium'", "g");
        }

        var critical = 2 * Math.PI * options.Density / Math.Log(380 / g);
        var temperature = options.ReducedTemperature * critical;
        var mu = temperature * g * (Math.Log(13.2 / g) / Math.PI + options.ReducedMu);

        // Without a box, the spacing is the same multiple of λ at every temperature, and so the model is the same.
        var spacing = LatticeChoice.Spacing(critical, g * options.Density) / Math.Sqrt(options.ReducedTemperature);
        spacing = mu > 0 ? Math.Min(spacing, 1 / Math.Sqrt(mu.Value)) : spacing;
        spacing *= options.SpacingFactor;
        var chosen = new EquilibriumSimulation.Options
        {
            Atom = options.Atom,
            Mass = options.Mass,
            G = options.G,
            ScatteringLength = options.ScatteringLength,
            AxialFrequency = options.AxialFrequency,
            Model = FieldModel.Lattice,
            Box = options.Box ?? Box.Square(options.Sites * spacing),
            Spacing = options.Box is null ? spacing : null,
            SpacingFactor = options.Box is null ? 1 : options.SpacingFactor,
            Density = mu is null ? options.Density : null,
            ChemicalPotential = mu * units.Nanokelvin,
            Temperature = temperature * units.Nanokelvin,
            Integrator = options.Integrator,
            IRegion = options.IRegion,
            Samples = options.Samples,
            WarmUp = options.WarmUp,
            Start = start,
            CutoffRule = cutoffRule,
        };
        gas = new(chosen, context);
    }

    public int Samples => gas.Samples;

    public double Interval => gas.Interval;

    public Preview Preview(IReadOnlyList<Preview> inputs) => gas.Preview(inputs);

    public SimulationCost Cost() => gas.Cost();

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint) =>
        gas.Prepare(state, inputs, checkpoint);

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint) =>
        gas.Next(state, index, checkpoint);

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var result = gas.Describe(prepared, log, inputs);
        return options.ReducedMu is null
            ? result.Add(new("T_over_Tc", Symbol: "T/T_{c}"), options.ReducedTemperature)
            : result;
    }

    public void Dispose() => gas.Dispose();

    internal sealed record Options : AtomOptions
    {
        [Option("The total density, which sets T_KT = 2π·n/ln(380/g).", Unit = "/um^2", Min = 0.01, Max = 1e4)]
        public double Density { get; init; } = 40;

        [Option("The temperature over that T_KT.", Min = 0.01, Max = 1000)]
        public double ReducedTemperature { get; init; } = 1;

        [Option(
            "X = (μ − μ_c)/(g·T). If it is given, it and not 'density' fixes the atom number.",
            Min = -1e3,
            Max = 100
        )]
        public double? ReducedMu { get; init; }

        [Option("The periodic box; auto is a square of 'sites'.", Unit = "um")]
        public Box? Box { get; init; }

        [Option("The lattice sites along each side of an automatic box.", Min = 8, Max = 1024)]
        public int Sites { get; init; } = 64;

        [Option("Makes the lattice this many times coarser, to test the spacing's effect.", Min = 0.25, Max = 4)]
        public double SpacingFactor { get; init; } = 1;

        [Option(
            "What moves the field from one sample to the next.",
            Default = """{ "use": "hmc", "precision": "single" }"""
        )]
        public required IIntegrator Integrator { get; init; }

        [Option("The model of the atoms outside the c-field.", Default = "matched")]
        public required IIRegionModel IRegion { get; init; }

        [Option("The number of samples.", Min = 1, Max = Limits.Samples, Extent = true)]
        public int Samples { get; init; } = 1000;

        [Option("The length of the warm-up, as a multiple of the usual one.", Min = 0.1, Max = 1000)]
        public double WarmUp { get; init; } = 1;
    }
}
