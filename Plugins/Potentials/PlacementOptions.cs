namespace CField.Potentials;

/// <summary>How a schedule goes from one entry to the next.</summary>
internal enum Ramp
{
    Linear,

    /// <summary>As sin², which starts and stops without a jerk.</summary>
    Smooth,
}

/// <summary>Where a potential lies, and how that and its strength change with time.</summary>
internal abstract record PlacementOptions
{
    /// <summary>The greatest energy that an option takes, in nK.</summary>
    public const double Highest = 1e7;

    [Option("The position of its centre, from the middle of the box.", Unit = "um", Count = 2, Min = -1e5, Max = 1e5)]
    public IReadOnlyList<double> Centre { get; init; } = [0, 0];

    [Option("The strength and centre at later times. It starts at strength 1, and stays as the last entry leaves it.")]
    public IReadOnlyList<ScheduleEntry> Schedule { get; init; } = [];

    [Option("How the schedule goes from one entry to the next: at a steady rate, or starting and stopping gently.")]
    public Ramp Ramp { get; init; } = Ramp.Linear;
}

/// <summary>One moment of a schedule. It keeps whatever it does not name.</summary>
internal sealed record ScheduleEntry
{
    [Option("The time. Two entries at one time make a jump.", Unit = "ms", Min = 0)]
    public required double At { get; init; }

    [Option("The factor on the potential by then; 0 is off. Auto keeps the last.", Min = -1e6, Max = 1e6)]
    public double? Strength { get; init; }

    [Option("The centre by then. Auto keeps the last.", Unit = "um", Count = 2, Min = -1e5, Max = 1e5)]
    public IReadOnlyList<double>? Centre { get; init; }
}
