using static System.FormattableString;

namespace CField.Engine.Execution;

/// <summary>Finds a fit that has missed the data. Its errors may be small all the same.</summary>
internal static class FitQuality
{
    private const double LittleExplained = 0.25;

    // A noisy table may bury a true signal. The fit then lowers χ² by this much for each parameter, and leaves noise.
    private const double ClearGain = 15;

    public static string? Warning(Fit fit, Curve curve)
    {
        int[] inside =
        [
            .. Enumerable
                .Range(0, curve.X.Length)
                .Where(i => !(fit.To > fit.From) || (curve.X[i] >= fit.From && curve.X[i] <= fit.To)),
        ];
        if (fit.Model is not { } model || inside.Length < fit.Values.Length + 2)
        {
            return null;
        }

        var (y, errors) = (Array.ConvertAll(inside, i => curve.Y[i]), Array.ConvertAll(inside, i => curve.Errors[i]));
        var fitted = Array.ConvertAll(inside, i => model(curve.X[i]));
        double[] misses = [.. y.Zip(fitted, (point, line) => point - line)];
        var hasErrors = errors.All(error => error > 0);
        double[] equal = [.. y.Select(_ => 1.0)];
        var weights = hasErrors ? Array.ConvertAll(errors, error => 1 / (error * error)) : equal;

        // The fitter may or may not have weighted the points.
        var explained = Math.Max(Explained(y, misses, equal), Explained(y, misses, weights));
        var isWithinErrors = hasErrors && misses.Zip(weights, (miss, weight) => weight * miss * miss).Average() < 2;
        var isLevel = fit.Values.Length == 1 && (isWithinErrors || fitted.All(value => value == fitted[0]));
        var isClear = explained * y.Length > ClearGain * fit.Values.Length && AreNoise(misses);
        return explained < LittleExplained && y.Max() > y.Min() && !isLevel && !isClear
            ? Invariant($"The fit explains only {100 * Math.Max(explained, 0):0}% of the points' variation, so its ")
                + "values and errors may mean nothing. Look at it in a plot, and try other starting values "
                + "or another law."
            : null;
    }

    /// <summary>R²: the share of the variance about the mean that the fit removes.</summary>
    private static double Explained(double[] y, double[] misses, double[] weights)
    {
        var mean = y[0] + y.Zip(weights, (value, weight) => weight * (value - y[0])).Sum() / weights.Sum();
        var total = y.Zip(weights, (value, weight) => weight * (value - mean) * (value - mean)).Sum();
        return 1 - misses.Zip(weights, (miss, weight) => weight * miss * miss).Sum() / total;
    }

    /// <summary>Whether neighbours are uncorrelated, to four standard errors.</summary>
    private static bool AreNoise(double[] misses)
    {
        double Product(int lag) => misses.Zip(misses.Skip(lag), (a, b) => a * b).Sum();
        var bound = 4 * Product(0) / Math.Sqrt(misses.Length);
        return Enumerable.Range(1, 3).All(lag => Math.Abs(Product(lag)) < bound);
    }
}
