namespace CField.Tests.Formulas;

internal sealed class FormulaTests
{
    private static readonly string[] Xyt = ["x", "y", "t"];

    [TestCase("1 + 2*x - y/4", 6.5)]
    [TestCase("-x^2", -9)]
    [TestCase("2^x**2", 512)]
    [TestCase("2**-y", 0.25)]
    [TestCase("12/x/y", 2)]
    [TestCase("x − y - 1e-1", 0.9)]
    [TestCase("cos(pi) + log(exp(y)) + sqrt(abs(-9))", 4)]
    [TestCase("min(x, y, 5) + max(x, y)", 5)]
    [TestCase("(1 < x < 2) + 10*(1 < y <= 2) + 100*step(t)", 110)]
    [TestCase("where(x > y, 7, sqrt(-1)) + mod(-1, x)", 9)]
    public void Arithmetic_follows_Python(string text, double expected) =>
        Assert.That(Formula.Parse(text, Xyt, "value").Evaluate(3, 2, 0), Is.EqualTo(expected).Within(1e-14));

    [TestCase("2x", "\"2▸x\": an operator is missing")]
    [TestCase("exp(-(x + 1)", "character 4 of \"exp▸(-(x + 1)\": this '(' is never closed")]
    [TestCase("x + z", "'z' is not known. The formula may use x, y, t, pi.")]
    [TestCase("np.exp(x)", "Did you mean 'exp'?")]
    [TestCase("0,5*x", "Write decimals with a point")]
    [TestCase("x +", "is missing")]
    [TestCase("atan2(x)", "takes 2 arguments, not 1")]
    [TestCase("1e999", "is not a number")]
    [TestCase("x; y", "';' has no meaning")]
    [TestCase(" ", "empty")]
    public void A_mistake_is_shown_at_its_place(string text, string expected)
    {
        var error = Assert.Throws<InputException>(() => Formula.Parse(text, Xyt, "value"))!;
        Assert.That(error.Message, Does.Contain(expected));
        Assert.That(error.Option, Is.EqualTo("value"));
    }

    [TestCase(900, "nested more than 50")]
    [TestCase(100_000, "the limit is 2000")]
    public void Length_and_depth_are_limited(int brackets, string expected)
    {
        var text = new string('(', brackets) + "x" + new string(')', brackets);
        Assert.That(Assert.Throws<InputException>(() => Formula.Parse(text, "value"))!.Message, Does.Contain(expected));
    }

    [Test]
    public void Unknown_names_are_listed_as_they_appear()
    {
        var formula = Formula.Parse("T/fit.T_KT + pi*T*`my-step.f`", "value");
        Assert.That(formula.Variables, Is.EqualTo(new[] { "T", "fit.T_KT", "my-step.f" }));
        Assert.That(formula.Uses("T") && !formula.Uses("pi"));
    }

    [TestCase("30*exp(-((x - 0.4*t)^2 + y^2)/8)")]
    [TestCase("tanh(sqrt(x^2 + y^2) - 3)*min(t, 1) + (y > t)")]
    [TestCase("where(x*y > 0, x^3, exp(-1000*y^2))")]
    [TestCase("x")]
    [TestCase("y*t")]
    [TestCase("4")]
    public void A_grid_gives_the_value_at_each_point_and_time(string text)
    {
        var formula = Formula.Parse(text, Xyt, "value");
        var x = Enumerable.Range(0, 11).Select(i => i - 5.5).ToArray();
        double[] y = [-2, 0, 0.7];
        var grid = formula.OnGrid(x, y);
        var values = new double[x.Length * y.Length];
        foreach (var t in new[] { 0, 0.5, 0.5, 3, 0 })
        {
            grid.Evaluate(t, values);
            var expected = y.SelectMany(row => x.Select(column => formula.Evaluate(column, row, t)));
            Assert.That(values, Is.EqualTo(expected).Within(1e-13));
        }
    }
}
