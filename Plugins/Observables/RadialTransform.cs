namespace CField.Observables;

/// <summary>
/// Σ a_k·J₀(kr) for r up to a reach R. There J₀(kr) varies no faster in k than cos(kR), so Lagrange interpolation can
/// move every a_k onto a few hundred evenly spaced nodes. The Bessel functions are then needed once, for the mean, and
/// not for each sample.
/// </summary>
internal static class RadialTransform
{
    // Eight nodes that lie 0.5/R apart interpolate cos(kR) to 5e-6.
    private const int Order = 8;
    private const double SpacingTimesReach = 0.5;

    // Every time of an experiment, and most points of a sweep, need the same table of J₀.
    private const int TablesKept = 2;
    private static BesselTable[] recent = [];

    private static readonly double[] Denominators = [.. Enumerable.Range(0, Order).Select(LagrangeDenominator)];

    /// <summary>
    /// Nodes and weights that stand for <paramref name="amounts"/> at the rising <paramref name="waveNumbers"/>.
    /// </summary>
    public static (double[] Nodes, double[] Weights) Compress(double[] waveNumbers, double[] amounts, double reach)
    {
        var spacing = SpacingTimesReach / reach;
        var weights = new double[(int)(waveNumbers[^1] / spacing) + Order / 2 + 1];
        for (var i = 0; i < amounts.Length; i++)
        {
            var position = waveNumbers[i] / spacing;
            var first = (int)position - Order / 2 + 1;
            for (var node = 0; node < Order; node++)
            {
                var share = amounts[i] / Denominators[node];
                for (var other = 0; other < Order; other++)
                {
                    share *= other == node ? 1 : position - first - other;
                }

                // J₀ is even, so nodes below zero fold back.
                weights[Math.Abs(first + node)] += share;
            }
        }

        return ([.. Enumerable.Range(0, weights.Length).Select(node => node * spacing)], weights);
    }

    /// <summary>The function that takes the nodes' weights to the sum at each radius.</summary>
    public static Func<double[], double[]> At(double[] nodes, double[] radii)
    {
        var table = Array.Find(recent, known => known.Nodes.SequenceEqual(nodes) && known.Radii.SequenceEqual(radii));
        if (table is null)
        {
            var values = Array.ConvertAll(radii, r => Array.ConvertAll(nodes, k => BesselJ0(k * r)));
            table = new([.. nodes], [.. radii], values);
            recent = [table, .. recent.Take(TablesKept - 1)];
        }

        return weights => Array.ConvertAll(table.Values, row => Dot(row, weights));
    }

    /// <summary>The sum over a spectrum in any order, at distances up to <paramref name="reach"/>.</summary>
    public static double[] Of(
        IEnumerable<(double WaveNumber, double Density)> spectrum,
        double[] distances,
        double reach
    )
    {
        var rising = spectrum.OrderBy(part => part.WaveNumber).ToArray();
        var waveNumbers = Array.ConvertAll(rising, part => part.WaveNumber);
        var densities = Array.ConvertAll(rising, part => part.Density);
        var (nodes, weights) = Compress(waveNumbers, densities, reach);
        return At(nodes, distances)(weights);
    }

    // Π (node − other) over the other nodes.
    private static double LagrangeDenominator(int node)
    {
        var others = Enumerable.Range(0, Order).Where(other => other != node);
        return others.Aggregate(1.0, (product, other) => product * (node - other));
    }

    private static double Dot(double[] row, double[] weights)
    {
        double sum = 0;
        for (var i = 0; i < row.Length; i++)
        {
            sum += row[i] * weights[i];
        }

        return sum;
    }

    // The power series is good to 1e-12 up to 12, and Hankel's expansion to 2e-8 beyond. MathNet's function of a
    // complex argument would take a second for a table.
    internal static double BesselJ0(double x)
    {
        if (x < 12)
        {
            // Σ (−x²/4)^m/(m!)².
            double sum = 1;
            double term = 1;
            for (var m = 1; Math.Abs(term) > 1e-17; m++)
            {
                term *= -x * x / (4 * m * m);
                sum += term;
            }

            return sum;
        }

        var y = 1 / (x * x);
        var (sin, cos) = Math.SinCos(x - Math.PI / 4);
        double even = 1 - y * (9.0 / 128 - y * (3675.0 / 32768 - y * 2401245.0 / 4194304));
        double odd = (1.0 / 8 - y * (75.0 / 1024 - y * 59535.0 / 262144)) / x;
        return Math.Sqrt(2 / (Math.PI * x)) * (even * cos + odd * sin);
    }

    private sealed record BesselTable(double[] Nodes, double[] Radii, double[][] Values);
}
