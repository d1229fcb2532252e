using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace CField.Fitters;

/// <summary>
/// The equation of state of the uniform gas in Hartree-Fock theory:
///     μ/T = g·nλ²/π + ln(1 − e^{−nλ²}).
/// </summary>
internal static class HartreeFockGas
{
    /// <summary>n·λ², searched for between two values of ln(nλ²); NaN if it does not lie there.</summary>
    public static double PhaseSpaceDensity(
        double muOverT,
        double g,
        double lowestLog,
        double highestLog,
        double tolerance
    )
    {
        double Mismatch(double log) => MuOverT(Math.Exp(log), g) - muOverT;
        var found = Brent.TryFindRoot(Mismatch, lowestLog, highestLog, tolerance, maxIterations: 200, out var root);
        return found ? Math.Exp(root) : double.NaN;
    }

    private static double MuOverT(double phaseSpaceDensity, double g)
    {
        var meanField = g * phaseSpaceDensity / Math.PI;
        var idealGas = Math.Log(-SpecialFunctions.Expm1(-phaseSpaceDensity));
        return meanField + idealGas;
    }
}
