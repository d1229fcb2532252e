namespace CField.Interference;

/// <summary>A comparison of the mean phases of two stretches.</summary>
/// <param name="Lag">The distance between the stretches, in columns.</param>
/// <param name="Span">The length of each, in columns.</param>
/// <param name="Least">The difference, in radians, above which there is a dislocation.</param>
internal readonly record struct PhaseTest(int Lag, int Span, double Least)
{
    /// <summary>Whether it applies only where the column between the two has lost its contrast.</summary>
    public bool NeedsCore { get; private init; }

    /// <summary>
    /// A pixel on a dislocation's core has no phase of its own, so its two neighbours are compared as if they touched.
    /// </summary>
    public static PhaseTest AcrossCore(double least) =>
        new(Lag: 2, Span: 1, Math.Max(least, Math.PI / 2)) { NeedsCore = true };
}

/// <summary>Finds where the fringe phase jumps by more than a limit, and by more than noise explains.</summary>
internal static class PhaseJumps
{
    private const double Significance = 5;

    /// <summary>The positions in µm. Jumps that lie within the longest lag of each other are one dislocation.</summary>
    public static IReadOnlyList<double> Find(FringeProfile profile, IReadOnlyList<PhaseTest> tests)
    {
        var line = new FringeLine(profile);
        var reach = tests.Max(test => test.Lag);
        var bridged = tests.Any(test => test.NeedsCore);
        bool[] cores = [.. Enumerable.Range(0, line.Count).Select(column => bridged && IsCore(line, column))];
        List<List<double>> clusters = [];
        foreach (var jump in tests.SelectMany(test => Jumps(line, test, cores)).Order())
        {
            if (clusters.Count == 0 || jump - clusters[^1][^1] > reach)
            {
                clusters.Add([]);
            }

            clusters[^1].Add(jump);
        }

        return clusters.ConvertAll(cluster => (line.First + cluster.Average()) * profile.Pitch);
    }

    /// <summary>
    /// 1, 2, 3, 4, 6, 9 and so on, up to <paramref name="most"/>. Longer stretches average more noise away.
    /// </summary>
    public static IEnumerable<int> Spans(int most)
    {
        for (var span = 1; span <= most; span += Math.Max(1, span / 2))
        {
            yield return span;
        }
    }

    private static IEnumerable<double> Jumps(FringeLine line, PhaseTest test, bool[] cores)
    {
        for (var start = 0; start + test.Lag + test.Span <= line.Count; start++)
        {
            // A pixel on a core has no phase. Only the test across a core looks there, and it looks nowhere else.
            var comparesCore = test.Span == 1 && (cores[start] || cores[start + test.Lag]);
            var applies = test.NeedsCore ? cores[start + 1] : !comparesCore;
            if (!applies)
            {
                continue;
            }

            var left = line.Mean(start, test.Span);
            var right = line.Mean(start + test.Lag, test.Span);
            var jump = Math.Abs((right.Value * Complex.Conjugate(left.Value)).Phase);
            var noise = Math.Sqrt(PhaseVariance(left) + PhaseVariance(right));
            if (jump > test.Least && jump > Significance * noise)
            {
                yield return start + (test.Lag + test.Span - 1) / 2.0;
            }
        }
    }

    // Without the dip, faint fringes with a gentle slope would pass for a core.
    private static bool IsCore(FringeLine line, int column)
    {
        double Contrast(int offset) => line.Mean(column + offset, 1).Value.Magnitude;
        return column > 0
            && column < line.Count - 1
            && Contrast(0) <= Significance * Math.Sqrt(line.Mean(column, 1).Variance)
            && Contrast(0) <= Math.Min(Contrast(-1), Contrast(1)) / 2;
    }

    private static double PhaseVariance((Complex Value, double Variance) mean) =>
        mean.Variance / Math.Pow(mean.Value.Magnitude, 2);
}
