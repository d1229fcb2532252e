using System.Text.RegularExpressions;

namespace CField.Cli.Tests;

/// <summary>Potentials through the real tool.</summary>
internal sealed class TrapTests
{
    [Test]
    public void The_manuals_example_is_drawn_and_runs_without_a_warning()
    {
        using var bench = new Workbench();
        var page = File.ReadAllText(Path.Combine(Reference.Root, "docs", "physics", "traps.md"));
        bench.Write("study.json", Regex.Match(page, "```jsonc\n(.*?)```", RegexOptions.Singleline).Groups[1].Value);

        bench.Run("plan", "study.json", "--preview", "potential.png");
        Assert.That(File.ReadAllBytes(bench.PathOf("potential.png"))[1..4], Is.EqualTo("PNG"u8.ToArray()));

        var output = bench.Run("run", "study.json", "--set", "gas.atoms=800");
        Assert.That(output, Does.Not.Contain("warning"));

        // The rings' atoms add up to the whole.
        var radii = bench.Column("results/study/tables/profile.csv", "r_um");
        var density = bench.Column("results/study/tables/profile.csv", "n_per_um2");
        var atoms = Enumerable
            .Range(1, radii.Length - 1)
            .Sum(i =>
                Math.PI * (radii[i] * radii[i] - radii[i - 1] * radii[i - 1]) * (density[i] + density[i - 1]) / 2
            );
        Assert.That(atoms, Is.EqualTo(800).Within(1).Percent);
    }
}
