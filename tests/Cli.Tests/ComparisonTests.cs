namespace CField.Cli.Tests;

/// <summary>A user's points, from the file to the fit and the figure's files.</summary>
internal sealed class ComparisonTests
{
    private const string Study = """
        { "steps": {
          "lab": { "use": "measured", "file": "points.csv" },
          "line": { "use": "formula-fit", "of": "lab", "formula": "a + b*T", "parameters": ["a", "b"] },
          "figure": { "use": "line-plot", "of": ["lab", "line"], "x": "T", "y": "f" } } }
        """;

    // The points are 1 + 2T plus (1, -1, 0, -1, 1)/10, which leaves the line alone. Σ(T − mean)² is 10.
    private static readonly double[] Ys = [1.1, 2.9, 5, 6.9, 9.1];

    [TestCase("T,f,f_err", ",0.3", 0.3)]
    [TestCase("T,f,f_err,T_err", ",0.3,0.2", 0.5)]
    [TestCase("T,f", "", 0.11547)]
    public void The_slopes_error_is_that_of_a_regression(string headings, string errors, double sigma)
    {
        using var bench = new Workbench();
        var rows = Ys.Select((y, t) => FormattableString.Invariant($"{t},{y}{errors}"));
        bench.Write("points.csv", string.Join('\n', rows.Prepend(headings)));
        bench.Run("run", bench.Write("study.json", Study), "--out", "out");

        Assert.That(bench.Column("out/summary.csv", "b")[0], Is.EqualTo(2).Within(0.01));
        Assert.That(bench.Column("out/summary.csv", "b_err")[0], Is.EqualTo(sigma / Math.Sqrt(10)).Within(1).Percent);
        Assert.That(bench.Column("out/figures/figure.csv", "y")[..5], Is.EqualTo(Ys));
        Assert.That(
            bench.Files("out/figures", "*").Select(Path.GetExtension),
            Is.EqualTo(new[] { ".csv", ".pdf", ".png", ".svg" })
        );
        Assert.That(bench.Read("out/report.html"), Does.Contain("weighted least squares"));
    }

    [Test]
    public void A_misspelt_name_stops_a_long_run_before_it_starts()
    {
        using var bench = new Workbench();
        var output = bench.Start("run", "quickstart", "--set", "condensate-fraction.y=f_cc").Ends(2);
        Assert.That(output, Does.Contain("Did you mean 'f_c'?"));
        Assert.That(bench.Files(".cfield", "*.h5"), Is.Empty);
    }
}
