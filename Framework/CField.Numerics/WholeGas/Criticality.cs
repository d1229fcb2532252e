namespace CField.Numerics;

/// <summary>
/// The transition of the infinite, weakly interacting gas: N. Prokof'ev, O. Ruebenacker and B. Svistunov,
/// Phys. Rev. Lett. 87, 270402 (2001).
/// </summary>
public static class Criticality
{
    /// <summary>n·λ² = ln(380/g).</summary>
    public static double CriticalDegeneracy(double coupling) => Math.Log(380 / coupling);

    /// <summary>μ/(g·T) = ln(13.2/g)/π.</summary>
    public static double CriticalMu(double coupling) => Math.Log(13.2 / coupling) / Math.PI;
}
