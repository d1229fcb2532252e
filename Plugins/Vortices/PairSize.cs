namespace CField.Vortices;

/// <summary>l_cor: twice the full width at half maximum of the peak of g2(r) − 1, on r ≥ 0.</summary>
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
        var size = Estimate.Derive(g2, curve =>
            2 * (HalfHeight(radii, curve, peak, +1) - HalfHeight(radii, curve, peak, -1))
        );
        return size.HasValue ? size : Estimate.None("the peak of g2 does not fall to half its height within the range");
    }

    private static double HalfHeight(double[] radii, double[] g2, int peak, int direction)
    {
        var half = (g2[peak] + 1) / 2;
        for (
            int inner = peak, outer = peak + direction;
            outer >= 0 && outer < g2.Length;
            inner = outer, outer += direction
        )
        {
            if (g2[outer] < half)
            {
                return double.Lerp(radii[inner], radii[outer], (g2[inner] - half) / (g2[inner] - g2[outer]));
            }
        }

        return direction < 0 ? 0 : double.NaN;
    }
}
