namespace CField.Numerics.Fitting;

/// <summary>
/// The slopes ∂r/∂p by differences. The size of a parameter says little of the step that it needs: a line that is 500
/// Hz wide may lie at 6.8 GHz. So without scales, a step is sought over which r is straight and clear of its round-off.
/// </summary>
internal sealed class Jacobian(
    int count,
    Action<double[], double[]> residuals,
    double[] start,
    IReadOnlyList<double>? scales
)
{
    private const double ScaledStep = 1e-6;

    // The bend is the second difference over the first. Too long a step raises it, and so does too short a one.
    private const double GoodBend = 1e-3;
    private const double UsableBend = 0.1;

    // Each rung of the search is 16 times the last.
    private const int Rungs = 11;

    private readonly double[][] columns = Array.ConvertAll(start, _ => new double[count]);
    private readonly double[] below = new double[scales is null ? count : 0];

    // The share of its parameter's size that each step takes.
    private readonly double[] shares = Array.ConvertAll(start, _ => 1e-5);

    public double[] Residuals(double[] parameters)
    {
        var values = new double[count];
        residuals(parameters, values);
        return values;
    }

    /// <summary>One column for each parameter. The next call writes over them.</summary>
    public double[][] At(double[] parameters, double[] current)
    {
        for (var j = 0; j < columns.Length; j++)
        {
            if (!(Difference(parameters, current, j, shares[j], columns[j]) <= GoodBend))
            {
                Search(parameters, current, j);
            }
        }

        return columns;
    }

    /// <summary>The relative error of each column that <see cref="At"/> last gave, from a longer step.</summary>
    public double[] Errors(double[] parameters, double[] current)
    {
        var other = new double[count];
        double ErrorOf(double[] column, int j)
        {
            _ = Difference(parameters, current, j, 2 * shares[j], other);
            Factors.AddScaled(other, -1, column);
            return Math.Sqrt(Factors.Dot(other, other) / Factors.Dot(column, column));
        }

        return [.. columns.Select(ErrorOf)];
    }

    private void Search(double[] parameters, double[] current, int j)
    {
        var (best, least) = (shares[j], UsableBend);
        for (var i = 1; i <= 2 * Rungs && least > GoodBend; i++)
        {
            var share = Math.ScaleB(shares[j], i % 2 == 1 ? -2 * (i + 1) : 2 * i);
            if (Difference(parameters, current, j, share, columns[j]) is var bend && bend < least)
            {
                (best, least) = (share, bend);
            }
        }

        var keepsFirst = Difference(parameters, current, j, shares[j], columns[j]) <= least;
        if (!keepsFirst && best != shares[j])
        {
            _ = Difference(parameters, current, j, shares[j] = best, columns[j]);
        }
    }

    /// <summary>Writes the slopes along one parameter, and returns their bend.</summary>
    private double Difference(double[] parameters, double[] current, int j, double share, double[] slopes)
    {
        double[] moved = [.. parameters];
        if (scales is not null)
        {
            var nudge = ScaledStep * scales[j];
            moved[j] += nudge;
            residuals(moved, slopes);
            Factors.AddScaled(slopes, -1, current);
            Factors.Scale(slopes, 1 / nudge);
            return 0;
        }

        // A power of two is added without round-off. The first guess stands in for a parameter that has come near 0.
        var size = Math.Abs(parameters[j]) + 1e-3 * Math.Abs(start[j]);
        var step = Math.ScaleB(1, Math.ILogB(share * (size > 0 ? size : 1e-3)));
        var (high, low) = (parameters[j] + step, parameters[j] - step);
        moved[j] = high;
        residuals(moved, slopes);
        moved[j] = low;
        residuals(moved, below);
        var (first, second) = (0.0, 0.0);
        for (var i = 0; i < count; i++)
        {
            var (up, down) = (slopes[i] - current[i], current[i] - below[i]);
            first += (up + down) * (up + down);
            second += (up - down) * (up - down);
            slopes[i] = high > low ? (up + down) / (high - low) : 0;
        }

        return Math.Sqrt(second / first);
    }
}
