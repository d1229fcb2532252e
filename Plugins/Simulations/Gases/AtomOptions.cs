namespace CField.Simulations;

/// <summary>The options that say which atoms there are and how they interact.</summary>
internal abstract record AtomOptions
{
    [Option(
        "The isotope: Rb87, Na23, K39, Cs133, Li7, Cr52, Dy162, Dy164, Er166 or Er168; or the mass of any other, as in "
            + "6.015 u."
    )]
    public string Atom { get; init; } = "Rb87";

    [Option(
        "The mass of an atom, in place of 'atom'.",
        Unit = "u",
        Min = Simulations.Atom.Lightest,
        Max = Simulations.Atom.Heaviest
    )]
    public double? Mass { get; init; }

    [Option(
        "The dimensionless coupling; 0.15 unless 'axialFrequency' is given.",
        Min = 0,
        Max = Species.StrongestCoupling
    )]
    public double? G { get; init; }

    [Option("The s-wave scattering length. Rb87 and Na23 have their own.", Unit = "um", Positive = true)]
    public double? ScatteringLength { get; init; }

    [Option("The frequency of the tight trap, which with the scattering length gives g.", Unit = "Hz", Positive = true)]
    public double? AxialFrequency { get; init; }
}
