namespace CField.Tests.Statistics;

/// <summary>
/// Stated errors against the true scatter of many runs. The slow part of each series is AR(1); the run length is in
/// units of its τ_int.
/// </summary>
internal sealed class ErrorBarTests
{
    private const int Samples = 2048,
        Runs = 400;

    // 400 runs measure a scatter to 3.5%, and clipping τ at 1/2 raises the errors of long runs by some 6%.
    private const double Low = 0.88,
        High = 1.2;

    [Test]
    public void The_error_of_a_mean_matches_its_scatter(
        [Values(20, 50, 100, 300, 1000)] int length,
        [Values(1, 0.2)] double slowShare
    ) =>
        Assert.That(
            StatedOverTrue(0, random => Estimate.Mean(Series(random, length, slowShare), "run")),
            Is.InRange(Low, High)
        );

    [TestCase(1)]
    [TestCase(0.2)]
    public void At_ten_autocorrelation_times_errors_are_too_small_by_at_most_a_quarter(double slowShare) =>
        Assert.That(
            StatedOverTrue(0, random => Estimate.Mean(Series(random, 10, slowShare), "run")),
            Is.InRange(0.75, 1)
        );

    [TestCase(5)]
    [TestCase(12)]
    [TestCase(100)]
    [TestCase(Samples)]
    public void White_noise_is_hardly_inflated(int samples) =>
        Assert.That(
            StatedOverTrue(0, random => Estimate.Mean(Series(random, 1, 0, samples), "run")),
            Is.InRange(Low, High)
        );

    [TestCase(20)]
    [TestCase(100)]
    [TestCase(1000)]
    public void A_ratio_of_quantities_that_share_their_noise_has_the_error_of_its_scatter(int length)
    {
        // Four fifths of the noise cancels in the ratio, so errors added in quadrature would be several times too
        // large.
        Estimate Ratio(Random random)
        {
            double[] common = Series(random, length, 1),
                own = Series(random, length, 0.2);
            return Estimate.Mean([.. common.Zip(own, (a, b) => 20 + 2 * a + b)], "run")
                / Estimate.Mean([.. common.Select(a => 10 + a)], "run");
        }

        Assert.That(StatedOverTrue(2, Ratio), Is.InRange(Low, High));
    }

    [Test]
    public void The_effective_sample_count_is_the_length_over_twice_the_autocorrelation_time()
    {
        var counts = Enumerable
            .Range(0, 101)
            .Select(run => Estimate.Mean(Series(new RandomStream(1, "count", run), 100, 1), "run").EffectiveSamples);
        Assert.That(counts.Order().ElementAt(50), Is.EqualTo(50).Within(20).Percent);
    }

    private static double StatedOverTrue(double truth, Func<Random, Estimate> measure)
    {
        var runs = Enumerable.Range(0, Runs).Select(run => measure(new RandomStream(1, "errors", run))).ToList();
        var ratio = Math.Sqrt(runs.Sum(run => run.Error * run.Error) / runs.Sum(run => Math.Pow(run.Value - truth, 2)));
        var covered = runs.Count(run => Math.Abs(run.Value - truth) < 2 * run.Error) / (double)Runs;
        TestContext.Out.WriteLine(
            FormattableString.Invariant($"stated/true {ratio:F2}; within two errors {covered:P0}")
        );
        return ratio;
    }

    // Unit variance, of which slowShare is AR(1) and the rest white.
    private static double[] Series(Random random, int length, double slowShare, int samples = Samples)
    {
        double time = (double)Samples / length,
            memory = (2 * time - 1) / (2 * time + 1),
            slow = random.NextGaussianPair().Real;
        var series = new double[samples];
        for (var i = 0; i < samples; i++)
        {
            var noise = random.NextGaussianPair();
            slow = memory * slow + Math.Sqrt(1 - memory * memory) * noise.Real;
            series[i] = Math.Sqrt(slowShare) * slow + Math.Sqrt(1 - slowShare) * noise.Imaginary;
        }

        return series;
    }
}
