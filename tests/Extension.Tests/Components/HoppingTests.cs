namespace CField.Tests.Extension;

internal sealed class HoppingTests : ExperimentFixture
{
    private const string Layers = """
        "box": "6 um x 12 um", "components": [{ "name": "a" }, { "name": "b", "g": 0.1 }],
        "terms": [{ "use": "tunnelling", "between": ["a", "b"], "rate": "40 Hz" }, { "use": "contact", "between": ["a", "b"], "g": 0.04 }]
        """;

    [TestCase(""" "box": "12 um x 8 um" """, "condensate", "f_c")]
    [TestCase(""" "box": "12 um" """, "superfluid", "rho_s_lambda2")]
    [TestCase(""" "box": "12 um" """, "binder", "xi_over_L")]
    [TestCase(""" "atoms": 3000, "potential": { "use": "harmonic", "frequency": "120 Hz" } """, "moments", "r2")]
    [TestCase(Layers, "coherence", "coherence")]
    public void Clusters_and_hmc_give_the_same_averages(string gas, string observable, string name)
    {
        Estimate By(string integrator) =>
            Run(
                    $$"""
                    "gas": { "use": "equilibrium", "dispersion": "hopping", "temperature": "150 nK", "samples": 1200,
                      "integrator": "{{integrator}}", {{gas}} },
                    "measured": { "use": "{{observable}}", "of": "gas" }
                    """
                )
                .Value(name);
        var (clusters, hmc) = (By("cluster"), By("hmc"));
        Assert.That(clusters.Error, Is.LessThan(0.03 * clusters.Value));
        Assert.That(
            clusters.Value,
            Is.EqualTo(hmc.Value).Within(4 * double.Hypot(clusters.Error, hmc.Error) + 0.004 * hmc.Value)
        );
    }

    [Test]
    public void The_ideal_gas_is_Boses_and_has_no_superfluid()
    {
        var result = Run(
            """
            "gas": { "use": "equilibrium", "dispersion": "hopping", "integrator": "cluster", "g": 0, "box": "16 um",
              "temperature": "100 nK", "chemicalPotential": "-20 nK", "samples": 200 },
            "fluid": { "use": "superfluid", "of": "gas" }
            """
        );
        var density = -100 / Nanokelvin / (2 * Math.PI) * Math.Log(1 - Math.Exp(-0.2));
        Assert.That(result.Value("n").Value, Is.EqualTo(density).Within(0.01).Percent);
        Assert.That(result.Value("f_s").Value, Is.Zero.Within(1e-3));
    }

    [Test]
    public void A_hopping_lattice_keeps_its_equilibrium_in_real_time()
    {
        var result = Run(
            """
            "gas": { "use": "equilibrium", "dispersion": "hopping", "integrator": "cluster", "box": "8 um", "temperature": "120 nK", "samples": 400 },
            "still": { "use": "condensate", "of": "gas" },
            "shots": { "use": "experiment", "of": "gas", "shots": 20, "frames": 1, "stages": [{ "duration": "20 ms" }] },
            "later": { "use": "condensate", "of": "shots" }
            """
        );
        Assert.That(
            result.Value("later.f_c").Value,
            Is.EqualTo(result.Value("f_c").Value).Within(4 * result.Value("later.f_c").Error)
        );
    }

    [TestCase(""" "model": "lattice" """, "'cluster' needs \"dispersion\"")]
    [TestCase(
        """ "dispersion": "hopping", "terms": [{ "use": "local-energy", "value": "1e-3*n^3" }] """,
        "cannot handle the term 'local-energy'"
    )]
    public void What_clusters_cannot_handle_is_refused(string options, string cause) =>
        Assert.That(
            Refusal(
                $$""" "gas": { "use": "equilibrium", "box": "8 um", "temperature": "99 nK", "integrator": "cluster", {{options}} } """
            ),
            Does.Contain(cause)
        );
}
