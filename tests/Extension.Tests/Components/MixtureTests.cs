namespace CField.Tests.Extension;

internal sealed class MixtureTests : ExperimentFixture
{
    private const string Trap = """ "potential": { "use": "harmonic", "frequency": "40 Hz" } """;
    private const string Twins = """ "components": [{ "name": "a" }, { "name": "b" }] """;
    private const string First = """ "first": { "use": "component", "of": "gas", "name": "a" } """;

    // The numbers are those of the separate implementation, with L-BFGS on 96² sites.
    [Test]
    public void Three_components_have_the_ground_state_of_the_oracle()
    {
        var result = Run(
            $$"""
            "gas": { "use": "ground-state", {{Trap}},
              "components": [{ "name": "a", "atoms": 2000, "g": 0.15 }, { "name": "b", "atoms": 1200, "g": 0.11 },
                             { "name": "c", "atoms": 600, "g": 0.2 }],
              "terms": [{{Contact(0.06)}}, { "use": "contact", "between": ["a", "c"], "g": 0.03 },
                        { "use": "contact", "between": ["c", "b"], "g": 0.05 }] }
            """
        );
        Assert.That(result.Value("E_per_atom").Value, Is.EqualTo(13.27911).Within(0.001).Percent);
        Assert.That(
            Numbers("gas", column: 2),
            Is.EqualTo(new[] { 21.55567, 18.11605, 16.74703 }).Within(0.002).Percent
        );
    }

    [Test]
    public void Populations_swing_as_Rabi_says()
    {
        Run(
            $$"""
            "gas": { "use": "ground-state", {{Trap}}, "terms": [{{Contact(0.15)}}],
              "components": [{ "name": "a", "atoms": 500 }, { "name": "b", "atoms": 0 }] },
            "shots": { "use": "experiment", "of": "gas", "frames": 20,
              "stages": [{ "duration": "20 ms", "terms": [{{Contact(0.15)}}, {{Tunnelling(30)}}] }] },
            "swing": { "use": "coherence", "of": "shots" }
            """
        );
        var swing = Read("swing");
        Assert.That(swing["imbalance"], Is.EqualTo(swing["t_ms"].Select(t => double.CosPi(4 * 0.03 * t))).Within(1e-4));
    }

    // g·n = 1. The phase of the wave is printed on b with the sign of the branch.
    [TestCase(1, 0.004, 0)]
    [TestCase(-1, 0.004, 0)]
    [TestCase(1, 0, 20)]
    [TestCase(-1, 0, 20)]
    public void Both_branches_have_Bogoliubovs_frequency(int sign, double contact, double hertz)
    {
        var result = Run(
            $$"""
            "gas": { "use": "ground-state", "density": "100 /um^2", "g": 0.01, "box": "8 um x 4 um", "spacing": "0.5 um",
              {{Twins}}, "terms": [{{Contact(contact)}}, {{Tunnelling(hertz)}}] },
            "shots": { "use": "experiment", "of": "gas", "frames": 256, "stages": [{ "duration": "200 ms", "do": [
              { "use": "imprint", "component": "a", "phase": "0.003*cos(pi*x/4)" },
              { "use": "imprint", "component": "b", "phase": "{{sign}}*0.003*cos(pi*x/4)" }] }] },
            "first": { "use": "component", "of": "shots", "name": "a" },
            "sound": { "use": "dynamic-structure-factor", "of": "first", "harmonics": 1 }
            """
        );
        var k = Math.PI / 4;
        var energy = k * k / 2 + (1 - sign) * 2 * Math.PI * hertz * Millisecond / 1000;
        var frequency = Math.Sqrt(energy * (energy + 2 * (1 + sign * contact / 0.01)));
        Assert.That(result.Value("c").Value * Millisecond * k, Is.EqualTo(frequency).Within(0.2).Percent);
    }

    [TestCase(0.145, false)]
    [TestCase(0.17, true)]
    public void Like_components_separate_beyond_their_own_g(double contact, bool separate)
    {
        var result = Run(
            $$"""
            "gas": { "use": "ground-state", "density": "40 /um^2", "box": "24 um x 4 um", "tolerance": 1e-5, {{Twins}},
              "terms": [{{Contact(contact)}}] },
            "pair": { "use": "coherence", "of": "gas" }
            """
        );
        Assert.That(result.Value("overlap").Value, separate ? Is.LessThan(0.2) : Is.EqualTo(1).Within(1e-6));
        Assert.That(result.Warnings(), separate ? Does.Contain("immiscible") : Is.Empty);
    }

    // From reference/pairs.csv, which has 48² sites. μ depends on the spacing by a little.
    [TestCase(0, 0, 48, 37.824, 0, 0.578, 13.245)]
    [TestCase(0, 30, 48, 36.271, 0.7089, 0.6366, 14.087)]
    [TestCase(0, 30, 32, 36.271, 0.7089, 0.6366, 14.087)]
    [TestCase(0.1, 0, 48, 59.439, 0, 0.5595, 12.762)]
    public void Pairs_agree_with_the_separate_implementation(
        double contact,
        double hertz,
        int sites,
        double mu,
        double coherence,
        double condensed,
        double stiffness
    )
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "box": "16 um", "spacing": "{{Written(
                16.0 / sites
            )}} um", "temperature": "150 nK",
              "samples": 600, "integrator": { "use": "hmc", "precision": "single" }, {{Twins}},
              "terms": [{{Contact(contact)}}, {{Tunnelling(hertz)}}] },
            {{First}}, "condensate": { "use": "condensate", "of": "first" },
            "pair": { "use": "coherence", "of": "gas" }, "fluid": { "use": "superfluid", "of": "gas" }
            """
        );
        void Agrees(string name, double expected, double error) =>
            Assert.That(
                result.Value(name).Value,
                Is.EqualTo(expected).Within(3.5 * double.Hypot(error, result.Value(name).Error)),
                name
            );
        Assert.That(result.Value("mu").Value, Is.EqualTo(mu).Within(sites == 48 ? 0.4 : 1.5).Percent);
        Agrees("coherence", coherence, hertz > 0 ? 0.001 : 0);
        Agrees("f_c", condensed, 0.006);
        Agrees("rho_s_lambda2", stiffness, 0.2);
    }

    [TestCase(Trap + """, "atoms": 800""")]
    [TestCase(""" "box": "10 um", "density": "12 /um^2" """)]
    public void Unconnected_components_of_two_masses_are_each_the_single_gas(string amount)
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "model": "lattice", "temperature": "60 nK", "samples": 400, {{amount}},
              "components": [{ "name": "a", "atom": "K39", "g": 0.3 }, { "name": "b" }] },
            "alone": { "use": "equilibrium", "model": "lattice", "temperature": "60 nK", "samples": 400, {{amount}},
              "atom": "K39", "g": 0.3 },
            {{First}}
            """
        );
        Assert.That(result.Value("first.mu").Value, Is.EqualTo(result.Value("mu").Value).Within(0.6));
        Assert.That(result.Value("first.N").Value, Is.EqualTo(result.Value("alone.N").Value).Within(2.5).Percent);
    }

    [Test]
    public void Each_mass_swings_in_its_own_trap_and_a_loss_takes_only_the_component_that_it_names()
    {
        Run(
            $$"""
            "gas": { "use": "ground-state", "atoms": 200, "box": "30 um", {{Trap}},
              "components": [{ "name": "a" }, { "name": "b", "atom": "K39" }] },
            "shots": { "use": "experiment", "of": "gas", "frames": 10, "stages": [{ "duration": "20 ms",
              "do": { "use": "kick", "component": "b", "velocity": ["0.3 um/ms", "0 um/ms"] },
              "terms": [{ "use": "loss", "component": "a", "oneBody": "10 /s" }] }] },
            "light": { "use": "component", "of": "shots", "name": "b" }, "place": { "use": "moments", "of": "light" },
            "pair": { "use": "coherence", "of": "shots" }
            """
        );
        var (place, omega) = (Read("place"), 2 * Math.PI * 0.04);
        Assert.That(
            place["x_um"],
            Is.EqualTo(place["t_ms"].Select(t => 0.3 / omega * Math.Sin(omega * t))).Within(0.005)
        );
        Assert.That(
            Read("pair")["imbalance"],
            Is.EqualTo(place["t_ms"].Select(t => -Math.Tanh(0.005 * t))).Within(1e-5)
        );
    }

    [Test]
    public void Damping_keeps_a_warm_mixture_in_the_equilibrium_that_Monte_Carlo_found()
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "box": "8 um", "temperature": "120 nK", "samples": 400, {{Twins}},
              "terms": [{{Contact(0.06)}}, {{Tunnelling(40)}}] },
            "still": { "use": "coherence", "of": "gas" },
            "shots": { "use": "experiment", "of": "gas", "shots": 16, "frames": 1, "stages": [{ "duration": "30 ms", "damping": 0.1 }] },
            "later": { "use": "coherence", "of": "shots" },
            "one": { "use": "component", "of": "shots", "name": "b" }, "count": { "use": "totals", "of": "one" }
            """
        );
        var (later, atoms) = (result.Value("later.coherence"), result.Value("count.N"));
        Assert.That(later.Value, Is.EqualTo(result.Value("coherence").Value).Within(4 * later.Error + 0.005));
        Assert.That(atoms.Value, Is.EqualTo(40 * 64).Within(4 * atoms.Error + 10));
    }

    [Test]
    public void A_trapped_component_keeps_its_own_trap_in_flight_and_for_its_superfluid()
    {
        var result = Run(
            $$"""
            "gas": { "use": "equilibrium", "temperature": "40 nK", "samples": 60, "warmUp": 0.2, "terms": [{{Contact(
                0.05
            )}}],
              "components": [{ "name": "a", "atoms": 1500, {{Trap}} },
                             { "name": "b", "atoms": 300, "potential": { "use": "harmonic", "frequency": "70 Hz" } }] },
            {{First}}, "fluid": { "use": "superfluid", "of": "first" },
            "flown": { "use": "flight", "of": "first", "time": "3 ms" }, "count": { "use": "totals", "of": "flown" }
            """
        );
        Assert.That(result.Value("count.N").Value, Is.EqualTo(1500).Within(4).Percent);
        Assert.That(result.Summary.Find("f_s_x"), Is.Null, "A round trap turns, and does not slide.");
    }

    [Test]
    public void A_longer_run_goes_on_with_the_same_bits()
    {
        string Steps(int samples) =>
            $$"""
                "gas": { "use": "equilibrium", "box": "5 um", "temperature": "100 nK", "samples": {{samples}}, "warmUp": 0.1,
                  {{Twins}}, "terms": [{{Contact(0.05)}}, {{Tunnelling(
                    10
                )}}] }, "pair": { "use": "coherence", "of": "gas" }
                """;
        var whole = Run(Steps(12)).Value("coherence").Value;
        Directory.Delete(Here[".cfield"], recursive: true);
        Run(Steps(5));
        Assert.That(Run(Steps(12)).Value("coherence").Value, Is.EqualTo(whole));
    }

    [Test]
    public void Locked_layers_give_sharper_fringes_and_the_camera_sees_their_sum()
    {
        RunResult With(double hertz) =>
            Run(
                $$"""
                "gas": { "use": "equilibrium", "box": "24 um x 12 um", "temperature": "170 nK", "samples": 24, "warmUp": 0.2,
                  {{Twins}}, "terms": [{{Tunnelling(hertz)}}] },
                "images": { "use": "interference", "of": "gas" }, "fringes": { "use": "fringes", "of": "images" },
                "seen": { "use": "camera", "of": "gas", "pixel": "1 um" }, "count": { "use": "totals", "of": "seen" }
                """
            );
        var (apart, locked) = (With(0), With(100));
        Assert.That(locked.Value("contrast").Value, Is.GreaterThan(1.1 * apart.Value("contrast").Value));
        Assert.That(locked.Value("count.N").Value, Is.EqualTo(2 * 40 * 24 * 12).Within(3).Percent);
    }

    [TestCase(Twins, """ "g1": { "use": "g1", "of": "gas" } """, "'g1' takes one field")]
    [TestCase(Twins, """ "one": { "use": "component", "of": "gas", "name": "c" } """, "no component 'c'")]
    [TestCase(Twins + """, "model": "projected" """, First, "projected model cannot handle 'components'")]
    [TestCase(
        Twins + """, "terms": [{ "use": "local-energy", "value": "n^3" }]""",
        First,
        "cannot take the term 'local-energy'"
    )]
    [TestCase(""" "terms": [{ "use": "contact", "between": ["a", "b"], "g": 0.1 }]""", First, "has no 'components'")]
    [TestCase(
        """
            "components": [{ "name": "a", "atoms": 20 }, { "name": "b" }],
            "terms": [{ "use": "tunnelling", "between": ["a", "b"], "rate": "1 Hz" }]
            """,
        First,
        "share one μ and one total"
    )]
    public void What_cannot_be_done_is_refused_by_name(string options, string next, string cause) =>
        Assert.That(
            Refusal($$""" "gas": { "use": "ground-state", "atoms": 100, {{Trap}}, {{options}} }, {{next}} """),
            Does.Contain(cause)
        );

    private static string Written(double number) => FormattableString.Invariant($"{number}");

    private static string Contact(double g) => $$"""{ "use": "contact", "between": ["a", "b"], "g": {{Written(g)}} }""";

    private static string Tunnelling(double hertz) =>
        $$"""{ "use": "tunnelling", "between": ["a", "b"], "rate": "{{Written(hertz)}} Hz" }""";

    private double[] Numbers(string table, int column) =>
        [
            .. Text(table)
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(row => double.Parse(row.Split(',')[column], System.Globalization.CultureInfo.InvariantCulture)),
        ];
}
