namespace CField.Simulations;

internal sealed partial class EvolveSimulation
{
    internal sealed record Options : AtomOptions
    {
        [Option(
            "The greatest wave number kept. Auto is a projected field's own, or else the greatest that the grid holds.",
            Unit = "/um",
            Positive = true
        )]
        public double? Cutoff { get; init; }

        [Option("The time by which the field is advanced.", Unit = "ms", Min = 0, Max = Limits.Duration)]
        public required double Duration { get; init; }

        [Option(
            "What evolves the field. With 'terms' the default is split-step.",
            Default = "pgpe",
            AutoWith = "terms",
            DefaultWith = "split-step"
        )]
        public required IIntegrator Integrator { get; init; }

        [Option("The external potential: one, or a list to add up.", Added = true)]
        public IReadOnlyList<IPotential> Potential { get; init; } = [];

        [Option(
            "Whether to project inside a cutoff, or to take the field's own grid as a lattice, as with 'terms'.",
            Added = true,
            AutoWith = "terms"
        )]
        public FieldModel? Model { get; init; } = FieldModel.Projected;

        [Option(
            "The temperature of a reservoir that damps the field, with spgpe; 0 damps without noise.",
            Unit = "nK",
            Min = 0,
            Max = Limits.Hottest,
            Added = true,
            NullIsOff = true
        )]
        public double? Temperature { get; init; }

        [Option(
            "The μ_C that the reservoir drives the field to; auto is its own at the start.",
            Unit = "nK",
            Added = true
        )]
        public double? ChemicalPotential { get; init; }

        [Option("Further terms of the equation; auto is those of a simulated field, and [] is none.", Added = true)]
        public IReadOnlyList<ITerm>? Terms { get; init; }
    }
}
