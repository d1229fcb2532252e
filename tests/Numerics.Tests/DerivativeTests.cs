using CField.Numerics.Formulas;

namespace CField.Tests.Formulas;

internal sealed class DerivativeTests
{
    private static readonly string[] Arguments = ["0.2 + n^2/3", "n*x/2", "1/n + 0.1"];

    private static IEnumerable<string> Formulas =>
        Operation
            .Functions.Select(pair => $"{pair.Key}({string.Join(", ", Arguments.Take(pair.Value.Arguments))})")
            .Concat(["-n^2.5*x", "x^n", "n^-1.3", "n^3/(1 + n)", "(n > 0.5)*n - x", "(2*n)^1.5", "n^0 + n^1"]);

    [TestCaseSource(nameof(Formulas))]
    public void The_derivative_of_every_function_is_its_slope(string text)
    {
        var formula = Formula.Parse(text, ["n", "x"], "value");
        foreach (var n in new[] { 0.3, 0.9 })
        {
            var slope = (formula.Evaluate(n + 1e-6, 1.7) - formula.Evaluate(n - 1e-6, 1.7)) / 2e-6;
            Assert.That(formula.Derivative("n").Evaluate(n, 1.7), Is.EqualTo(slope).Within(1e-7));
        }
    }

    [Test]
    public void A_grid_follows_each_new_density()
    {
        var formula = Formula.Parse("exp(x*y)*n^2 + t*y + n", ["n", "x", "y", "t"], "value");
        var (grid, values) = (formula.OnGrid([1, 2, 3], [0.5, 0.25]), new double[6]);
        foreach (var density in new double[][] { [1, 2, 3, 4, 5, 6], [6, 5, 4, 3, 2, 1] })
        {
            grid.Evaluate(2, density, values);
            var expected = density.Select((n, i) => formula.Evaluate(n, 1 + i % 3, i < 3 ? 0.5 : 0.25, 2));
            Assert.That(values, Is.EqualTo(expected).Within(1e-12));
        }
    }
}
