using CField.Fitters;

namespace CField.Tests.Formulas;

internal sealed class ComputeTests
{
    private static readonly StepInput First = new(
        "first",
        new StepResult().Add("a", Estimate.Given(10, 0.3, "a")).Add("f", 1)
    );

    private static readonly StepInput Second = new(
        "second",
        new StepResult { Tables = { new("curve", [Column.Exact("r [um]", [1, 2]), Column.Exact("y", [5, 6])]) } }
            .Add("b", Estimate.Given(4, 0.4, "b"))
            .Add("f", 2)
    );

    [Test]
    public void Independent_errors_add_in_quadrature_and_shared_ones_cancel()
    {
        var result = Run(new() { Values = ["sum [nK] = a + b", "back = sum - b", "gap = second.f - first.f"] });
        Assert.That(result.Find("sum_nK")!.Estimate.Error, Is.EqualTo(0.5).Within(1e-12));
        Assert.That(result.Find("back")!.Estimate.Error, Is.EqualTo(0.3).Within(1e-12));
        Assert.That(result.Find("gap")!.Estimate.Value, Is.EqualTo(1));
    }

    [Test]
    public void A_column_may_use_single_values_and_constants_with_units()
    {
        var result = Run(new() { Columns = ["scaled = a*r/L"], Constants = [new() { Name = "L", Value = "0.05 mm" }] });
        var scaled = result.Tables[0].Find("scaled")!;
        Assert.That(scaled.Values(), Is.EqualTo(new[] { 0.2, 0.4 }).Within(1e-12));
        Assert.That(scaled.Errors(), Is.EqualTo(new[] { 0.006, 0.012 }).Within(1e-12));
    }

    [TestCase("c = f", "could be `first.f` or `second.f`")]
    [TestCase("c = r", "'r' is a column")]
    [TestCase("c = aa", "Did you mean 'a'?")]
    [TestCase("a/b", "start with a name")]
    public void A_doubtful_name_is_refused(string line, string expected) =>
        Assert.That(
            Assert.Throws<InputException>(() => Run(new() { Values = [line] }))!.Message,
            Does.Contain(expected)
        );

    [Test]
    public void A_fitted_line_is_the_weighted_regression()
    {
        double[] x = [0, 1, 2, 3, 4];
        double[] y = [1.1, 2.9, 5.3, 6.8, 9.4];
        double[] errors = [0.1, 0.2, 0.1, 0.4, 0.3];
        var exact = LeastSquares.Polynomial(1, x, errors.Select(error => 1 / (error * error))).Apply(y);
        Assert.That(Fit("a + b*x", new(x, y, errors)).Values, Is.EqualTo(exact).Within(1e-7));
    }

    [Test]
    public void With_equal_errors_in_x_and_y_a_fitted_line_is_the_principal_axis()
    {
        double[] x = [-2, -1, 0, 1, 2];
        double[] y = [-1, -2, 1, 0, 2];
        double[] errors = [1, 1, 1, 1, 1];

        // Both have the same spread, so the axis has slope 1, where regression on x alone gives 0.8.
        Assert.That(Fit("a + b*x", new(x, y, errors) { XErrors = errors }).Values[1], Is.EqualTo(1).Within(1e-5));
    }

    [TestCase("a*b*x", "do not fix all the parameters")]
    [TestCase("a*log(x - 5*b)", "has no value")]
    public void A_fit_that_cannot_hold_says_why(string formula, string expected) =>
        Assert.That(Fit(formula, new([1, 2, 3], [2, 4, 7], [1, 1, 1])).Failure, Does.Contain(expected));

    private static StepResult Run(Compute.Options options) => new Compute(options).Run([First, Second]);

    private static Fit Fit(string formula, Curve curve) =>
        new FormulaFit(new() { Formula = formula, Parameters = ["a", "b"] }).Fit(curve);
}
