namespace CField;

/// <summary>
/// The jackknife blocks of a run. They depend on the sample count alone, so all observables of a source share them.
/// </summary>
internal static class Blocks
{
    public const int Most = 64;

    public static List<(int First, int Count)> Of(int samples)
    {
        var count = Math.Min(Most, samples);
        int Edge(int block) => (int)((long)block * samples / count);
        return [.. Enumerable.Range(0, count).Select(block => (Edge(block), Edge(block + 1) - Edge(block)))];
    }
}

/// <summary>
/// Count, mean and squared deviations of each element of a quantity over one block, by Welford's update. NaN is left
/// out.
/// </summary>
internal sealed record RunningSums(double[] Counts, double[] Means, double[] Squares)
{
    public static RunningSums Empty(int length) => new(new double[length], new double[length], new double[length]);

    public static RunningSums Of(IEnumerable<double> series)
    {
        var sums = Empty(1);
        foreach (var value in series)
        {
            sums.Add([value]);
        }

        return sums;
    }

    /// <summary>
    /// The mean of one element over all blocks; a block is null where the quantity was never measured.
    /// </summary>
    public static Estimate Mean(IReadOnlyList<RunningSums?> blocks, int element, string source)
    {
        var filled = blocks.OfType<RunningSums>().Where(block => block.Counts[element] > 0).ToList();
        if (filled.Count == 0)
        {
            return Estimate.None("no sample gave a value");
        }

        var total = filled.Sum(block => block.Counts[element]);
        var origin = filled[0].Means[element];
        var mean = origin + filled.Sum(block => block.Counts[element] * (block.Means[element] - origin)) / total;
        var rest = total - total / filled.Count;
        double[] shifts =
        [
            .. blocks.Select(block => block is null ? 0 : block.Counts[element] * (mean - block.Means[element]) / rest),
        ];
        var variance =
            filled.Sum(block =>
                block.Squares[element] + block.Counts[element] * Math.Pow(block.Means[element] - mean, 2)
            ) / (total - 1);
        var ofMean = Autocorrelation.JackknifeVariance(shifts, correlated: !SampleOrigins.IsIndependent(source));
        return new(
            mean,
            new Dictionary<string, double[]> { [source] = shifts },
            ofMean > 0 ? Math.Min(total, variance / ofMean) : total
        );
    }

    public void Add(ReadOnlySpan<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (double.IsFinite(values[i]))
            {
                var step = values[i] - Means[i];
                Means[i] += step / ++Counts[i];
                Squares[i] += step * (values[i] - Means[i]);
            }
        }
    }
}
