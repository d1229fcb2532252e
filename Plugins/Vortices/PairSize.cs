namespace CField.Vortices;

/// <summary>
/// l_cor: twice the full width at half maximum of the peak of g2(r) − 1. A peak at r = 0 extends to both sides of it.
/// </summary>
internal static class PairSize
{
    // A bin can be the peak only if its excess over 1 is this many times its counting error.
    private const double Significance = 5;

    /// <param name="radii">The centres of the bins.</param>
    /// <param name="g2">The pair distribution.</param>
    /// <param name="counts">The number of pairs in each bin, over all samples.</param>
    public static Estimate Of(double[] radii, Estimate[] g2, double[] counts)
    {
        var clear = Enumerable
            .Range(0, radii.Length)
            .Where(i => (1 - 1 / g2[i].Value) * Math.Sqrt(counts[i]) >= Significance)
            .ToList();
        if (clear.Count == 0)
        {
            return Estimate.None("there are too few vortex pairs to show a peak");
        }

        // The peak's bin is the same for all replicas, which keeps the width a smooth function of the data.
        var peak = clear.MaxBy(i => g2[i].Value);
        double Outer(double[] curve) => HalfHeight(radii, curve, peak, direction: +1);
        double Inner(double[] curve) => HalfHeight(radii, curve, peak, direction: -1);

        // A narrow dip at r = 0 comes from the closest pairs, which are rare or missed. It does not split the peak.
        var mean = Array.ConvertAll(g2, value => value.Value);
        var isAtZero = !(Inner(mean) > Outer(mean) / 2);
        var fullWidth = Estimate.Derive(g2, curve => isAtZero ? 2 * Outer(curve) : Outer(curve) - Inner(curve));
        return fullWidth.HasValue
            ? 2 * fullWidth
            : Estimate.None("the peak of g2 does not fall to half its height within the range");
    }

    /// <summary>The r at which g2 − 1 falls to half its peak. If it never does: 0 inward, and NaN outward.</summary>
    private static double HalfHeight(double[] radii, double[] g2, int peak, int direction)
    {
        var half = (g2[peak] + 1) / 2;
        for (var next = peak + direction; next >= 0 && next < g2.Length; next += direction)
        {
            var last = next - direction;
            if (g2[next] < half)
            {
                return double.Lerp(radii[last], radii[next], (g2[last] - half) / (g2[last] - g2[next]));
            }
        }

        return direction < 0 ? 0 : double.NaN;
    }
}
