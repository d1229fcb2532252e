namespace CField.Fitters;

/// <summary>
/// The transition of the infinite uniform gas, after
/// N. Prokof'ev, O. Ruebenacker and B. Svistunov, Phys. Rev. Lett. 87, 270402 (2001).
/// </summary>
internal static class InfiniteGas
{
    private const double Xi = 380;

    /// <summary>n·λ² = ln(380/g); NaN without a positive g.</summary>
    public static double CriticalPhaseSpaceDensity(Gas? gas) =>
        gas?.Coupling is > 0 and var g ? Math.Log(Xi / g) : double.NaN;

    /// <summary>
    /// n·λ²·T = 2π·n, in nK; NaN without a density. Divided by T it gives n·λ², and the other way round.
    /// </summary>
    public static double DegeneracyTemperature(Gas? gas) =>
        gas?.Density is { } density ? 2 * Math.PI * density * gas.Units.Nanokelvin : double.NaN;
}
