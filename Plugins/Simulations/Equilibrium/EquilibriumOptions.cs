namespace CField.Simulations;

internal sealed partial class EquilibriumSimulation
{
    internal sealed record Options : GasOptions
    {
        [Option("The temperature.", Unit = "nK", Min = Limits.Coldest, Max = Limits.Hottest)]
        public required double Temperature { get; init; }

        [Option("What moves the field from one sample to the next.", Default = "hmc")]
        public required IIntegrator Integrator { get; init; }

        [Option("How the first field is made.", Default = "monte-carlo")]
        public required IInitialState Start { get; init; }

        [Option(
            "The number of samples, or the most if 'targetError' is given.",
            Min = 1,
            Max = Limits.Samples,
            Extent = true
        )]
        public int Samples { get; init; } = 2000;

        [Option(
            "The real time that the samples span; auto is 8 ms for each. Monte Carlo ignores it.",
            Unit = "ms",
            Positive = true,
            Max = Limits.Duration,
            Extent = true
        )]
        public double? Duration { get; init; }

        [Option(
            "Stops the run once a uniform gas's condensate fraction has this standard error.",
            Positive = true,
            Max = 1,
            Extent = true,
            NullIsOff = true
        )]
        public double? TargetError { get; init; }

        [Option(
            "The modes of the field. With a potential, terms or components the default is lattice.",
            Added = true,
            AutoWith = "potential terms components dispersion"
        )]
        public FieldModel? Model { get; init; } = FieldModel.Projected;

        [Option(
            "The lattice's greatest spacing; auto is the lesser of the healing length and 0.89 thermal wavelengths.",
            Unit = "um",
            Positive = true,
            Added = true
        )]
        public double? Spacing { get; init; }

        [Option(
            "Makes the lattice about this many times coarser, to test the spacing's effect.",
            Min = 0.25,
            Max = 4,
            Added = true
        )]
        public double SpacingFactor { get; init; } = 1;

        [Option(
            "The whole gas's chemical potential, in place of 'density' or 'atoms'. It counts from V = 0.",
            Unit = "nK",
            Min = -100 * Limits.Hottest,
            Max = Limits.Hottest,
            Added = true
        )]
        public double? ChemicalPotential { get; init; }

        [Option("The total number of atoms, in place of 'density'.", Min = 1, Max = 1e9, Added = true)]
        public double? Atoms { get; init; }

        [Option("The external potential, or a list to add up. One that moves is held as it is at t = 0.", Added = true)]
        public IReadOnlyList<IPotential> Potential { get; init; } = [];

        [Option("Whether the gas counts the atoms in excited levels of the tight trap.", Added = true)]
        public bool AxialLevels { get; init; }

        [Option(
            "The density where the potential is lowest, as inside the walls of a disc, in place of 'atoms'.",
            Unit = "/um^2",
            Min = 1e-2,
            Max = 1e4,
            Added = true
        )]
        public double? BulkDensity { get; init; }

        [Option(ComponentOptions.Help, Added = true)]
        public IReadOnlyList<ComponentOptions> Components { get; init; } = [];

        [Option(
            "The lattice's kinetic energy: k²/2, or hopping between neighbours, which the integrator cluster needs.",
            Added = true
        )]
        public Dispersion Dispersion { get; init; }

        public GasDescription Gas()
        {
            var gas = Gas(
                Model ?? (Components.Count > 0 || Dispersion != default ? FieldModel.Lattice : null),
                Potential,
                new(Density, Atoms, ChemicalPotential) { BulkDensity = BulkDensity },
                Spacing
            );
            return gas with
            {
                Grid = gas.Grid with { SpacingFactor = SpacingFactor, Dispersion = Dispersion },
                AxialLevels = AxialLevels,
                Components = Components,
            };
        }
    }
}
