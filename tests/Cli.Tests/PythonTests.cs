namespace CField.Cli.Tests;

/// <summary>Python plugins under the plain tool. tests/Python tests the package itself, and the wheel.</summary>
internal sealed class PythonTests
{
    private const string Plugin = """
        import cfield

        @cfield.observable
        def atoms(sample, scale: float = 1):
            return scale * (abs(sample.psi) ** 2).sum() * sample.dx * sample.dy
        """;

    private const string Study = """
        { "plugins": ["mine.py"],
          "steps": {
            "gas": { "use": "equilibrium", "box": "8 um", "cutoff": "3 /um", "temperature": "150 nK", "samples": 40 },
            "count": { "use": "atoms", "of": "gas", "scale": 2 } } }
        """;

    [Test]
    public void A_Python_file_is_a_plugin_and_an_edit_is_computed_again()
    {
        var python = Array.Find(["/usr/bin/python3", "python3", "python"], name =>
            Workbench.Succeeds(name, "-c", "import sys, numpy; assert sys.version_info >= (3, 10)")
        );
        Workbench.Require(python is not null, "Python 3.10 with NumPy, as do the wheel, the notebook and tests/Python");
        using var bench = Bench();
        bench.Write("cfield.json", $$"""{ "python": "{{python}}" }""");

        bench.Run("run", "study.json");
        var before = bench.Column("results/study/summary.csv", "atoms").Single();
        bench.Write("mine.py", Plugin.Replace("return scale", "return -scale", StringComparison.Ordinal));
        var second = bench.Run("run", "study.json");

        var atoms = bench.Column("results/study/summary.csv", "N_C").Single();
        Assert.That(before, Is.EqualTo(2 * atoms).Within(1e-4).Percent);
        Assert.That(bench.Column("results/study/summary.csv", "atoms").Single(), Is.EqualTo(-before));
        Assert.That(second, Does.Contain("1 task computed and 1 reused"));
    }

    [Test]
    public void A_missing_interpreter_is_named()
    {
        using var bench = Bench();
        bench.Variables["CFIELD_PYTHON"] = "no-such-python";

        var output = bench.Start("plan", "study.json").Ends(2);

        Assert.That(output, Does.Contain("mine.py did not load: the Python interpreter 'no-such-python' cannot be"));
    }

    private static Workbench Bench()
    {
        var bench = new Workbench();
        bench.Write("mine.py", Plugin);
        bench.Write("study.json", Study);
        return bench;
    }
}
