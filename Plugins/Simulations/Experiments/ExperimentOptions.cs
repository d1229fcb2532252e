namespace CField.Simulations;

internal sealed record ExperimentOptions
{
    public const int MostShots = 10_000;

    [Option("What is done to the gas, stage after stage. A stage keeps whatever it does not name.")]
    public required IReadOnlyList<Stage> Stages { get; init; }

    [Option("The number of independent runs.", Min = 1, Max = MostShots, Extent = true)]
    public int Shots { get; init; } = 1;

    [Option("The time between stored frames; auto leaves it to 'frames'.", Unit = "ms", Positive = true)]
    public double? Interval { get; init; }

    [Option(
        "The number of frames after the first, in place of 'interval'; auto is 100.",
        Min = 1,
        Max = Limits.Samples
    )]
    public int? Frames { get; init; }

    [Option(
        "Successive shots start this many samples of the source apart; auto is 20 for an equilibrium, else 1.",
        Min = 1,
        Max = 10_000
    )]
    public int? Stride { get; init; }

    [Option("The coupling at the start; auto is the source's.", Min = 0, Max = Species.StrongestCoupling)]
    public double? G { get; init; }

    [Option("The potential at the start, or a list to add up; auto is the source's.")]
    public IReadOnlyList<IPotential>? Potential { get; init; }

    [Option("What evolves the field at the start; auto is split-step on a lattice, and else pgpe.")]
    public IIntegrator? Integrator { get; init; }

    [Option(
        "The energy at which a potential that stands still is cut off; auto is the source's, or far above T and mu.",
        Unit = "nK"
    )]
    public double? Ceiling { get; init; }

    [Option(
        "Whether a trapped c-field goes on feeling the mean field of the I-region, for as long as there is a potential."
    )]
    public bool IRegionField { get; init; } = true;
}

/// <summary>One stage: first its actions, then its changes, and then its duration.</summary>
internal sealed record Stage
{
    [Option("An action, or a list of them, at the start of the stage.")]
    public IReadOnlyList<IAction> Do { get; init; } = [];

    [Option("How long the stage lasts; auto is no time.", Unit = "ms", Min = 0, Max = Limits.Duration)]
    public double? Duration { get; init; }

    [Option(
        "The duration in another unit: the time that Bogoliubov sound takes along the source's uniform box.",
        Positive = true,
        Max = 1e5
    )]
    public double? Crossings { get; init; }

    [Option(
        "The time over which the stage's changes are made, at a steady rate; 0 is at once.",
        Unit = "ms",
        Min = 0,
        Max = Limits.Duration
    )]
    public double Ramp { get; init; }

    [Option("A potential, or a list to add up, in place of the last; [] is off. Its t counts from the first stage.")]
    public IReadOnlyList<IPotential>? Potential { get; init; }

    [Option("The dimensionless coupling.", Min = 0, Max = Species.StrongestCoupling)]
    public double? G { get; init; }

    [Option("The equation's further terms, in place of all the last; [] is off. They need the lattice.", Added = true)]
    public IReadOnlyList<ITerm>? Terms { get; init; }

    [Option("What evolves the field.")]
    public IIntegrator? Integrator { get; init; }

    [Option("The dimensionless rate γ of exchange with the reservoir; 0 is off.", Min = 0, Max = 10)]
    public double? Damping { get; init; }

    [Option("The reservoir's temperature; at first the source's, or 0.", Unit = "nK", Min = 0, Max = Limits.Hottest)]
    public double? Temperature { get; init; }

    [Option(
        "The reservoir's chemical potential, of the whole gas as in 'equilibrium'; at first the source's.",
        Unit = "nK",
        Min = -Limits.Hottest,
        Max = Limits.Hottest,
        Added = true
    )]
    public double? Mu { get; init; }

    [Option(
        "The c-field's own μ_C, in place of 'mu'. In a uniform, warm gas that is μ − 2g·n_I.",
        Unit = "nK",
        Min = -Limits.Hottest,
        Max = Limits.Hottest
    )]
    public double? ChemicalPotential { get; init; }

    [Option("What the stage changes for single components of a mixture. Its other options hold for all.", Added = true)]
    public IReadOnlyList<ComponentChange> Components { get; init; } = [];
}

/// <summary>A stage's changes to one component.</summary>
internal sealed record ComponentChange
{
    [Option("The component's name.")]
    public required string Name { get; init; }

    [Option("Its dimensionless coupling.", Min = 0, Max = Species.StrongestCoupling)]
    public double? G { get; init; }

    [Option("Its own potential, on top of the one that all feel; [] is off.")]
    public IReadOnlyList<IPotential>? Potential { get; init; }

    [Option("Its reservoir's chemical potential.", Unit = "nK", Min = -Limits.Hottest, Max = Limits.Hottest)]
    public double? Mu { get; init; }
}
