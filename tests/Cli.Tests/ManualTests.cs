using System.Text.RegularExpressions;

namespace CField.Cli.Tests;

/// <summary>The manual's examples, through the real tool with the real plugins.</summary>
internal sealed class ManualTests
{
    [Test]
    public void Every_workflow_in_the_manual_passes_its_check()
    {
        using var bench = new Workbench();
        var pages = Directory
            .GetFiles(Path.Combine(Reference.Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Append(Path.Combine(Reference.Root, "README.md"));
        var blocks = pages
            .Where(page => Path.GetFileName(page) != "writing-plugins.md")
            .SelectMany(page => Blocks(page, "jsonc"))
            .ToList();
        var potentials = blocks.FindAll(block => block.StartsWith("""{ "use":""", StringComparison.Ordinal));
        var whole = blocks.Except(potentials).Where(block => block.StartsWith('{')).ToList();

        // The other blocks are steps, to be added to these.
        bench.Write("fractions.csv", "T (nK),f_c,error\n150,0.52,0.02\n180,0.41,0.03\n");
        bench.Write("run12.txt", "Temp N0/N spread\n0.15 0.52 0.02\n0.18 0.41 0.03\n");
        bench.Write(
            "manual-steps.json",
            """
            { "steps": {
                "decay-linear": { "use": "line-plot", "of": "decay" },
                "decay-log": { "use": "line-plot", "of": "decay" },
                "fractions": { "use": "line-plot", "of": "g1" },
                "decay-figure": { "use": "line-plot", "of": "g1" },
                "lab": { "use": "measured", "file": "fractions.csv" },
                "shots": { "use": "experiment", "of": "gas", "interval": "10 ms", "stages": [{ "duration": "50 ms" }] }
            } }
            """
        );
        const string Includes = """ "include": ["equilibrium", "swaps/compare-estimators", "manual-steps.json"] """;
        var steps = blocks.Except(whole).Except(potentials);
        string[] workflows =
        [
            .. whole,
            .. steps.Select(block => $$"""{ {{Includes}}, "steps": { {{block}} } }"""),
            .. potentials.Select(block =>
                $$"""{ "steps": { "gas": { "use": "ground-state", "density": "9 /um^2", "potential": {{block}} } } }"""
            ),
        ];
        Assert.That(whole, Has.Count.GreaterThan(4));
        foreach (var workflow in workflows)
        {
            Assert.That(bench.Run("plan", bench.Write("manual.json", workflow)), Does.Contain("sweep point"));
        }
    }

    [Test]
    public void The_manuals_python_reads_samples_and_results()
    {
        var python = new[] { "/usr/bin/python3", "python3" }.FirstOrDefault(program =>
            Workbench.Succeeds(program, "-c", "import h5py, pandas")
        );
        Workbench.Require(python is not null, "Python with h5py and pandas");
        using var bench = new Workbench();
        bench.Run([
            "run",
            bench.Write("sodium.json", Blocks(Path.Combine(Reference.Root, "docs", "tutorial.md"), "jsonc").First()),
            .. new[] { "--set", "temperature=125nK", "--set", "samples=40", "--set", "box=12um" },
        ]);
        string Output(string page) =>
            bench
                .StartProgram(python, "-c", Blocks(Path.Combine(Reference.Root, "docs", page), "python").First())
                .Ends(0)
                .Trim();
        Assert.That(
            double.Parse(Output("formats.md").Split(' ')[^1], System.Globalization.CultureInfo.InvariantCulture),
            Is.EqualTo(bench.Column("results/sodium/summary.csv", "N_C")[0]).Within(15).Percent
        );
        Assert.That(Output("tutorial.md"), Does.Contain("f_s_err").And.Contain("125"));
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex
            .Matches(File.ReadAllText(page), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);
}
