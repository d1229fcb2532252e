namespace CField.Interference;

/// <summary>
/// c(x)·e^{iθ(x)} over the columns that hold atoms, as running sums, so that its mean over any stretch costs one
/// subtraction.
/// </summary>
internal sealed class FringeLine
{
    private readonly double pitch;
    private readonly Complex[] sums;
    private readonly double[] variances;

    public FringeLine(FringeProfile profile)
    {
        pitch = profile.Pitch;
        First = Math.Max(0, Array.FindIndex(profile.Contrast, double.IsFinite));
        Count = Array.FindLastIndex(profile.Contrast, double.IsFinite) + 1 - First;
        sums = new Complex[Count + 1];
        variances = new double[Count + 1];
        for (var i = 0; i < Count; i++)
        {
            // A gap inside the cloud counts as a place without contrast.
            var value = Complex.FromPolarCoordinates(profile.Contrast[First + i], profile.Phase[First + i]);
            var noise = Complex.IsFinite(value) ? profile.Noise?[First + i] ?? 0 : 0;
            sums[i + 1] = sums[i] + (Complex.IsFinite(value) ? value : 0);
            variances[i + 1] = variances[i] + noise * noise;
        }
    }

    /// <summary>The first column with atoms. Other members count columns from it.</summary>
    public int First { get; }

    public int Count { get; }

    /// <summary>The mean over a stretch, and the variance of each of its two parts.</summary>
    public (Complex Value, double Variance) Mean(int start, int span) =>
        (
            (sums[start + span] - sums[start]) / span,
            (variances[start + span] - variances[start]) / ((double)span * span)
        );

    /// <summary>
    /// |C|² over <paramref name="span"/> columns, averaged over positions, less what noise adds; NaN if the cloud is
    /// shorter.
    /// </summary>
    public double MeanSquare(int span)
    {
        double total = 0;
        for (var start = 0; start + span <= Count; start++)
        {
            total += SquareWithoutNoise(start, span);
        }

        return span <= Count ? total / (Count - span + 1) : double.NaN;
    }

    /// <summary>The same for the one stretch about a column, which counts from the image's edge.</summary>
    public double SquareAbout(int middle, int span)
    {
        var start = middle - First - span / 2;
        return start < 0 || start + span > Count ? double.NaN : SquareWithoutNoise(start, span);
    }

    /// <summary>dθ/dx in rad/µm, weighted by the squared contrast.</summary>
    public double MeanGradient()
    {
        var sum = Complex.Zero;
        for (var i = 1; i < Count; i++)
        {
            sum += Mean(i, 1).Value * Complex.Conjugate(Mean(i - 1, 1).Value);
        }

        return sum.Phase / pitch;
    }

    /// <summary>
    /// The fraction of a window's positions inside the cloud at which it holds one of the points. A shorter cloud
    /// counts as one window.
    /// </summary>
    public double FractionHolding(IReadOnlyList<double> points, double window)
    {
        double start = (First - 0.5) * pitch;
        double travel = Count * pitch - window;
        if (travel < pitch)
        {
            return points.Count > 0 ? 1 : 0;
        }

        double covered = 0;
        double reached = 0;
        foreach (var point in points.Order())
        {
            var end = Math.Clamp(point - start, 0, travel);
            covered += Math.Max(0, end - Math.Max(reached, point - start - window));
            reached = end;
        }

        return covered / travel;
    }

    // The noise in each of C's two parts adds its variance to |C|².
    private double SquareWithoutNoise(int start, int span)
    {
        var (value, variance) = Mean(start, span);
        return value.Real * value.Real + value.Imaginary * value.Imaginary - 2 * variance;
    }
}
