namespace CField.Fitters;

/// <summary>What the superfluid estimators need to know of the gas, in working units.</summary>
/// <param name="Temperature">T.</param>
/// <param name="Density">n, with its error where the source measured it.</param>
/// <param name="CFieldDensity">n_C, likewise.</param>
internal sealed record GasScales(double Temperature, Estimate Density, Estimate CFieldDensity)
{
    /// <summary>n·λ².</summary>
    public Estimate PhaseSpaceDensity => Density * (2 * Math.PI / Temperature);

    /// <summary>Null if the temperature or the density is unknown.</summary>
    public static GasScales? Of(StepInput input) =>
        input.Gas is { Temperature: > 0 and var temperature, Density: { } density, CFieldDensity: { } below }
            ? new(
                temperature,
                input.Find(Quantities.Density)?.Estimate ?? density,
                input.Find(Quantities.CFieldDensity)?.Estimate ?? below
            )
            : null;

    /// <exception cref="NotApplicableException">The temperature or the density is unknown.</exception>
    public static GasScales Require(StepInput input) =>
        Of(input) ?? throw new NotApplicableException("it needs the temperature and the density");
}
