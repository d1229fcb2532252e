namespace CField.Fitters;

/// <summary>Where a gas stands against the transition of the infinite one.</summary>
internal static class InfiniteGas
{
    /// <summary>n·λ² = ln(380/g); NaN without a positive g, and with further terms.</summary>
    public static double CriticalPhaseSpaceDensity(Gas? gas) =>
        gas is { Coupling: > 0 and var g, Terms: [] } ? Criticality.CriticalDegeneracy(g) : double.NaN;

    /// <summary>
    /// n·λ²·T = 2π·n, in nK; NaN without a density. Divided by T it gives n·λ², and the other way round.
    /// </summary>
    public static double DegeneracyTemperature(Gas? gas) =>
        gas?.Density is { } density ? 2 * Math.PI * density * gas.Units.Nanokelvin : double.NaN;
}
