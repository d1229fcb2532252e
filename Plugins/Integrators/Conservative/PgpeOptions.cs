namespace CField.Integrators;

/// <summary>The options of the Runge–Kutta integrators.</summary>
internal sealed record PgpeOptions
{
    public const double DefaultTolerance = 1e-5;

    [Option(
        "The relative error allowed in the field: after 2.5 ms in a uniform projected gas, and otherwise after two "
            + "periods of the gas's mean field.",
        Min = 1e-12,
        Max = 1e-2
    )]
    public double Tolerance { get; init; } = DefaultTolerance;

    [Option(
        "Double keeps the field in double precision, and takes transforms in single where the tolerance allows. "
            + "Single takes everything in single, whatever the error, and is meant for sampling equilibrium."
    )]
    public Precision Precision { get; init; } = Precision.Double;
}
