namespace CField.Simulations;

internal sealed record GroundStateOptions : AtomOptions
{
    [Option("The number of atoms. Give this, 'chemicalPotential' or 'density'.", Positive = true, Max = 1e10)]
    public double? Atoms { get; init; }

    [Option("The chemical potential, from the zero of the potential.", Unit = "nK", Min = -1e7, Max = 1e7)]
    public double? ChemicalPotential { get; init; }

    [Option("The mean density over the box.", Unit = "/um^2", Min = 0.01, Max = 1e4)]
    public double? Density { get; init; }

    [Option("The external potential: one, or a list to add up. It is taken at t = 0.")]
    public IReadOnlyList<IPotential> Potential { get; init; } = [];

    [Option("The periodic box; auto fits it round a trapped cloud, and is 50 um for any other.", Unit = "um")]
    public Box? Box { get; init; }

    [Option("Which modes the field has; auto is the lattice with a potential, terms or a spacing, and else projected.")]
    public FieldModel? Model { get; init; }

    [Option("The lattice model's greatest spacing; auto is half the healing length.", Unit = "um", Positive = true)]
    public double? Spacing { get; init; }

    [Option("The projected model's cutoff; auto is 4 over the healing length.", Unit = "/um", Positive = true)]
    public double? Cutoff { get; init; }

    [Option("The residual |Hψ − μψ|/|ψ| at which it stops, as a fraction of μ − min V.", Min = 1e-12, Max = 1e-2)]
    public double Tolerance { get; init; } = 1e-8;

    [Option(TermChoice.Help, Added = true)]
    public IReadOnlyList<ITerm> Terms { get; init; } = [];

    [Option(
        "Makes the lattice about this many times coarser, to test the spacing's effect.",
        Min = 0.25,
        Max = 4,
        Added = true
    )]
    public double SpacingFactor { get; init; } = 1;

    [Option(ComponentOptions.Help, Added = true)]
    public IReadOnlyList<ComponentOptions> Components { get; init; } = [];

    public GasDescription Gas()
    {
        var prefersLattice =
            Cutoff is null && (Spacing is not null || Potential.Count + Terms.Count + Components.Count > 0);
        var model = Model ?? (prefersLattice ? FieldModel.Lattice : FieldModel.Projected);
        var species = Species.Of(this).With(Terms, Box ?? CField.Box.Square(GasDescription.UsualSide));
        return new(
            species,
            new(model)
            {
                Spacing = Spacing,
                SpacingFactor = SpacingFactor,
                Cutoff = Cutoff,
            }
        )
        {
            Box = Box,
            Filling = new(Density, Atoms, ChemicalPotential),
            Potential = Potential,
            Components = Components,
        };
    }
}
