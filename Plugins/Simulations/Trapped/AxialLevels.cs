namespace CField.Simulations;

/// <summary>
/// The atoms in the excited levels j of the tight trap. Each level is an ideal 2D Bose gas in the mean field of the
/// lowest, with the gap j·ω_z + 2g_j·n₀ − (μ − V). The overlap of the two levels gives g_j = g·(2j)!/(2^j·j!)².
/// They act back on the lowest level with Σ 2g_j·n_j. Their mean field on each other is left out.
/// </summary>
internal sealed class AxialLevels(double frequency, double temperature, double coupling)
{
    // Levels this many T above the first are empty.
    private const double HighestEnergy = 12;

    // In a gas that is no longer 2D the first level's gap would close. This floor, in units of ω_z, keeps it finite.
    private const double LeastGap = 0.05;

    /// <summary>Their density, and their mean field, beside n₀ atoms in the lowest level at a local μ − V.</summary>
    public (double Density, double MeanField) At(double localMu, double lowest)
    {
        var density = 0.0;
        var meanField = 0.0;
        var overlap = 1.0;
        for (var level = 1; (level - 1) * frequency < HighestEnergy * temperature; level++)
        {
            overlap *= (2.0 * level - 1) / (2 * level);
            var gap = level * frequency + 2 * coupling * overlap * lowest - localMu;
            var inLevel = RoughEquationOfState.BoseDensity(temperature, Math.Max(gap, LeastGap * frequency));
            density += inLevel;
            meanField += 2 * coupling * overlap * inLevel;
        }

        return (density, meanField);
    }
}
