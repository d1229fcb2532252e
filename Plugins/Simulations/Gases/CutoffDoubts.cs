using static System.FormattableString;

namespace CField.Simulations;

/// <summary>Says when, and by roughly how much, the projected model's cutoff shapes a uniform gas's results.</summary>
internal static class CutoffDoubts
{
    private const double NotableStiffening = 0.1;
    private const double NotableMiscount = 0.03;
    private const double FewModes = 100;

    private const string Remedy = "The workflow 'predict', or \"model\": \"lattice\", has no such edge.";

    /// <summary>
    /// The share by which the cutoff raises the stiffness of the box's longest wave, q = 2π/L. A twist of the phase
    /// moves the 2K·q·area/(2π)² modes at the edge across it, where they cannot follow. Each costs T·h·|θ_q|², with
    /// h = [g·n/(K²/2 + g·n)]² for how strongly it is tied to the condensate, against n·q²·area·|θ_q|²/2 in all.
    /// </summary>
    public static double Stiffening(Box box, double cutoff, double temperature, double coupling, double density)
    {
        var meanField = RoughEquationOfState.OrderedGap(temperature, coupling, density);
        var tie = Math.Pow(meanField / (cutoff * cutoff / 2 + meanField), 2);
        var longest = 2 * Math.PI / Math.Max(box.Width, box.Height);
        return temperature * cutoff * tie / (Math.PI * Math.PI * density * longest);
    }

    public static IEnumerable<string> Of(Gas gas)
    {
        if (
            gas is not { Cloud: null, Cutoff: { } cutoff, Temperature: > 0 and var temperature, Coupling: { } g }
            || gas is not { CFieldDensity: > 0 and var cField, ChemicalPotential: { } mu, Density: > 0 and var density }
        )
        {
            yield break;
        }

        var stiffening = Stiffening(gas.Box, cutoff, temperature, g, cField);
        if (stiffening > NotableStiffening)
        {
            yield return Invariant($"The cutoff shapes these results: its edge stiffens the phase by about ")
                + Invariant($"{Roughly(stiffening)}%, which raises f_c, f_s and the transition temperature. {Remedy}");
        }

        var isNormal = 2 * Math.PI * density / temperature < Criticality.CriticalDegeneracy(g);
        if (g > 0 && isNormal && Limits.ModeCount(gas.Box, cutoff) < FewModes)
        {
            yield return "The cutoff keeps too few modes for vortices, so the gas can look superfluid where a real "
                + $"one has f_s near 0: n·λ² is below ln(380/g). {Remedy}";
        }

        // The matched count is that of a Bose gas, less the classical atoms below the cutoff.
        var gap = 2 * g * cField - mu;
        var classical = temperature / (2 * Math.PI) * Math.Log(1 + cutoff * cutoff / (2 * gap));
        var matched = RoughEquationOfState.BoseDensity(temperature, gap) - classical;
        var miscount = Math.Abs(gas.IRegionDensity - matched) / density;
        if (gas.IRegionDensity != 0 && miscount > NotableMiscount)
        {
            yield return Invariant($"The cutoff shapes the atom number: its classical modes count about ")
                + Invariant($"{Roughly(miscount)}% too many. Use \"iRegion\": \"matched\", or the workflow 'predict'.");
        }
    }

    // A percentage to one digit.
    private static double Roughly(double share)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(100 * share)));
        return Math.Round(100 * share / unit) * unit;
    }
}
