using MathNet.Numerics.RootFinding;
using static System.FormattableString;

namespace CField.Tests.Extension;

/// <summary>Gases at the ends of the samplers' range, and potentials that are finer than the gas.</summary>
internal sealed class TrappedRangeTests : ExperimentFixture
{
    private const string Stripes = """
        { "use": "optical-lattice", "depth": "300 nK", "spacing": "0.5 um", "angles": ["0 deg"] }
        """;

    // ħω of the trap, in nK.
    private static readonly double Quantum = 2 * Math.PI * 0.1 * Millisecond * Nanokelvin;

    private static string InTrap(string options, string step = "equilibrium") =>
        $$""" "gas": { "use": "{{step}}", {{options}}, "potential": { "use": "harmonic", "frequency": "100 Hz" } } """;

    [TestCase(0, 1500, 100)]
    [TestCase(0, 1000, 0.5)]
    [TestCase(1e-7, 1500, 100)]
    public void A_condensed_ideal_gas_has_the_mu_of_the_sum_over_levels(double g, double atoms, double nanokelvin)
    {
        double Atoms(double gap) =>
            Enumerable.Range(0, 2000).Sum(level => (level + 1) / (Math.Exp((level * Quantum + gap) / nanokelvin) - 1));

        var gap = Brent.FindRoot(gap => Atoms(gap) - atoms, 1e-6, 10, 1e-10);
        var result = Run(
            InTrap(Invariant($""" "g": {g}, "atoms": {atoms}, "temperature": "{nanokelvin} nK", "samples": 150 """))
        );
        var (mu, found) = (result.Value("mu"), result.Value("N"));
        Assert.That(mu.Error, Is.LessThan(0.15 * gap));
        Assert.That(Quantum - mu.Value, Is.EqualTo(gap).Within(4 * mu.Error + 0.03 * gap));
        Assert.That(found.Value, Is.EqualTo(atoms).Within(4 * found.Error + 0.01 * atoms));
    }

    [Test]
    public void An_ideal_gas_above_its_lowest_level_is_refused() =>
        Assert.That(
            () => Run(InTrap(""" "g": 0, "chemicalPotential": "5 nK", "temperature": "50 nK" """)),
            Throws.TypeOf<InputException>().With.Message.Contains("lowest level, 4.799")
        );

    [Test]
    public void The_coldest_cloud_is_the_ground_state()
    {
        var ground = Run(InTrap(""" "atoms": 2000 """, "ground-state")).Value("mu").Value;
        var cold = Run(InTrap(""" "atoms": 2000, "temperature": "0.01 nK", "samples": 40 """));
        Assert.That(cold.Value("mu").Value, Is.EqualTo(ground).Within(0.1).Percent);
        Assert.That(cold.Value("N").Value, Is.EqualTo(2000).Within(0.1).Percent);
        Assert.That(cold.Warnings(), Does.Not.Contain("accepted"));
    }

    // Mathieu's equation: the lowest band starts at V₀/2 + a₀(q)·E_R, with q = V₀/4E_R.
    [TestCase("ground-state", "")]
    [TestCase("equilibrium", """, "temperature": "10 nK", "samples": 20""")]
    public void An_automatic_spacing_follows_a_lattice_of_light(string step, string options)
    {
        var recoil = Math.Pow(Math.PI / 0.5, 2) / 2 * Nanokelvin;
        var q = 300 / (4 * recoil);
        var bottom = 150 + recoil * (-q * q / 2 + 7 * Math.Pow(q, 4) / 128 - 29 * Math.Pow(q, 6) / 2304);
        var result = Run(
            $$""" "gas": { "use": "{{step}}", "g": 0, "density": "50 /um^2", "box": "2 um", "potential": {{Stripes}} {{options}} } """
        );
        Assert.That(result.Value("mu").Value, Is.EqualTo(bottom).Within(0.2));
        Assert.That(result.Warnings(), Does.Not.Contain("coarse"));
    }

    [Test]
    public void A_given_spacing_that_misses_it_is_warned_of()
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "density": "20 /um^2", "box": "4 um", "spacing": "0.25 um",
                     "temperature": "40 nK", "samples": 4, "potential": {{Stripes}} }
            """
        );
        Assert.That(result.Warnings(), Does.Contain("too coarse for the potential"));
    }

    [TestCase("64 um x 4 um", true)]
    [TestCase("8 um", false)]
    public void Windings_along_a_long_box_are_put_down_to_its_shape(string box, bool isLong)
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "model": "lattice", "box": "{{box}}", "density": "20 /um^2",
                     "temperature": "75 nK", "samples": 100, "warmUp": 0.2 }
            """
        );
        Assert.That(result.Warnings().Contains("times as long as it is wide"), Is.EqualTo(isLong));
        Assert.That(result.Warnings(), Does.Not.Contain("persistent current").And.Not.Contain("free vortices"));
    }
}
