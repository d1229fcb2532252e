using CField.Engine.Execution;

namespace CField.Engine.Tests;

/// <summary>
/// What the host adds to any fitter: errors for a long table, a warning of a miss, and a way to stop.
/// </summary>
internal sealed class LongFitTests
{
    [TestCase(2000, 1.0)]
    [TestCase(20000, 1.0)]
    [TestCase(2000, 5.0)]
    public void A_long_table_needs_few_repeats_for_the_errors_of_a_regression(int rows, double unevenness)
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, rows).Select(i => i - (rows - 1) / 2.0)];
        var errors = Array.ConvertAll(x, _ => Math.Pow(unevenness, random.NextDouble()));
        Estimate[] y = [.. x.Select((at, i) => Estimate.Given(3 + 2 * at, errors[i], $"{i}"))];
        var line = new Line();
        var result = Fit(line, x, y);

        // The slope is Σxy/Σx². Uneven errors leave a part that is sampled, and so known less well.
        var exact = Math.Sqrt(x.Zip(errors, (at, error) => at * at * error * error).Sum()) / x.Sum(at => at * at);
        var slope = result.Find("b")!.Estimate;
        Assert.That(slope.Error, Is.EqualTo(exact).Within(unevenness > 1 ? 5 : 0.1).Percent);
        Assert.That(line.Calls, Is.LessThan(200));

        // Another fit of the same points shares their errors.
        Assert.That((slope - Fit(new Line(), x, y).Find("b")!.Estimate).Error, Is.Zero.Within(1e-6 * exact));
    }

    [TestCase(0, 1, 0, true, TestName = "A line through a wave")]
    [TestCase(0, 0, 1, true, TestName = "A line through noise")]
    [TestCase(1, 0, 1, false, TestName = "A line that stands clear of much noise")]
    [TestCase(1, 0.1, 0, false, TestName = "A line with a ripple")]
    public void A_fit_that_explains_almost_nothing_warns(double rise, double wave, double noise, bool warns)
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, 2000).Select(i => i / 2000.0 - 0.5)];
        Estimate[] y = [.. x.Select(at => rise * at + wave * Math.Cos(200 * at) + 4 * noise * random.NextDouble())];
        Assert.That(Fit(new Line(), x, y).Warnings.Any(text => text.Contains("explains only")), Is.EqualTo(warns));
    }

    [Test]
    public void A_fit_stops_between_its_repeats()
    {
        using var stop = new CancellationTokenSource();
        var line = new Line { AfterFit = stop.Cancel };
        Estimate[] y = [.. Enumerable.Range(0, 3).Select(i => Estimate.Given(i, 1, $"{i}"))];
        Assert.Throws<OperationCanceledException>(() => Fit(line, [-1, 0, 1], y, stop.Token));
        Assert.That(line.Calls, Is.EqualTo(1));
    }

    private static StepResult Fit(Line line, double[] x, Estimate[] y, CancellationToken stop = default)
    {
        var table = new StepResult { Tables = { new("points", [Column.Exact("x", x), new("y", y)]) } };
        return new FitRunner(line, stop).Run([new("points", table)], null, null, gathers: false);
    }

    /// <summary>An unweighted line through points whose x are centred.</summary>
    private sealed class Line : IFitter
    {
        public int Calls { get; private set; }

        public Action AfterFit { get; init; }

        public IReadOnlyList<Label> Parameters => ["a", "b"];

        public Fit Fit(Curve curve)
        {
            Calls++;
            AfterFit?.Invoke();
            var (a, b) = (curve.Y.Average(), curve.X.Zip(curve.Y, (x, y) => x * y).Sum() / curve.X.Sum(x => x * x));
            return new([a, b], x => a + b * x);
        }
    }
}
