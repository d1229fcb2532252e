using System.Collections.Concurrent;

namespace CField.Simulations;

/// <summary>
/// The amplitude f(r) = |ψ|/√n of a vortex of charge q in a uniform gas, with r in healing lengths 1/√(g·n):
/// f″ + f′/r − q²f/r² + 2(1 − f²)f = 0, with f(0) = 0 and f → 1 − q²/4r².
/// </summary>
internal static class VortexCore
{
    private const int Points = 4000;
    private const double Step = 0.01;
    private const int NewtonSteps = 12;

    private static readonly ConcurrentDictionary<int, double[]> Profiles = [];

    public static double Amplitude(double r, int charge)
    {
        var index = (int)Math.Min(r / Step, Points);
        if (index == Points)
        {
            return Far(r, charge);
        }

        var profile = Profiles.GetOrAdd(Math.Abs(charge), Solve);
        return index == 0
            ? profile[1] * Math.Pow(r / Step, Math.Abs(charge))
            : double.Lerp(profile[index], profile[index + 1], r / Step - index);
    }

    private static double Far(double r, int charge) => 1 - charge * charge / (4 * r * r);

    // Newton's method on central differences. Each step is a tridiagonal system, solved by elimination.
    private static double[] Solve(int charge)
    {
        double[] f = [.. Enumerable.Range(0, Points + 1).Select(i => i * Step / double.Hypot(i * Step, charge))];
        f[Points] = Far(Points * Step, charge);
        var (upper, change) = (new double[Points + 1], new double[Points + 1]);
        for (var step = 0; step < NewtonSteps; step++)
        {
            for (var i = 1; i < Points; i++)
            {
                var (below, above) = ((1 - 0.5 / i) / (Step * Step), (1 + 0.5 / i) / (Step * Step));
                var centre = -(2 + Math.Pow((double)charge / i, 2)) / (Step * Step);
                var residual = below * f[i - 1] + centre * f[i] + above * f[i + 1] + 2 * (1 - f[i] * f[i]) * f[i];
                var pivot = centre + 2 - 6 * f[i] * f[i] - below * upper[i - 1];
                (upper[i], change[i]) = (above / pivot, (-residual - below * change[i - 1]) / pivot);
            }

            for (var i = Points - 1; i > 0; i--)
            {
                change[i] -= upper[i] * change[i + 1];
                f[i] += change[i];
            }
        }

        return f;
    }
}
