namespace CField;

/// <summary>
/// The variance of a mean from correlated blocks, by the Γ method of U. Wolff, Comput. Phys. Commun. 156, 143 (2004).
/// </summary>
internal static class Autocorrelation
{
    // Wolff's S: the assumed ratio of the slowest decay time to the integrated time.
    private const double TailFactor = 2;

    // Fewer blocks cannot show a correlation.
    private const int FewestBlocks = 8;

    /// <summary>(B − 1)/B · Σ shift², times 2τ of the sequence of blocks if they may be correlated.</summary>
    public static double JackknifeVariance(double[] shifts, bool correlated = true)
    {
        var count = shifts.Length;
        if (count < 2)
        {
            return double.NaN;
        }

        var mean = shifts.Average();
        var centred = Array.ConvertAll(shifts, shift => shift - mean);
        var variance = Covariance(centred, 0);
        return variance > 0
            ? (count - 1) * variance * (correlated ? 2 * IntegratedTime(centred, variance) : 1)
            : variance;
    }

    private static double IntegratedTime(double[] centred, double variance)
    {
        var count = centred.Length;
        if (count < FewestBlocks)
        {
            return 0.5;
        }

        var time = 0.5;
        var window = 0;
        while (window < count / 4)
        {
            window++;
            time += Covariance(centred, window) / variance;
            if (time <= 0.5)
            {
                return 0.5;
            }

            // Stop where the bias of cutting the sum off falls below the noise of going on.
            var decay = TailFactor / Math.Log((2 * time + 1) / (2 * time - 1));
            if (Math.Exp(-window / decay) < decay / Math.Sqrt((double)window * count))
            {
                break;
            }
        }

        // Subtracting the sample mean lowers every Γ(t) by the variance of the mean; this restores it.
        return time * (count - 1.0) / count / (1 - (2.0 * window + 1) / count);
    }

    private static double Covariance(double[] centred, int lag)
    {
        double sum = 0;
        for (var i = lag; i < centred.Length; i++)
        {
            sum += centred[i] * centred[i - lag];
        }

        return sum / (centred.Length - lag);
    }
}
