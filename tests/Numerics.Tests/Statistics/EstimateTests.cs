using CsCheck;
using MathNet.Numerics.Statistics;

namespace CField.Tests.Statistics;

internal sealed class EstimateTests
{
    private static readonly double[] Few = [1, 4, 2, 7, 6];

    [Test]
    public void A_few_samples_give_the_textbook_standard_error()
    {
        var mean = Estimate.Mean(Few, "run");
        Assert.That(mean.Value, Is.EqualTo(4).Within(1e-14));
        Assert.That(mean.Error, Is.EqualTo(Few.StandardDeviation() / Math.Sqrt(5)).Within(1e-14));
    }

    [Test]
    public void Errors_cancel_within_a_run_and_add_in_quadrature_between_runs()
    {
        var mean = Estimate.Mean(Few, "run");
        Assert.That((mean - Estimate.Mean(Few, "run")).Error, Is.Zero.Within(1e-14));
        Assert.That((mean - Estimate.Mean(Few, "other")).Error, Is.EqualTo(Math.Sqrt(2) * mean.Error).Within(1e-14));
    }

    [Test]
    public void One_sample_has_an_unknown_error_and_a_constant_has_none()
    {
        Assert.That(Estimate.Mean([3], "run").Error, Is.NaN);
        Assert.That(Estimate.MeanOfIndependent([3, double.NaN], "runs").Error, Is.NaN);
        Assert.That(Estimate.Mean([.. Enumerable.Repeat(0.1, 1000)], "run").Error, Is.Zero);
    }

    [Test]
    public void A_missing_value_passes_its_reason_on() =>
        Assert.That((2 * Estimate.None("no fringes") + Estimate.Mean(Few, "run")).Reason, Is.EqualTo("no fringes"));

    [Test]
    public void A_large_offset_costs_no_accuracy() =>
        Assert.That(
            Estimate.Mean([.. Few.Select(x => x + 1e9)], "run").Error,
            Is.EqualTo(Estimate.Mean(Few, "run").Error).Within(1e-6)
        );

    [Test]
    public void Blocks_of_unequal_size_keep_the_plain_mean() =>
        Gen.Double[-5, 5]
            .Array[1, 300]
            .Holds(100, series =>
                Math.Abs(Estimate.Mean([.. series, double.NaN], "run").Value - series.Average()) < 1e-12
            );

    [Test]
    public void Independent_runs_give_the_textbook_error_whatever_their_order()
    {
        double[] rising = [.. Enumerable.Range(0, 30).Select(i => (double)i)];
        var mean = Estimate.MeanOfIndependent([double.NaN, .. rising], "runs");
        Assert.That(mean.Value, Is.EqualTo(14.5));
        Assert.That((2 * mean).Error, Is.EqualTo(2 * rising.StandardDeviation() / Math.Sqrt(30)).Within(1e-12));
    }
}
