using static System.FormattableString;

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

    // A hotter gas is three-dimensional.
    private const double MostQuanta = 10;

    /// <exception cref="InputException">The tight trap is unknown, or too loose.</exception>
    public static AxialLevels Of(Species species, double temperature)
    {
        var frequency = species.AxialLength is { } length
            ? 1 / (length * length)
            : throw new InputException("'axialLevels' needs 'axialFrequency' or 'scatteringLength'", "axialLevels");
        return temperature <= MostQuanta * frequency
            ? new(frequency, temperature, species.Coupling)
            : throw new InputException(
                Invariant($"T is {temperature / frequency:G3} axial quanta, past the limit of {MostQuanta}: ")
                    + "this gas is not two-dimensional",
                "axialLevels"
            );
    }

    /// <summary>
    /// The atoms that they would hold in the box of a gas that does not count them; 0 if that is unknown.
    /// </summary>
    public static double LeftOutOf(Gas gas)
    {
        if (gas is not { AxialLength: { } length, Temperature: > 0 and var t, Mu: { } mu, EffectiveCoupling: { } g })
        {
            return 0;
        }

        var levels = new AxialLevels(Math.Max(1 / (length * length), t / 10), t, g);
        return gas.Box.Area
            * (
                gas.Cloud is { CFieldDensity: { } cField, IRegionDensity: { } iRegion, Potential: var potential }
                    ? potential
                        .Values.Select((v, i) => levels.At(mu - v, cField.Values[i] + iRegion.Values[i]).Density)
                        .Average()
                    : levels.At(mu, gas.Density ?? 0).Density
            );
    }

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
