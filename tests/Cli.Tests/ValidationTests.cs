using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace CField.Cli.Tests;

/// <summary>Long statistical checks of whole workflows.</summary>
[Category("Validation")]
internal sealed class ValidationTests
{
    [TestCase(50, 100)]
    [TestCase(50, 150)]
    [TestCase(50, 194)]
    [TestCase(50, 207)]
    [TestCase(50, 217)]
    [TestCase(50, 236)]
    [TestCase(100, 194)]
    [TestCase(100, 217)]
    [TestCase(100, 236)]
    public void Monte_Carlo_agrees_with_the_separate_implementation(int box, int nanokelvin)
    {
        // The reference's own density and cutoff, and its grid for counting vortices.
        var reference = Reference.Equilibrium(box, nanokelvin);
        var (density, cutoff) = (reference["n"], reference["cutoff_per_um"]);
        var samples = 75000 / box;
        using var bench = new Workbench();
        bench.Run(
            "run",
            bench.Write(
                "study.json",
                FormattableString.Invariant(
                    $$"""
                    { "include": "parts/measurements",
                      "parameters": { "box": "{{box}} um", "temperature": "{{nanokelvin}} nK",
                                      "density": "{{density}} /um^2", "cutoff": "{{cutoff}} /um",
                                      "samples": {{samples}} },
                      "steps": { "vortices": { "refine": 2 }, "pairs": null, "coarse": null } }
                    """
                )
            )
        );
        double Ours(string heading) => bench.Column("results/study/summary.csv", heading)[0];
        using var all = Assert.EnterMultipleScope();
        Assert.That(Ours("modes"), Is.EqualTo(reference["modes"]));
        Assert.That(Ours("n_per_um2"), Is.EqualTo(reference["n"]).Within(0.3).Percent);
        foreach (
            var name in new[] { "f_c", "f_s", "sum_rule", "alpha", "alpha_prime", "N_v", "N_u", "p_u", "p_dislocation" }
        )
        {
            // An event that one run never saw has no error there; one event in a thousand samples stands in for it.
            var referenceError = reference[name + "_err"] > 0 ? reference[name + "_err"] : 1e-3;
            var error = double.Hypot(Ours(name + "_err"), referenceError);
            TestContext.Out.WriteLine(
                $"{box} um {nanokelvin} nK {name}: {Ours(name):G5} ± {Ours(name + "_err"):G2} "
                    + $"against {reference[name]:G5}, {(Ours(name) - reference[name]) / error:F1} errors"
            );
            Assert.That(Ours(name), Is.EqualTo(reference[name]).Within(4 * error), name);

            // Errors grow many times over near the transition, so the cap follows the reference's, for as many samples.
            var expectedError = referenceError * Math.Sqrt(reference["samples"] / samples);
            Assert.That(Ours(name + "_err"), Is.InRange(0, 4 * expectedError), $"the error of {name}");
        }
    }

    [Test]
    public void The_scatter_over_seeds_matches_the_stated_errors(
        [Values("hmc", "pgpe")] string integrator,
        [Values(194, 217)] int nanokelvin
    )
    {
        const int Seeds = 12;
        using var bench = new Workbench();
        bench.Run(
            "run",
            bench.Write(
                "study.json",
                $$"""
                { "sweep": { "seed": { "from": 1, "to": {{Seeds}}, "count": {{Seeds}} } },
                  "steps": {
                    "gas": { "use": "equilibrium", "temperature": "{{nanokelvin}} nK", "samples": 1000,
                      "integrator": { "use": "{{integrator}}", "precision": "single" } },
                    "condensate": { "use": "condensate", "of": "gas" }, "vortices": { "use": "vortices", "of": "gas" },
                    "currents": { "use": "currents", "of": "gas" },
                    "superfluid": { "use": "superfluid-fraction", "of": "currents" } } }
                """
            )
        );
        using var all = Assert.EnterMultipleScope();
        foreach (var name in new[] { "f_c", "f_s", "N_v" })
        {
            var ratio =
                bench.Column("results/study/summary.csv", name).StandardDeviation()
                / bench.Column("results/study/summary.csv", name + "_err").RootMeanSquare();
            TestContext.Out.WriteLine($"{integrator} {nanokelvin} nK {name}: scatter / stated error = {ratio:F2}");
            Assert.That(
                (Seeds - 1) * ratio * ratio,
                Is.InRange(ChiSquared.InvCDF(Seeds - 1, 0.001), ChiSquared.InvCDF(Seeds - 1, 0.999)),
                name
            );
        }
    }
}
