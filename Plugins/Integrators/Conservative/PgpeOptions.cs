namespace CField.Integrators;

/// <summary>The floating-point numbers that the steps are taken in.</summary>
internal enum Precision
{
    Double,
    Single,
}

/// <summary>The options of the conservative integrators.</summary>
internal sealed record PgpeOptions
{
    public const double DefaultTolerance = 1e-5;

    [Option("The relative error allowed in the field after 2.5 ms.", Min = 1e-12, Max = 1e-2)]
    public double Tolerance { get; init; } = DefaultTolerance;

    [Option("Single precision is nearly twice as fast, and is meant for sampling equilibrium.")]
    public Precision Precision { get; init; } = Precision.Double;
}
