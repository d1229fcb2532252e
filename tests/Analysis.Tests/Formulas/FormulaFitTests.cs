using CField.Fitters;

namespace CField.Tests.Formulas;

internal sealed class FormulaFitTests
{
    private static readonly double[] Detunings = [.. Enumerable.Range(-12, 25).Select(i => 250.0 * i)];

    [Test]
    public void A_narrow_line_is_found_as_well_far_from_zero(
        [Values(0, 6.834682e9, 3.84e14)] double alongX,
        [Values(0, 1e8)] double alongY,
        [Values(0, 20)] double xError
    )
    {
        Fit Line(double x, double y) =>
            Fit(
                "B + A/(1 + ((x - c)/w)^2)",
                ["A = 1", FormattableString.Invariant($"c = {x}"), "w = 400", FormattableString.Invariant($"B = {y}")],
                Points(at => at + x, at => y + 1 / (1 + Math.Pow((at - 200) / 500, 2)), xError)
            );

        var (near, far) = (Line(0, 0), Line(alongX, alongY));
        double[] offsets = [0, alongX, 0, alongY];
        for (var j = 0; j < offsets.Length; j++)
        {
            Assert.That(far.Values[j] - offsets[j], Is.EqualTo(near.Values[j]).Within(0.03 * Error(near, j)));
            Assert.That(Error(far, j), Is.EqualTo(Error(near, j)).Within(1).Percent);
        }
    }

    [Test]
    public void A_drift_against_the_clock_has_the_slope_of_one_against_the_time_since_the_start()
    {
        Fit Drift(double epoch) => Fit("a + b*x", ["a", "b"], Points(at => epoch + at / 100, at => at / 1000, 0));
        var (since, clock) = (Drift(0), Drift(1.7e9));
        Assert.That(clock.Values[1], Is.EqualTo(since.Values[1]).Within(0.01 * Error(since, 1)));
        Assert.That(Error(clock, 1), Is.EqualTo(Error(since, 1)).Within(1).Percent);
    }

    [TestCase("exp(a + b)*x/1000")]
    [TestCase("a*exp(x/3000 + b)")]
    [TestCase("x/1000*a/b")]
    public void Parameters_that_only_act_together_are_refused(string formula) =>
        Assert.That(Fit(formula, ["a", "b"], Points(at => at, at => at / 1000 + 0.3, 0)).Failure, Is.Not.Null);

    [Test]
    public void The_slopes_are_those_that_repeating_the_fit_shows()
    {
        Fit Decay(Curve points) => Fit("A*exp(-x/L)", ["A", "L = 2000"], points);
        var curve = Points(at => at, at => Math.Exp(-at / 3000), xError: 30);
        var fit = Decay(curve);
        static double[] Moved(double[] values, double by) =>
            [.. values.Select((value, i) => value + (i == 3 ? by : 0))];
        var byY = (Decay(curve with { Y = Moved(curve.Y, 1e-3) }).Values[1] - fit.Values[1]) / 1e-3;
        var byX = Decay(curve with { X = Moved(curve.X, 1) }).Values[1] - fit.Values[1];
        Assert.That(
            new[] { fit.Slopes[1][3], fit.Slopes[1][25 + 3] },
            Is.EqualTo(new[] { byY, byX }).Within(3).Percent
        );
    }

    private static double Error(Fit fit, int parameter) =>
        0.02 * Math.Sqrt(fit.Slopes[parameter][..Detunings.Length].Sum(slope => slope * slope));

    private static Curve Points(Func<double, double> x, Func<double, double> y, double xError)
    {
        var noise = new Random(1);
        double[] Each(Func<double, double> value) => [.. Detunings.Select(value)];
        return new(Each(x), Each(at => y(at) + 0.06 * (noise.NextDouble() - 0.5)), Each(_ => 0.02))
        {
            XErrors = Each(_ => xError),
        };
    }

    private static Fit Fit(string formula, string[] parameters, Curve curve) =>
        new FormulaFit(new() { Formula = formula, Parameters = parameters }).Fit(curve);
}
