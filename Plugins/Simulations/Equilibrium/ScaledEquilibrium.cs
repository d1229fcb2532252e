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
internal sealed class ScaledEquilibrium : EquilibriumRun
{
    private readonly Options options;

    public ScaledEquilibrium(
        Options options,
        ITaskContext context,
        [Named("monte-carlo")] IInitialState start,
        [Named("measured-occupation")] ICutoffRule cutoffRule
    )
        : base(
            Placed(options, out var nanokelvin),
            nanokelvin,
            new(options.IRegion, cutoffRule, start, options.Integrator, options.WarmUp),
            new(options.Samples),
            context
        ) => this.options = options;

    public override StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var result = base.Describe(prepared, log, inputs);
        return options.ReducedMu is null
            ? result.Add(new("T_over_Tc", Symbol: "T/T_{c}"), options.ReducedTemperature)
            : result;
    }

    private static GasDescription Placed(Options options, out double nanokelvin)
    {
        var anyBox = options.Box ?? Box.Square(GasDescription.UsualSide);
        var species = Species.Of(options).With(options.Terms, anyBox);
        var g = species.Interactions(anyBox).Stiffness(options.Density);
        if (g <= 0)
        {
            throw new InputException("a gas without repulsion has no transition to scale by; use 'equilibrium'", "g");
        }

        var critical = 2 * Math.PI * options.Density / Criticality.CriticalDegeneracy(g);
        var temperature = options.ReducedTemperature * critical;
        var mu = temperature * g * (Criticality.CriticalMu(g) + options.ReducedMu);
        nanokelvin = temperature * species.Units.Nanokelvin;

        // Without a box, the spacing is the same multiple of λ at every temperature, and so the model is the same.
        var spacing = LatticeChoice.Spacing(critical, g * options.Density) / Math.Sqrt(options.ReducedTemperature);
        spacing = mu > 0 ? Math.Min(spacing, 1 / Math.Sqrt(mu.Value)) : spacing;
        spacing *= options.SpacingFactor;
        var grid = new GridChoice(FieldModel.Lattice);
        return new(
            species,
            options.Box is null ? grid with { Spacing = spacing } : grid with { SpacingFactor = options.SpacingFactor }
        )
        {
            Box = options.Box ?? Box.Square(options.Sites * spacing),
            Filling = mu is null ? new(options.Density) : new(ChemicalPotential: mu * species.Units.Nanokelvin),
        };
    }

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

        [Option("Further terms of the equation. The scale takes ∂μ/∂n at 'density' in place of g.", Added = true)]
        public IReadOnlyList<ITerm> Terms { get; init; } = [];
    }
}
