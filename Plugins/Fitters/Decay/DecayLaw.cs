using MathNet.Numerics.RootFinding;

namespace CField.Fitters;

/// <summary>y = A·exp(−rate·u(x)): an exponential for u = x, and a power law for u = ln x.</summary>
internal static class DecayLaw
{
    // The search covers these numbers of e-foldings across the window, in steps of one.
    private const int SteepestRise = -20;
    private const int SteepestFall = 40;

    /// <summary>
    /// Unweighted nonlinear least squares. For a given rate the best A follows at once, so only the rate is searched
    /// for.
    /// </summary>
    /// <param name="x">The positions, rising.</param>
    /// <param name="y">The values, which may be negative.</param>
    /// <param name="scale">u(x).</param>
    /// <param name="report">Turns the rate into the fitter's values.</param>
    public static Fit Fit(double[] x, double[] y, Func<double, double> scale, Func<double, double[]> report)
    {
        double origin = scale(x[0]);
        double span = scale(x[^1]) - origin;
        var u = Array.ConvertAll(x, position => (scale(position) - origin) / span);
        // The best whole number of e-foldings first, and then the root of the gradient beside it.
        var best = Enumerable
            .Range(SteepestRise, SteepestFall - SteepestRise + 1)
            .MaxBy(rate => Project(u, y, rate).Overlap);
        var isPositive = Project(u, y, best).Amplitude > 0;
        double Gradient(double rate) => Project(u, y, rate).Gradient;
        if (!isPositive || !Brent.TryFindRoot(Gradient, best - 1, best + 1, 1e-12, 100, out var foldings))
        {
            return CField.Fit.None("the curve has already fallen to zero, or into its noise, within the fit range");
        }

        var amplitude = Project(u, y, foldings).Amplitude;
        return new(report(foldings / span), position =>
            amplitude * Math.Exp(-foldings * (scale(position) - origin) / span)
        );
    }

    // With f = exp(−rate·u), this gives the best A, the overlap y·f/|f| that the best rate maximises, and the
    // overlap's logarithmic derivative.
    private static (double Amplitude, double Overlap, double Gradient) Project(double[] u, double[] y, double rate)
    {
        double yf = 0;
        double ff = 0;
        double yfu = 0;
        double ffu = 0;
        for (var i = 0; i < u.Length; i++)
        {
            var f = Math.Exp(-rate * u[i]);
            yf += y[i] * f;
            ff += f * f;
            yfu += y[i] * f * u[i];
            ffu += f * f * u[i];
        }

        return (yf / ff, yf / Math.Sqrt(ff), ffu / ff - yfu / yf);
    }
}
