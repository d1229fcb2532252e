namespace CField.Cli.Tests;

/// <summary>Parameters that stand inside formulas.</summary>
internal sealed class FormulaParameterTests
{
    [Test]
    public void A_parameter_enters_a_formula_with_its_sign_and_unit()
    {
        using var bench = new Workbench();
        bench.Write("points.csv", "x,y\n1,3\n2,5\n3,7.1\n");
        const string Study = """
            { "parameters": { "a": -3, "a-b": 7, "L": "0.05 mm", "f": "40 Hz", "sum": "1 + $n", "line": "w = $L/$n" },
              "sweep": { "n": [1, 2] },
              "steps": {
                "lab": { "use": "measured", "file": "points.csv" },
                "new": { "use": "compute", "of": "lab",
                  "values": ["p = $a^2", "q = $a-b-$a-1", "r = $f[kHz] + $L[mm]", "s = 10*$sum", "$line"] } } }
            """;
        bench.Run("run", bench.Write("study.json", Study), "--out", "out");
        double[] Column(string name) => bench.Column("out/summary.csv", name);
        Assert.That(Column("p"), Is.EqualTo(new[] { 9, 9 }));
        Assert.That(Column("q"), Is.EqualTo(new[] { 9, 9 }));
        Assert.That(Column("r"), Is.EqualTo(new[] { 0.09, 0.09 }).Within(1e-12));
        Assert.That(Column("s"), Is.EqualTo(new[] { 20, 30 }));
        Assert.That(Column("w"), Is.EqualTo(new[] { 50, 25 }));
    }

    [Test]
    public void A_potential_that_a_parameter_holds_may_name_another()
    {
        using var bench = new Workbench();
        const string Study = """
            { "parameters": { "trap": { "use": "formula", "value": "$floor + x^2 + y^2" } },
              "sweep": { "floor": ["0 nK", "0.01 uK"] },
              "steps": { "gas": { "use": "ground-state", "atoms": 100, "box": "16 um", "potential": "$trap" } } }
            """;
        bench.Run("run", bench.Write("study.json", Study), "--out", "out");
        var mu = bench.Column("out/summary.csv", "mu_nK");
        Assert.That(mu[1] - mu[0], Is.EqualTo(10).Within(1e-3));
    }

    [TestCase("40 Hz", "1 + $p", "$p[kHz]")]
    [TestCase("40 Hz", "1 + $p[um]", "cannot be given in um")]
    [TestCase("3 lambda", "1 + $p", "numbers without units")]
    [TestCase("3", "2$p", "an operator is missing")]
    [TestCase("1 + $p", "$p", "inside its own formula")]
    [TestCase("3", "$p + $pp", "there is no parameter 'pp'")]
    public void A_parameter_that_is_no_plain_number_is_refused(string value, string formula, string expected)
    {
        using var bench = new Workbench();
        var study = $$"""
            { "parameters": { "p": "{{value}}" }, "steps": { "gas":
              { "use": "ground-state", "atoms": 100, "potential": { "use": "formula", "value": "{{formula}}" } } } }
            """;
        Assert.That(bench.Start("run", bench.Write("study.json", study)).Ends(2), Does.Contain(expected));
    }
}
