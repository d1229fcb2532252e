using static System.FormattableString;

namespace CField.Tests.Extension;

/// <summary>What is too short for the time step, too high for the ceiling or too steep for the grid.</summary>
internal sealed class PulseTests : ExperimentFixture
{
    private const string Trap = """{ "use": "harmonic", "frequency": "40 Hz" }""";
    private const double Omega = 2 * Math.PI * 0.04;

    // Each pulse is a force along x with an area of 2 nK·ms/µm, centred on 1.305 ms.
    private const string Square = """
        { "use": "formula", "value": "-200*x", "schedule": [
          { "at": "0 ms", "strength": 0 }, { "at": "1.3 ms" }, { "at": "1.3 ms", "strength": 1 },
          { "at": "1.31 ms" }, { "at": "1.31 ms", "strength": 0 } ] }
        """;
    private const string Triangle = """
        { "use": "formula", "value": "-400*x", "ramp": "smooth", "schedule": [
          { "at": "0 ms", "strength": 0 }, { "at": "1.3 ms" }, { "at": "1.305 ms", "strength": 1 },
          { "at": "1.31 ms", "strength": 0 } ] }
        """;
    private const string Gaussian = """
        { "use": "formula", "value": "-2*x*exp(-((t - 1.305)/0.004)^2)/(0.004*sqrt(pi))" }
        """;

    private static string Cloud(string model = "lattice") =>
        $$"""
            "gas": { "use": "ground-state", "atoms": 400, "box": "22 um", "model": "{{model}}", "potential": {{Trap}} },
            """;

    private static string Shots(string stages, string options = "") =>
        $$"""
            "shots": { "use": "experiment", "of": "gas", "frames": 1, {{options}} "stages": [ {{stages}} ] },
            "cloud": { "use": "moments", "of": "shots" }
            """;

    // Kohn's theorem: the centre of mass is an oscillator, whatever the interactions.
    private static double Swing(double area, double time) =>
        area / Nanokelvin / (Millisecond * Millisecond) / Omega * Math.Sin(Omega * time);

    [TestCase("lattice", Square, "", TestName = "A square pulse between two split steps has its area")]
    [TestCase("projected", Square, "", TestName = "A square pulse between two Runge-Kutta steps has its area")]
    [TestCase(
        "projected",
        Square,
        "\"damping\": 1e-6,",
        TestName = "A square pulse between two damped steps has its area"
    )]
    [TestCase("lattice", Triangle, "", TestName = "A smooth scheduled pulse has its area")]
    [TestCase("lattice", Gaussian, "", TestName = "A pulse in a formula has its area on a lattice")]
    [TestCase("projected", Gaussian, "", TestName = "A pulse in a formula has its area inside a cutoff")]
    public void A_pulse_has_its_area(string model, string pulse, string damping)
    {
        var result = Run(
            Cloud(model) + Shots($$"""{ "duration": "4 ms", {{damping}} "potential": [{{Trap}}, {{pulse}}] }""")
        );
        Assert.That(Read("cloud")["x_um"][^1], Is.EqualTo(Swing(2, 4 - 1.305)).Within(0.5).Percent);
        Assert.That(result.Warnings(), Is.Empty);
    }

    [Test]
    public void Evolve_feels_a_short_pulse_too()
    {
        Run(
            Cloud()
                + $$"""
                "later": { "use": "evolve", "of": "gas", "duration": "4 ms", "model": "lattice",
                           "integrator": "split-step", "potential": [{{Trap}}, {{Square}}] },
                "cloud": { "use": "moments", "of": "later" }
                """
        );
        Assert.That(Read("../summary")["x_um"][0], Is.EqualTo(Swing(2, 4 - 1.305)).Within(0.5).Percent);
    }

    [TestCase("", false)]
    [TestCase("\"ceiling\": \"500 nK\",", true)]
    public void A_strong_pulse_is_not_cut_off_unless_that_is_asked_for(string ceiling, bool isCut)
    {
        var result = Run(
            Cloud() + Shots(Push(2000, 0.001) + $$""", { "duration": "3 ms", "potential": {{Trap}} }""", ceiling)
        );
        var share = Read("cloud")["x_um"][^1] / Swing(2, 3.0005);
        Assert.That(share, isCut ? Is.LessThan(0.9) : Is.EqualTo(1).Within(0.005));
        Assert.That(result.Warnings(), isCut ? Does.Contain("Raise 'ceiling'") : Is.Empty);
    }

    [Test]
    public void A_pulse_that_throws_the_cloud_past_the_zone_is_warned_of() =>
        Assert.That(Run(Cloud() + Shots(Push(12_000, 0.01))).Warnings(), Does.Contain("more momentum than the grid"));

    [Test]
    public void So_is_an_imprint() =>
        Assert.That(
            Run(Cloud() + Shots("""{ "do": { "use": "imprint", "phase": "16*x" }, "duration": "0.1 ms" }"""))
                .Warnings(),
            Does.Contain("too steep")
        );

    [TestCase("0.5 um", true)]
    [TestCase("0.1 um", false)]
    public void A_stage_whose_lattice_of_light_is_finer_than_the_grid_is_warned_of(string spacing, bool isWarned)
    {
        var light = """{ "use": "optical-lattice", "depth": "300 nK", "spacing": "0.5 um", "angles": ["0 deg"] }""";
        var result = Run(
            $$"""{{Uniform("4 um", spacing)}}, {{Shots($$"""{ "duration": "0.02 ms", "potential": {{light}} }""")}}"""
        );
        Assert.That(result.Warnings(), isWarned ? Does.Contain("too coarse for the potential") : Is.Empty);
    }

    [TestCase(1, false)]
    [TestCase(15, true)]
    public void A_warm_gas_at_the_edge_of_the_zone_is_warned_of(int turns, bool isWarned)
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "model": "lattice", "box": "10 um", "temperature": "60 nK", "samples": 4 },
            "shots": { "use": "experiment", "of": "gas", "frames": 20, "stages": [
              { "do": { "use": "imprint", "phase": "2*pi*{{turns}}*x/10" }, "duration": "0.1 ms" } ] }
            """
        );
        Assert.That(result.Warnings().Contains("greatest wave numbers"), Is.EqualTo(isWarned));
    }

    [TestCase(1, false)]
    [TestCase(7, true)]
    public void So_is_a_given_field(int turns, bool isWarned)
    {
        WriteStack(1, 16, 8, (_, x, _) => Complex.FromPolarCoordinates(3, 2 * Math.PI * turns * x / 8));
        var result = Run(
            """
            "given": { "use": "fields", "input": "stack.npy", "box": "8 um" },
            "later": { "use": "evolve", "of": "given", "duration": "0.1 ms", "model": "lattice" }
            """
        );
        Assert.That(result.Warnings().Contains("greatest wave numbers"), Is.EqualTo(isWarned));
    }

    [Test]
    public void A_vortex_outside_the_cloud_leaves_it_whole()
    {
        Run(
            Cloud()
                + Shots(
                    """{ "do": { "use": "add-vortices", "vortices": [{ "at": ["9 um", "0 um"] }] } }, { "duration": "0.1 ms" }"""
                )
        );

        // The flow round it thins the near side a little. The cloud's radius is 5 µm.
        Assert.That(Read("cloud")["x_um"][0], Is.InRange(-0.05, 0));
    }

    private static string Push(double force, double length) =>
        Invariant(
            $$"""{ "duration": "{{length}} ms", "potential": [{{Trap}}, { "use": "formula", "value": "-{{force}}*x" }] }"""
        );
}
