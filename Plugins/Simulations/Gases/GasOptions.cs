namespace CField.Simulations;

/// <summary>The options of every simulation that starts from thermal equilibrium.</summary>
internal abstract record GasOptions : AtomOptions
{
    [Option("The periodic box: one side, or two as in 60 um x 40 um. Sides run from 1 to 2000 um.", Unit = "um")]
    public Box Box { get; init; } = Box.Square(50);

    [Option("The total density, of the c-field and the I-region together.", Unit = "/um^2", Min = 0.01, Max = 1e4)]
    public double Density { get; init; } = 40;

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
}
