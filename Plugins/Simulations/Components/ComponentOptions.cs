namespace CField.Simulations;

/// <summary>One component of a mixture. What it leaves out, it has from its step.</summary>
internal sealed record ComponentOptions
{
    public const string Help = "Several fields on one lattice, which the terms contact and tunnelling can join.";

    [Option("Its name, for terms and later steps.")]
    public required string Name { get; init; }

    [Option("Its isotope, or its mass as in 6.015 u; auto is the step's.")]
    public string? Atom { get; init; }

    [Option(
        "Its mass, in place of 'atom'.",
        Unit = "u",
        Min = Simulations.Atom.Lightest,
        Max = Simulations.Atom.Heaviest
    )]
    public double? Mass { get; init; }

    [Option(
        "Its dimensionless coupling, for its own mass; auto is the step's.",
        Min = 0,
        Max = Species.StrongestCoupling
    )]
    public double? G { get; init; }

    [Option("Its number of atoms; auto is the step's amount, for each component.", Min = 0, Max = 1e9)]
    public double? Atoms { get; init; }

    [Option("Its mean density, in place of 'atoms'.", Unit = "/um^2", Min = 0, Max = 1e4)]
    public double? Density { get; init; }

    [Option("Its chemical potential, in place of 'atoms'.", Unit = "nK", Min = -1e7, Max = 1e7)]
    public double? ChemicalPotential { get; init; }

    [Option("A potential of its own, on top of the step's. A constant one is a detuning.")]
    public IReadOnlyList<IPotential> Potential { get; init; } = [];
}
