using MathNet.Numerics;
using static System.FormattableString;

namespace CField.Tests.Extension;

internal sealed class SuperfluidTests : ExperimentFixture
{
    private const string Quick = """ "integrator": { "use": "hmc", "precision": "single" } """;
    private const string Fluid = """ "fluid": { "use": "superfluid", "of": "gas" } """;

    // n = 1 + a·cos(kx) is the ground state of V = ∇²√n/(2√n) − g·n, and Leggett's 1/(⟨n⟩⟨1/n⟩) is then √(1 − a²).
    [TestCase(0.5)]
    [TestCase(0.9)]
    public void Stripes_follow_Leggetts_formula(double a)
    {
        var n = Invariant($"(1 + {a}*cos(pi*x/2))");
        var potential = Invariant(
            $"{Nanokelvin}*(-pi^2/4*({a}*cos(pi*x/2)/(4*{n}) + ({a}*sin(pi*x/2))^2/(8*{n}^2)) - 2*{n})"
        );
        var result = Run(
            $$"""
            "gas": { "use": "ground-state", "g": 0.1, "density": "20 /um^2", "box": "8 um x 4 um", "spacing": "0.1 um",
                     "potential": { "use": "formula", "value": "{{potential}}" } }, {{Fluid}}
            """
        );
        Assert.That(result.Value("f_s_x").Value, Is.EqualTo(Math.Sqrt(1 - a * a)).Within(0.05).Percent);
        Assert.That(result.Value("f_s_y").Value, Is.EqualTo(1).Within(1e-9));
    }

    [TestCase("\"40 Hz\"", true)]
    [TestCase("""["40 Hz", "60 Hz"]""", false)]
    public void A_round_condensate_is_all_superfluid_and_another_has_no_definition(string frequency, bool isRound)
    {
        var result = Run(
            $$""" "gas": { "use": "ground-state", "atoms": 500, "potential": { "use": "harmonic", "frequency": {{frequency}} } }, {{Fluid}} """
        );
        Assert.That(result.Summary.Find("f_s")?.Cells[0].Value, isRound ? Is.EqualTo(1).Within(1e-3) : Is.Null);
        Assert.That(result.Warnings(), isRound ? Is.Empty : Does.Contain("out of round"));
    }

    [Test]
    public void A_discs_fraction_depends_on_neither_the_box_nor_the_spacing_and_vanishes_when_hot()
    {
        RunResult Disc(double box, double factor, double temperature) =>
            Run(
                Invariant(
                    $$"""
                    "gas": { "use": "equilibrium", "bulkDensity": "40 /um^2", "temperature": "{{temperature}} nK", "box": "{{box}} um",
                             "spacingFactor": {{factor}}, "samples": 500, {{Quick}}, "potential": { "use": "disc", "radius": "7 um", "height": "3 uK" } },
                    "middle": { "use": "structure-factor", "of": "gas", "region": "7 um" },
                    "g1": { "use": "g1", "of": "gas", "region": "7 um" }, {{Fluid}}
                    """
                )
            );

        var hot = Disc(16, 1, 320).Value("f_s");
        Assert.That(hot.Value, Is.Zero.Within(3 * hot.Error));
        var usual = Disc(16, 1, 80);
        Assert.That(usual.Value("f_s").Value, Is.InRange(0.8, 0.92));
        Assert.That(usual.Value("n_mean").Value, Is.EqualTo(40).Within(1.5).Percent);
        Assert.That(Read("g1")["g1"], Has.All.InRange(0.7, 1 + 1e-9));
        foreach (var other in new[] { Disc(24, 1, 80), Disc(16, 0.7, 80) })
        {
            var difference = other.Value("f_s") - usual.Value("f_s");
            Assert.That(difference.Value, Is.Zero.Within(3 * difference.Error));
        }
    }

    // At T = μ/5, for two gases.
    [TestCase(40, 0.15, "Rb87")]
    [TestCase(12, 0.4, "Na23")]
    public void A_cold_gas_has_Landaus_normal_part_and_Bogoliubovs_entropy_and_depletion(
        double density,
        double g,
        string atom
    )
    {
        var (mu, units) = (g * density, atom == "Rb87" ? Units.Rubidium87 : new(22.989769282));
        var t = mu / 5;
        var result = Run(
            Invariant(
                $$"""
                "gas": { "use": "equilibrium", "model": "lattice", "atom": "{{atom}}", "g": {{g}}, "density": "{{density}} /um^2",
                         "box": "16 um", "temperature": "{{t * units.Nanokelvin}} nK", "samples": 400, {{Quick}} },
                "state": { "use": "thermodynamics", "of": "gas" }, "condensate": { "use": "condensate", "of": "gas" },
                "sounds": { "use": "two-fluid", "of": "gas" }, {{Fluid}}
                """
            )
        );
        double PerAtom(Func<double, double, double> ofMode) =>
            Integrate.GaussLegendre(
                k => k * ofMode(k * k / 2, k * Math.Sqrt(k * k / 4 + mu) / t),
                0,
                8 * Math.Sqrt(t),
                200
            ) / (2 * Math.PI * density);

        var landau = PerAtom((epsilon, x) => epsilon / (4 * t * Math.Pow(Math.Sinh(x / 2), 2)));
        Assert.That(1 - result.Value("f_s").Value, Is.EqualTo(landau).Within(10).Percent);
        var entropy = PerAtom((_, x) => x / (Math.Exp(x) - 1) - Math.Log(1 - Math.Exp(-x)));
        Assert.That(result.Value("entropy_per_atom").Value, Is.EqualTo(entropy).Within(10).Percent);

        var basis = ModeBasis.Circle(Box.Square(16), 8 * Math.Sqrt(t));
        var thermal = basis
            .Energies.ToArray()
            .Where(epsilon => epsilon > 0)
            .Sum(epsilon =>
                Math.Sqrt(epsilon * (epsilon + 2 * mu)) is var energy
                    ? (epsilon + mu) / energy / (Math.Exp(energy / t) - 1)
                    : 0
            );
        Assert.That(
            1 - result.Value("f_c").Value,
            Is.EqualTo(g / (4 * Math.PI) + thermal / (256 * density)).Within(10).Percent
        );
        Assert.That(result.Value("c1_over_cB").Value, Is.EqualTo(1).Within(0.02));
    }

    // An ideal gas has P·λ²/T = Li₂(z), and n·λ² = −ln(1 − z).
    [Test]
    public void A_normal_gas_has_one_sound_which_is_adiabatic()
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "model": "lattice", "g": 1e-6, "chemicalPotential": "-20 nK", "temperature": "50 nK",
                     "box": "20 um", "samples": 50 },
            "sounds": { "use": "two-fluid", "of": "gas" }, "state": { "use": "thermodynamics", "of": "gas" }
            """
        );
        var z = Math.Exp(-0.4);
        var (degeneracy, pressure) = (-Math.Log(1 - z), Enumerable.Range(1, 99).Sum(j => Math.Pow(z, j) / (j * j)));
        Assert.That(
            result.Value("c1").Value * Millisecond,
            Is.EqualTo(Math.Sqrt(2 * 50 / Nanokelvin * pressure / degeneracy)).Within(0.1).Percent
        );
        Assert.That(result.Value("compressibility").Value, Is.EqualTo(z / (1 - z) / (2 * Math.PI)).Within(0.1).Percent);
        Assert.That(
            result.Value("heat_capacity").Value,
            Is.EqualTo(2 * pressure / degeneracy - degeneracy * (1 - z) / z).Within(0.3).Percent
        );
        Assert.That(result.Value("c2").HasValue, Is.False);
    }

    [Test]
    public void A_rings_winding_and_a_junctions_phase_are_those_that_were_imprinted()
    {
        var result = Run(
            """
            "gas": { "use": "ground-state", "atoms": 1000, "potential": { "use": "ring", "innerRadius": "3 um", "outerRadius": "7 um", "height": "200 nK" } },
            "wound": { "use": "experiment", "of": "gas", "stages": [{ "do": { "use": "imprint", "phase": "-2*atan2(y, x)" } }] },
            "winding": { "use": "winding", "of": "wound" },
            "stepped": { "use": "experiment", "of": "gas", "stages": [{ "do": { "use": "imprint", "phase": "0.4*sign(x)" } }] },
            "junction": { "use": "junction", "of": "stepped" }
            """
        );
        Assert.That(result.Value("winding").Value, Is.EqualTo(-2));
        Assert.That(result.Value("phase").Value, Is.EqualTo(0.8).Within(0.03));
        Assert.That(result.Value("imbalance").Value, Is.Zero.Within(1e-5));
    }
}
