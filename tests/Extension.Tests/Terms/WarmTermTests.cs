using static System.FormattableString;

namespace CField.Tests.Extension;

/// <summary>Terms in equilibrium and in experiments.</summary>
internal sealed class WarmTermTests : ExperimentFixture
{
    private const string Quick = """ "integrator": { "use": "hmc", "precision": "single" } """;
    private const string Dipoles = """{ "use": "dipolar", "g": 0.04, "width": "0.25 um" }""";
    private const string Totals = """ "totals": { "use": "totals", "of": "gas" } """;

    [TestCase(""" "box": "8 um", "temperature": "120 nK" """)]
    [TestCase(""" "atoms": 800, "temperature": "40 nK", "potential": { "use": "harmonic", "frequency": "80 Hz" } """)]
    public void A_contact_interaction_written_as_a_term_is_the_plain_gas(string gas)
    {
        RunResult With(string interaction) =>
            Run(
                $$""" "gas": { "use": "equilibrium", "model": "lattice", "samples": 300, {{Quick}}, {{gas}}, {{interaction}} }, {{Totals}} """
            );

        var plain = With("\"g\": 0.15");
        var term = With(
            Invariant($$""" "g": 0, "terms": [{ "use": "local-energy", "value": "{{0.075 * Nanokelvin}}*n^2" }] """)
        );
        foreach (var name in new[] { "mu", "energy" })
        {
            var difference = term.Value(name) - plain.Value(name);
            Assert.That(difference.Value, Is.Zero.Within(4 * difference.Error), name);
        }

        Assert.That(term.Warnings(), Does.Not.Contain("local-energy"));
    }

    // From a separate NumPy sampler. Without the exchange in the I-region, μ would fall by a tenth over these spacings.
    [TestCase("0.5 um", 39.127, 0.531, 6.30)]
    [TestCase("0.25 um", 38.953, 0.551, 6.11, Category = "Validation")]
    public void Dipoles_have_the_equilibrium_of_a_separate_sampler(
        string spacing,
        double mu,
        double condensed,
        double stiffness
    )
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "box": "16 um", "temperature": "150 nK", "g": 0.08, "terms": [{{Dipoles}}],
                     "spacing": "{{spacing}}", "samples": 800, {{Quick}} },
            "condensate": { "use": "condensate", "of": "gas" }, "superfluid": { "use": "superfluid", "of": "gas" },
            "state": { "use": "thermodynamics", "of": "gas" }, "rugh": { "use": "rugh", "of": "gas" }
            """
        );
        Assert.That(result.Value("mu").Value, Is.EqualTo(mu).Within(0.15));
        Assert.That(result.Value("f_c").Value, Is.EqualTo(condensed).Within(0.03));
        Assert.That(result.Value("rho_s_lambda2").Value, Is.EqualTo(stiffness).Within(0.35));
        Assert.That(result.Value("pressure").Reason, Does.Contain("the term 'dipolar' breaks"));
        Assert.That(result.Warnings(), Does.Contain("assumes contact forces alone"));
    }

    // The levels of a turning trap are ω + (ω − Ω)·a + (ω + Ω)·b, with L_z = a − b.
    [Test]
    public void An_ideal_gas_in_a_turning_trap_fills_its_exact_levels()
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "g": 0, "chemicalPotential": "-8 nK", "temperature": "40 nK", "samples": 400, {{Quick}},
                     "potential": { "use": "harmonic", "frequency": "60 Hz" }, "terms": [{ "use": "rotation", "frequency": "30 Hz" }] },
            {{Totals}}
            """
        );
        var quantum = 2 * Math.PI * 0.06 * Millisecond * Nanokelvin;
        var levels = (
            from a in Enumerable.Range(0, 400)
            from b in Enumerable.Range(0, 200)
            let energy = quantum * (1 + 0.5 * a + 1.5 * b)
            select (Atoms: 1 / (Math.Exp((energy + 8) / 40) - 1), Energy: energy, Turn: a - b)
        ).ToList();
        Assert.That(result.Value("N").Value, Is.EqualTo(levels.Sum(level => level.Atoms)).Within(2).Percent);
        Assert.That(
            result.Value("energy").Value,
            Is.EqualTo(levels.Sum(level => level.Atoms * level.Energy)).Within(3).Percent
        );

        // The box's own edge cannot turn, and this hot cloud reaches it.
        Assert.That(
            result.Value("L_z").Value,
            Is.EqualTo(levels.Sum(level => level.Atoms * level.Turn)).Within(8).Percent
        );
    }

    [Test]
    public void A_stage_loses_atoms_by_the_rate_equation()
    {
        Run(
            Uniform("4 um")
                + """
                , "shots": { "use": "experiment", "of": "gas", "frames": 2,
                  "stages": [{ "duration": "40 ms", "terms": [{ "use": "loss", "threeBody": "0.02 um^4/s" }] }] },
                "totals": { "use": "totals", "of": "shots" }
                """
        );
        var totals = Read("totals");
        var exact = totals["t_ms"].Select(t => 1600 / Math.Sqrt(1 + 2 * 2e-5 * 100 * 100 * t));
        Assert.That(totals["N"], Is.EqualTo(exact).Within(1e-3).Percent);
    }

    [Test]
    public void An_experiment_keeps_its_sources_terms_until_a_stage_replaces_them()
    {
        var result = Run(
            $$"""
            "gas": { "use": "ground-state", "atoms": 400, "terms": [{{Dipoles}}],
                     "potential": { "use": "harmonic", "frequency": ["50 Hz", "55 Hz"] } },
            "shots": { "use": "experiment", "of": "gas", "frames": 4, "stages": [
              { "duration": "4 ms" }, { "ramp": "1 ms", "duration": "4 ms", "terms": [{ "use": "rotation", "frequency": "20 Hz" }] } ] },
            "totals": { "use": "totals", "of": "shots" }
            """
        );
        var totals = Read("totals");
        Assert.That(totals["energy_dipolar_nK"][1], Is.EqualTo(totals["energy_dipolar_nK"][0]).Within(1e-3).Percent);
        Assert.That(totals["energy_nK"][4], Is.EqualTo(totals["energy_nK"][3]).Within(1e-3).Percent);
        Assert.That(totals["energy_rotation_nK"][4], Is.Negative);
        Assert.That(result.Warnings(), Does.Contain("'dipolar' is switched off"));
    }

    [Test]
    public void A_stored_gas_gets_its_terms_back()
    {
        const string Gas =
            $$""" "gas": { "use": "ground-state", "density": "20 /um^2", "box": "4 um", "terms": [{{Dipoles}}] } """;
        Run(Gas);

        // U(0) = 2·g_dd.
        Assert.That(
            Run($"{Gas}, {Totals}").Value("energy_dipolar").Value,
            Is.EqualTo(0.04 * 20 * 320 * Nanokelvin).Within(1e-4).Percent
        );
    }
}
