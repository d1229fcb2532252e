using System.Globalization;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace CField.Cli.Tests;

/// <summary>
/// Lattice and trapped gases through the real tool, against exact results and the separate implementation.
/// </summary>
internal sealed class RealGasTests
{
    private const string Trap = """
        { "parameters": { "atoms": "auto", "mu": "auto", "box": "auto", "g": 0.15, "temperature": "100 nK",
            "frequency": "40 Hz", "samples": 1000 },
          "steps": {
            "gas": { "use": "equilibrium", "atoms": "$atoms", "chemicalPotential": "$mu", "box": "$box", "g": "$g",
              "temperature": "$temperature", "samples": "$samples",
              "integrator": { "use": "hmc", "precision": "single" },
              "potential": { "use": "harmonic", "frequency": "$frequency" } },
            "profile": { "use": "density-profile", "of": "gas", "width": "2 um" },
            "condensate": { "use": "trapped-condensate", "of": "gas" } } }
        """;

    private Workbench bench;

    private static IEnumerable<TestCaseData> LatticeRows
    {
        get
        {
            var lines = File.ReadAllLines(Reference.DataFile("reference/lattice.csv")).Select(line => line.Split(','));
            foreach (var cells in lines.Skip(1))
            {
                var numbers = cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture));
                var row = lines.First().Zip(numbers).ToDictionary();
                var test = new TestCaseData(row).SetArgDisplayNames(cells[..5]);
                yield return row["points"] == 24 && row["T_nK"] is 100 or 13.898
                    ? test
                    : test.SetCategory("Validation");
            }
        }
    }

    [SetUp]
    public void Start() => bench = new();

    [TearDown]
    public void End() => bench.Dispose();

    [TestCaseSource(nameof(LatticeRows))]
    public void The_lattice_agrees_with_the_reference(Dictionary<string, double> row)
    {
        var nearTransition = row["n_lambda2"] < 1.05 * Math.Log(380 / row["g"]);
        Run(
            """
            { "steps": {
                "gas": { "use": "equilibrium", "model": "lattice",
                  "integrator": { "use": "hmc", "precision": "single" } },
                "currents": { "use": "twist-response", "of": "gas" },
                "superfluid": { "use": "helicity", "of": "currents" },
                "condensate": { "use": "condensate", "of": "gas" } } }
            """,
            Invariant($"gas.box={row["box_um"]}um"),
            Invariant($"gas.spacing={row["box_um"] / row["points"]}um"),
            Invariant($"gas.density={row["density_per_um2"]}/um^2"),
            Invariant($"gas.temperature={row["T_nK"]}nK"),
            Invariant($"gas.g={row["g"]}"),
            $"gas.samples={(nearTransition ? 4000 : 800)}"
        );
        Assert.That(Value("modes"), Is.EqualTo(row["points"] * row["points"]));
        Assert.That(Value("mu_nK"), Is.EqualTo(row["mu_nK"]).Within(0.4).Percent);

        // The reference leaves out the quantum depletion, which is at most about g/4π.
        var depletion = row["g"] / (4 * Math.PI) / 2;
        AssertAgrees("f_c", row["f_c"] - depletion, row["f_c_err"], largestError: 0.02, allowance: depletion);

        // The reference leaves out the fluctuations of the zone's edge, which are at most 1.3/points.
        var edge = 1.3 / row["points"] / 2;

        // It also leaves out the pairing of atoms beyond the zone, which on a coarse lattice adds up to g·nλ²/4π.
        var paired = depletion * row["n_lambda2"];
        var expected = row["rho_s_lambda2"] - edge + paired;
        AssertAgrees("rho_s_lambda2", expected, row["rho_s_lambda2_err"], 0.25, allowance: edge + paired);
    }

    [TestCase(0.002)]
    [TestCase(1.0)]
    public void An_ideal_gas_has_the_thermodynamics_of_Bose_and_Einstein(double degeneracy)
    {
        var sodium = new Units(22.989769282);
        var temperature = 300 / sodium.Nanokelvin;
        var density = degeneracy * temperature / (2 * Math.PI);
        Run(
            "predict",
            [
                "atom=Na23",
                "g=0",
                "box=16um x 20um",
                "temperature=300nK",
                "samples=400",
                Invariant($"density={density}/um^2"),
            ]
        );

        var fugacity = 1 - Math.Exp(-degeneracy);
        var pressure = Enumerable.Range(1, 200).Sum(j => Math.Pow(fugacity, j) / (j * j));
        Assert.That(Value("mu_nK"), Is.EqualTo(300 * Math.Log(fugacity)).Within(0.1).Percent);
        Assert.That(Value("reduced_pressure"), Is.EqualTo(pressure).Within(1).Percent);
        Assert.That(
            Value("entropy_per_atom"),
            Is.EqualTo(2 * pressure / degeneracy - Math.Log(fugacity)).Within(0.5).Percent
        );
        Assert.That(Value("f_c"), Is.EqualTo(fugacity / (1 - fugacity) / (320 * density)).Within(0.5).Percent);
        Assert.That(Value("f_s"), Is.EqualTo(0).Within(0.002));

        var radii = bench.Column("out/tables/g1.csv", "r_um");
        double Coherence(double r) =>
            Enumerable.Range(1, 200).Sum(j => Math.Pow(fugacity, j) / j * Math.Exp(-temperature * r * r / (2 * j)));
        Assert.That(
            bench.Column("out/tables/g1.csv", "g1"),
            Is.EqualTo(radii.Select(r => Coherence(r) / degeneracy)).Within(0.01)
        );
    }

    [Test]
    public void Pressure_density_and_compressibility_are_derivatives_of_each_other()
    {
        var study = """
            { "include": "predict", "sweep": { "chemicalPotential": ["22 nK", "25 nK", "28 nK"] },
              "steps": { "currents": { "use": "currents", "of": "gas" }, "superfluid": { "of": ["currents", "g1"] } } }
            """;
        Run(study, "atom=K39", "g=0.4", "box=16um", "temperature=40nK", "density=auto", "samples=1500");
        var nanokelvin = new Units(38.963706486).Nanokelvin;
        double Slope(string name) => (Summary(name)[2] - Summary(name)[0]) / 6;
        Assert.That(Slope("pressure_nK_per_um2"), Is.EqualTo(Summary("n_per_um2")[1]).Within(3).Percent);
        Assert.That(
            Slope("n_per_um2") * nanokelvin,
            Is.EqualTo(Summary("compressibility").Average()).Within(12).Percent
        );
        Assert.That(Summary("phase_space_density_sys"), Has.All.GreaterThan(0));

        // The first three rings of the middle gas follow Bogoliubov's S = (ε/ω)·coth(ω/2T), to order g.
        var (k, structure) = (Table("structure", "k_per_um"), Table("structure", "S"));
        var middle = Array.IndexOf(Table("structure", "chemicalPotential_nK"), 25);
        var meanField = Summary("n_per_um2")[1] / Summary("compressibility").Average();
        double Bogoliubov(double epsilon)
        {
            var frequency = Math.Sqrt(epsilon * (epsilon + 2 * meanField));
            return epsilon / frequency / Math.Tanh(frequency * nanokelvin / (2 * 40));
        }

        var expected = k[middle..(middle + 3)].Select(each => Bogoliubov(each * each / 2));
        Assert.That(structure[middle..(middle + 3)], Is.EqualTo(expected).Within(15).Percent);
    }

    [Test]
    public void A_strongly_coupled_gas_under_the_papers_cutoff_is_told_to_use_predict()
    {
        var study = """
            { "steps": { "gas": { "use": "equilibrium", "atom": "K39", "g": 0.64, "density": "3 /um^2", "box": "30 um",
                "temperature": "52 nK", "cutoff": "0.7 /um", "samples": 50, "warmUp": 0.1 } } }
            """;
        Assert.That(Run(study), Does.Contain("stiffens the phase by about").And.Contain("predict"));
    }

    [TestCase("lattice", -6.0)]
    [TestCase("lattice", 1.0)]
    [TestCase("projected", -6.0)]
    public void An_ideal_trapped_gas_holds_the_oscillators_exact_sum(string model, double mu)
    {
        // h·100 Hz is 4.799 nK, and level j holds j + 1 states.
        const double Quantum = 4.79924;
        var exact = Enumerable.Range(1, 2000).Sum(states => states / (Math.Exp((states * Quantum - mu) / 40) - 1));
        Run(
            Trap,
            "g=0",
            "frequency=100Hz",
            "temperature=40nK",
            Invariant($"mu={mu}nK"),
            $"gas.model={model}",
            "samples=1500"
        );

        // A sharp cutoff holds back atoms on a slope. Diagonalising the projected oscillator gives 1.4% too few here.
        var allowance = (model == "projected" ? 0.015 : 0.003) * exact;
        AssertAgrees("N", exact, 0, largestError: 0.015 * exact, allowance);
    }

    [Test]
    public void Axial_levels_add_the_atoms_of_a_three_dimensional_oscillator()
    {
        // In a dilute gas each level holds e^{−ħω_z/T} of the one below. h·1 kHz is 47.99 nK.
        Run(
            Trap,
            "g=0",
            "frequency=200Hz",
            "temperature=80nK",
            "mu=-240nK",
            "gas.axialFrequency=1kHz",
            "gas.axialLevels=true"
        );
        var lowest = Math.Exp(-3) * Math.Pow(80 / 9.5985, 2);
        var inBox = Value("N_axial") / (lowest / (Math.Exp(47.99 / 80) - 1));
        Assert.That(inBox, Is.EqualTo(1 - Value("N_outside") / Value("N")).Within(0.03));
    }

    [Test]
    public void A_trap_reaches_its_atom_number_and_warns_of_a_box_that_is_too_small()
    {
        string[] small = ["atoms=800", "g=0.3", "frequency=120Hz", "temperature=60nK", "samples=300"];
        Assert.That(Run(Trap, small), Does.Not.Contain("edge of the box"));
        Assert.That(Value("N"), Is.EqualTo(800).Within(2).Percent);
        Assert.That(Run(Trap, [.. small, "box=6um"]), Does.Contain("edge of the box"));
    }

    [TestCase(0, "44um")]
    [TestCase(0, "66um")]
    [TestCase(3, "44um")]
    [Category("Validation")]
    public void The_trap_agrees_with_the_reference(int line, string box)
    {
        var row = JsonNode.Parse(File.ReadAllLines(Reference.DataFile("reference/trap.jsonl"))[line]);
        Run(Trap, $"mu={row["mu_nK"]}nK", $"box={box}", "gas.spacing=0.55um");
        TestContext.Out.WriteLine($"N = {Value("N")} ± {Value("N_err")}, f_c = {Value("f_c")} ± {Value("f_c_err")}");

        // Both have the noise of self-consistency, about 0.2% of N.
        Assert.That(Value("N"), Is.EqualTo((double)row["N"]).Within(0.8).Percent);
        var expected = row["n_per_um2"].AsArray().Select(density => (double)density);
        Assert.That(Table("profile", "n_per_um2").Take(11), Is.EqualTo(expected).Within(4).Percent);
        var (below, above) = ((double)row["f_c_bounds"][0], (double)row["f_c_bounds"][1]);
        AssertAgrees("f_c", (below + above) / 2, 0, largestError: 0.01, allowance: (above - below) / 2);
    }

    [TestCase("gas.atoms=500", "only one of")]
    [TestCase("gas.cutoff=3/um", "a lattice has no cutoff")]
    [TestCase("gas.start=popov-search", "'popov-search' cannot handle the lattice")]
    [TestCase("spacing=0.001um", "the limit is")]
    public void Options_that_would_be_passed_over_are_refused(string option, string cause) =>
        Assert.That(bench.Start("plan", "predict", "--set", option).Ends(2), Does.Contain(cause));

    private string Run(string workflow, params string[] options)
    {
        var path = workflow.StartsWith('{') ? bench.Write("study.json", workflow) : workflow;
        return bench.Run(["run", path, "--out", "out", .. options.SelectMany(option => new[] { "--set", option })]);
    }

    private double[] Summary(string heading) => bench.Column("out/summary.csv", heading);

    private double Value(string heading) => Summary(heading).Single();

    private double[] Table(string step, string heading) => bench.Column($"out/tables/{step}.csv", heading);

    private void AssertAgrees(string heading, double expected, double error, double largestError, double allowance = 0)
    {
        var (value, own) = (Value(heading), Value(heading + "_err"));
        TestContext.Out.WriteLine(Invariant($"{heading}: {value:G5} ± {own:G2} against {expected:G5} ± {error:G2}"));
        Assert.That(own, Is.LessThan(largestError), heading);
        Assert.That(value, Is.EqualTo(expected).Within(3.5 * double.Hypot(own, error) + allowance), heading);
    }
}
