namespace CField.IRegion;

/// <summary>
/// Free atoms in the c-field's mean field, with the energy
///     E_k = k²/2 + Δ,    Δ = 2g·n_C − μ_C.
/// Everything is NaN if the energy at the cutoff is not positive.
/// </summary>
internal sealed class MeanFieldGas(CFieldState state)
{
    // Occupations this many T above the cutoff's energy are lost in round-off.
    private const double TailEnergy = 36;

    private readonly double gap = 2 * state.Coupling * state.Density - state.ChemicalPotential;

    /// <summary>∫ n_k d²k/(2π)² over k > K.</summary>
    public double DensityAbove => Exists ? -PerThermalArea * Math.Log(OneMinusExp(Exponent(state.Cutoff))) : double.NaN;

    /// <summary>The same integral over k ≤ K, of the Bose occupation minus the classical one.</summary>
    public double ExcessDensityBelow =>
        PerThermalArea * (ExcessIntegral(Exponent(state.Cutoff)) - ExcessIntegral(Exponent(0)));

    private bool Exists => Exponent(state.Cutoff) > 0;

    private double PerThermalArea => state.Temperature / (2 * Math.PI);

    /// <summary>The Bose occupation, less the classical 1/x where the c-field holds that already.</summary>
    public static double Matched(double x, bool inCField) => inCField ? Excess(x) : Bose(x);

    public double CorrelationAbove(double distance)
    {
        var cutoff = state.Cutoff;
        var end = Math.Sqrt(cutoff * cutoff + 2 * TailEnergy * state.Temperature);

        // The occupation changes fastest at the cutoff. It halves where the energy has doubled or has risen by about T,
        // whichever comes first.
        var scale = Math.Sqrt(cutoff * cutoff + 2 * state.Temperature * Math.Min(1, Exponent(cutoff))) - cutoff;
        return Exists ? HankelTransform.FromEdge(k => Bose(Exponent(k)), cutoff, end, scale, distance) : double.NaN;
    }

    public double ExcessCorrelationBelow(double distance) =>
        HankelTransform.FromEdge(k => Excess(Exponent(k)), state.Cutoff, 0, Math.Sqrt(state.Temperature) / 4, distance);

    // 1 − e^{−x}, to full precision at small x too.
    private static double OneMinusExp(double x) => x > 1 ? 1 - Math.Exp(-x) : 2 * Math.Exp(-x / 2) * Math.Sinh(x / 2);

    private static double Bose(double x) => Math.Exp(-x) / OneMinusExp(x);

    // Bose minus classical atoms in a mode, and its integral over x = E/T. Both are smooth through x = 0, where they
    // are computed by their series.
    private static double Excess(double x) => Math.Abs(x) < 1e-3 ? x / 12 - 0.5 : Bose(x) - 1 / x;

    private static double ExcessIntegral(double x) => Math.Abs(x) < 1e-6 ? -x / 2 : Math.Log(OneMinusExp(x) / x);

    /// <summary>E_k/T.</summary>
    private double Exponent(double k) => (k * k / 2 + gap) / state.Temperature;
}
