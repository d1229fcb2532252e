namespace CField.Simulations;

/// <summary>The options of every simulation that starts from thermal equilibrium.</summary>
internal abstract record GasOptions : AtomOptions
{
    [Option(
        "The periodic box: one side, or two as in 60 um x 40 um, from 1 to 2000 um. With a potential it is auto unless "
            + "given, and holds the degenerate cloud.",
        Unit = "um",
        AutoWith = "potential components"
    )]
    public Box? Box { get; init; } = CField.Box.Square(GasDescription.UsualSide);

    [Option(
        "The total density, of the c-field and the I-region together.",
        Unit = "/um^2",
        Min = 1e-4,
        Max = 1e4,
        AutoWith = "potential atoms chemicalPotential bulkDensity"
    )]
    public double? Density { get; init; } = GasDescription.UsualDensity;

    [Option(
        "The greatest wave number in the c-field; auto leaves it to 'cutoffRule'. It may give at most a million modes.",
        Unit = "/um",
        Positive = true
    )]
    public double? Cutoff { get; init; }

    [Option("How an automatic cutoff is chosen.", Default = "measured-occupation")]
    public required ICutoffRule CutoffRule { get; init; }

    [Option("The model of the atoms above the cutoff.", Default = "hartree-fock")]
    public required IIRegionModel IRegion { get; init; }

    [Option("The length of the warm-up, as a multiple of the usual one.", Min = 0.1, Max = 1000)]
    public double WarmUp { get; init; } = 1;

    [Option(TermChoice.Help, Added = true)]
    public IReadOnlyList<ITerm> Terms { get; init; } = [];

    /// <summary>The gas. Without a model it lies on a lattice if it has a potential or terms.</summary>
    protected GasDescription Gas(
        FieldModel? model,
        IReadOnlyList<IPotential> potential,
        Filling filling,
        double? spacing
    )
    {
        var species = Species.Of(this).With(Terms, Box ?? CField.Box.Square(GasDescription.UsualSide));
        var usual = potential.Count + Terms.Count > 0 ? FieldModel.Lattice : FieldModel.Projected;
        return new(species, new(model ?? usual) { Spacing = spacing, Cutoff = Cutoff })
        {
            Box = Box,
            Filling = filling,
            Potential = potential,
        };
    }
}
