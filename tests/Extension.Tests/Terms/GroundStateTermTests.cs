using static System.FormattableString;

namespace CField.Tests.Extension;

/// <summary>Ground states with each term.</summary>
internal sealed class GroundStateTermTests : ExperimentFixture
{
    private const string Trap = """ "potential": { "use": "harmonic", "frequency": "40 Hz" } """;

    // From a separate NumPy solver: L-BFGS on 96² points across 32 µm, with the dipoles in a box three times as wide.
    [TestCase("""{ "use": "dipolar", "g": 0.08, "width": "0.3 um", "tilt": "50 deg" }""", 21.02600, 31.42835)]
    [TestCase("""{ "use": "local-energy", "value": "0.03*n^2.5" }""", 22.99498, 35.02159)]
    [TestCase("""{ "use": "rotation", "frequency": "26 Hz" }""", 16.85622, 24.52227, Category = "Validation")]
    public void They_are_those_of_a_separate_solver(string term, double energy, double mu)
    {
        var result = Run(
            Ground($"\"atoms\": 5000, {Trap}", term) + """, "totals": { "use": "totals", "of": "gas" } """
        );
        Assert.That(result.Value("E_per_atom").Value, Is.EqualTo(energy).Within(0.002).Percent);
        Assert.That(result.Value("mu").Value, Is.EqualTo(mu).Within(0.005).Percent);
        Assert.That(result.Value("energy").Value / 5000, Is.EqualTo(energy).Within(0.002).Percent);
        Assert.That(result.Warnings(), Is.Empty);
    }

    // The first vortex lies in the middle, where it gives each atom one ħ.
    [TestCase(6, 0)]
    [TestCase(24, 1)]
    [TestCase(-24, -1)]
    public void A_vortex_enters_above_a_critical_rotation(double hertz, int charge)
    {
        var result = Run(
            Ground(
                $"\"atoms\": 300, \"tolerance\": 1e-6, {Trap}",
                Invariant($$"""{ "use": "rotation", "frequency": "{{hertz}} Hz" }""")
            ) + """, "totals": { "use": "totals", "of": "gas" }, "count": { "use": "vortices", "of": "gas" } """
        );
        Assert.That(result.Value("L_z").Value / 300, Is.EqualTo(charge).Within(1e-3));
        Assert.That(result.Value("N_v").Value, Is.EqualTo(Math.Abs(charge)));
    }

    // e = c·n²·(ln(n/n₀) − 1) has no pressure at n₀, so a large droplet is flat there. Its surface squeezes it a
    // little.
    [Test]
    public void A_droplet_is_found_without_a_trap()
    {
        var result = Run(
            Ground(
                """ "g": 0, "atoms": 2000, "box": "24 um" """,
                """{ "use": "local-energy", "value": "0.2*n^2*(log(n/30) - 1)" }"""
            ) + """, "profile": { "use": "density-profile", "of": "gas" } """
        );
        Assert.That(result.Value("n_centre").Value, Is.InRange(30, 33));
        Assert.That(result.Value("E_per_atom").Value, Is.InRange(-6, -5));
    }

    // Townes's limit is |g|·N = 5.85.
    [TestCase(560, false)]
    [TestCase(600, true)]
    public void An_attractive_cloud_collapses_just_past_its_limit(int atoms, bool collapses)
    {
        var term = Invariant($$"""{ "use": "local-energy", "value": "-{{0.005 * Nanokelvin}}*n^2" }""");
        Assert.That(
            Failures(Ground($"\"g\": 0, \"atoms\": {atoms}, {Trap}", term)),
            collapses ? Does.Contain("collapses") : Is.Empty
        );
    }

    // Without g, the roton reaches zero at n·g_dd = 1.72/l², which is 34.4 /µm² here.
    [TestCase(32, false)]
    [TestCase(37, true)]
    public void A_roton_instability_is_named(int density, bool isUnstable)
    {
        var gas = Ground(
            $""" "g": 0, "density": "{density} /um^2", "box": "6 um" """,
            """{ "use": "dipolar", "g": 0.2, "width": "0.5 um" }"""
        );
        Assert.That(Failures(gas), isUnstable ? Does.Contain("roton instability") : Is.Empty);
    }

    [TestCase("", """{ "use": "loss", "oneBody": "4 /s" }""", "no state of rest")]
    [TestCase("", """{ "use": "rotation", "frequency": "3 Hz" }""", "needs a 'potential'")]
    [TestCase("," + Trap, """{ "use": "rotation", "frequency": "41 Hz" }""", "throws the gas out")]
    [TestCase(
        """, "model": "projected" """,
        """{ "use": "local-energy", "value": "n^3" }""",
        "the term 'local-energy'"
    )]
    public void What_has_no_answer_is_refused_by_name(string options, string term, string words) =>
        Assert.That(Refusal(Ground("\"atoms\": 100" + options, term)), Does.Contain(words));

    private static string Ground(string options, string term) =>
        $$""" "gas": { "use": "ground-state", {{options}}, "terms": [{{term}}] } """;

    private string Failures(string steps)
    {
        Here.Write("study.json", $$"""{ "steps": { {{steps}} } }""");
        var remarks = Here.Run("study.json", _ => { }).Remarks;
        return string.Concat(
            remarks.Where(remark => remark.Severity == Severity.Failure).Select(remark => remark.Text)
        );
    }
}
