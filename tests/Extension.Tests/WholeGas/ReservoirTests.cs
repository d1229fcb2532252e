namespace CField.Tests.Extension;

/// <summary>The atoms outside the c-field, in equilibrium and as an experiment changes the gas.</summary>
internal sealed class ReservoirTests : ExperimentFixture
{
    private const string Trap = """{ "use": "harmonic", "frequency": "80 Hz" }""";

    [TestCase("mu", true)]
    [TestCase("chemicalPotential", false)]
    public void A_reservoir_at_the_gass_own_mu_keeps_its_atoms(string option, bool isWholeGas)
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "model": "lattice", "box": "10 um", "chemicalPotential": "18 nK", "temperature": "60 nK", "samples": 100 },
            "hold": { "use": "experiment", "of": "gas", "shots": 8, "stride": 10, "frames": 1,
                      "stages": [{ "damping": 0.3, "{{option}}": "18 nK", "duration": "20 ms" }] },
            "totals": { "use": "totals", "of": "hold" }
            """
        );
        Assert.That(
            Read("totals")["N"][1] / result.Value("N").Value,
            isWholeGas ? Is.EqualTo(1).Within(0.03) : Is.LessThan(0.9)
        );
        Assert.That(result.Warnings().Contains("give 'mu'"), Is.EqualTo(!isWholeGas));
    }

    [TestCase(""" "model": "lattice", "box": "10 um" """)]
    [TestCase($$""" "potential": {{Trap}}, "box": "16 um" """)]
    public void A_cooled_gas_ends_as_the_equilibrium_of_its_reservoir(string gas)
    {
        var result = Run(
            $$"""
            "cold": { "use": "equilibrium", {{gas}}, "chemicalPotential": "12 nK", "temperature": "10 nK", "samples": 200, "spacing": "0.4 um" },
            "hot": { "like": "cold", "temperature": "50 nK", "chemicalPotential": "5 nK" },
            "cooled": { "use": "experiment", "of": "hot", "shots": 6, "stride": 10, "frames": 1,
                        "stages": [{ "damping": 0.5, "temperature": "10 nK", "mu": "12 nK", "duration": "150 ms" }] },
            "totals": { "use": "totals", "of": "cooled" }
            """
        );
        var atoms = Read("totals")["N"];
        Assert.That(atoms[0], Is.EqualTo(result.Value("hot.N").Value).Within(10).Percent);
        Assert.That(atoms[1], Is.EqualTo(result.Value("N").Value).Within(4).Percent);
    }

    [Test]
    public void A_warm_cloud_swings_about_its_moved_trap_and_feels_nothing_once_released()
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "atoms": 1500, "temperature": "70 nK", "potential": {{Trap}}, "samples": 40 },
            "moved": { "use": "experiment", "of": "gas", "shots": 4, "stride": 10, "interval": "0.5 ms",
              "stages": [{ "potential": { "use": "harmonic", "frequency": "80 Hz", "centre": ["1 um", "0 um"] }, "duration": "25 ms" }] },
            "cloud": { "use": "moments", "of": "moved" },
            "free": { "use": "experiment", "of": "gas", "frames": 1, "stages": [{ "g": 0, "potential": [], "duration": "5 ms" }] },
            "momentum": { "use": "momentum-distribution", "of": "free" }
            """
        );
        Assert.That(Read("cloud")["x_um"].Average(), Is.EqualTo(1).Within(0.1));
        var spectrum = Read("momentum")["n_C_of_k_um2"];
        Assert.That(spectrum[spectrum.Length / 2], Is.EqualTo(spectrum[0]).Within(0.01).Percent);
        Assert.That(result.Warnings(), Does.Contain("damps the cloud's motion").And.Contain("Use 'flight'"));
    }

    [Test]
    public void An_ideal_gas_has_its_Bose_momenta_and_size()
    {
        var result = Run(
            $$"""
            "trapped": { "use": "equilibrium", "g": 0, "chemicalPotential": "-10 nK", "temperature": "60 nK", "potential": {{Trap}}, "samples": 1500 },
            "size": { "use": "moments", "of": "trapped" }, "in-trap": { "use": "momentum-distribution", "of": "trapped" },
            "box": { "use": "equilibrium", "model": "lattice", "g": 0, "chemicalPotential": "-10 nK", "temperature": "60 nK", "box": "24 um", "samples": 3000 },
            "in-box": { "use": "momentum-distribution", "of": "box" }
            """
        );
        var (t, z, omega) = (60 / Nanokelvin, Math.Exp(-1 / 6.0), 2 * Math.PI * 0.08 * Millisecond);

        // Each term z^j is a Boltzmann gas at T/j, whose oscillator has the energy (ω/2)·coth(jω/2T) along each side.
        var terms = Enumerable
            .Range(1, 200)
            .Select(j =>
                (
                    Atoms: Math.Pow(z, j) / Math.Pow(2 * Math.Sinh(j * omega / (2 * t)), 2),
                    Energy: omega / 2 / Math.Tanh(j * omega / (2 * t))
                )
            )
            .ToList();
        var size = terms.Sum(term => term.Atoms * 2 * term.Energy) / terms.Sum(term => term.Atoms) / (omega * omega);
        Assert.That(result.Value("r2").Value, Is.EqualTo(size).Within(2).Percent);

        void Compare(string table, Func<double, double> exact)
        {
            var rows = Read(table);
            var ratios = rows["k_per_um"]
                .Zip(rows["n_of_k_um2"])
                .Where(row => row.First is > 1 and < 4)
                .Select(row => row.Second / exact(row.First));
            Assert.That(ratios, Is.Not.Empty.And.All.EqualTo(1).Within(0.02), table);
        }

        Compare("in-trap", k =>
            terms.Sum(term => term.Atoms * Math.Exp(-k * k / (2 * term.Energy)) / (2 * Math.PI * term.Energy))
        );
        Compare("in-box", k => Math.Pow(24 / (2 * Math.PI), 2) / (Math.Exp(k * k / (2 * t)) / z - 1));
    }

    [TestCase("condensate", "trapped-condensate")]
    [TestCase("g1", "region")]
    [TestCase("occupation", "momentum-distribution")]
    [TestCase("currents", "superfluid")]
    [TestCase("rugh", "density-profile")]
    public void A_measurement_of_a_uniform_gas_warns_in_a_trap_and_names_the_one_to_use(
        string uniform,
        string instead
    ) =>
        Assert.That(
            Run(
                    $$""" "gas": { "use": "ground-state", "atoms": 50, "potential": {{Trap}} }, "it": { "use": "{{uniform}}", "of": "gas" } """
                )
                .Warnings(),
            Does.Contain("assumes a uniform gas").And.Contain($"'{instead}'")
        );

    // Each excited level of a nearly ideal gas holds −(T/2π)·ln(1 − e^{(μ − jω)/T}).
    [TestCase(true)]
    [TestCase(false)]
    public void A_uniform_gas_counts_its_axial_levels_or_warns(bool counts)
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "model": "lattice", "g": 1e-4, "axialFrequency": "2 kHz", "density": "5 /um^2", "box": "16 um",
                     "temperature": "100 nK", "samples": 50, "axialLevels": {{(counts ? "true" : "false")}} }
            """
        );
        var quantum = 2 * Math.PI * 2 * Millisecond * Nanokelvin;
        var levels = Enumerable
            .Range(0, counts ? 20 : 1)
            .Sum(j => -Math.Log(1 - Math.Exp((result.Value("mu").Value - j * quantum) / 100)));
        Assert.That(levels * 100 / Nanokelvin / (2 * Math.PI), Is.EqualTo(5).Within(0.3).Percent);
        Assert.That(result.Warnings().Contains("'axialLevels' adds them"), Is.EqualTo(!counts));
    }
}
