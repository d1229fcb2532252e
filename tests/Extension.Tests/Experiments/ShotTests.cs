namespace CField.Tests.Extension;

/// <summary>How shots are stored, continued, measured and refused.</summary>
internal sealed class ShotTests : ExperimentFixture
{
    private const string Thermal = """
        "gas": { "use": "equilibrium", "model": "lattice", "box": "6 um", "density": "10 /um^2", "temperature": "30 nK",
                 "samples": 5, "warmUp": 0.1, "spacing": "0.75 um" }
        """;

    private const string Heating = $$"""
        {{Thermal}},
        "shots": { "use": "experiment", "of": "gas", "shots": 3, "stride": 4, "interval": "0.5 ms", "stages": [
          { "duration": "1.2 ms" }, { "duration": "4.8 ms", "ramp": "2 ms", "damping": 0.3, "temperature": "90 nK" }] },
        "condensate": { "use": "condensate", "of": "shots" },
        "g1": { "use": "g1", "of": "shots" },
        "decay": { "use": "exponential", "of": "g1", "range": ["0.5 um", "2 um"] }
        """;

    [Test]
    public void More_shots_continue_the_stored_ones_and_leave_the_source_as_it_was()
    {
        var atoms = Run(Heating).Value("N");
        var stored = SampleFiles();
        var more = Run(Heating, "shots.shots=5");
        var continued = Text("g1");

        // The source is run on for the two new shots; then come the experiment and its three measurements.
        Assert.That((more.Computed, more.Reused), Is.EqualTo((7, 3)));
        Assert.That(SampleFiles(), Is.SupersetOf(stored));
        Assert.That(more.Value("N").Value, Is.EqualTo(atoms.Value));
        Assert.That(Run(Heating, "shots.shots=5", "gas.samples=30").Reused, Is.EqualTo(5));

        Directory.Delete(Here[".cfield"], recursive: true);
        WorkflowRunner.Run(
            new(Here["study.json"]) { Output = Here["out"], Set = ["shots.shots=5"] },
            Here.Settings with
            {
                Threads = 3,
            }
        );
        Assert.That(Text("g1"), Is.EqualTo(continued));
    }

    [Test]
    public void Numbers_curves_and_fits_come_at_each_time_with_the_errors_of_the_shots()
    {
        var result = Run(Heating);
        var series = Read("condensate");
        Assert.That(series["t_ms"], Is.EqualTo(Enumerable.Range(0, 13).Select(frame => frame / 2.0)));
        Assert.That(series["f_c"][^1], Is.LessThan(series["f_c"][0] - 0.2));
        Assert.That(series["f_c_err"], Is.All.InRange(1e-4, 0.2));
        Assert.That(result.Value("f_c").Value, Is.EqualTo(series["f_c"][^1]));

        Assert.That(Text("g1"), Does.StartWith("t_ms,r_um,g1,g1_err"));
        Assert.That(Read("g1")["t_ms"].Distinct(), Is.EqualTo(series["t_ms"]));
        var lengths = Read("decay-series")["decay_length_um"];
        Assert.That(lengths[^1], Is.LessThan(lengths[0] / 2));
    }

    [Test]
    public void The_error_at_each_time_is_the_standard_error_of_the_shots()
    {
        WriteStack(3, 8, 4, (frame, x, _) => Math.Sqrt(1 + (frame + 1) * 0.2 * Math.Sin(2 * Math.PI * x / 4)));
        const string Steps = """
            "fields": { "use": "fields", "input": "stack.npy", "box": "4 um", "g": 0.1 },
            "each": { "use": "moments", "of": "fields", "series": true },
            "shots": { "use": "experiment", "of": "fields", "shots": 3, "frames": 1,
              "stages": [{ "duration": "1 ms" }] },
            "cloud": { "use": "moments", "of": "shots" }
            """;
        Run(Steps);
        var (each, cloud) = (Read("each")["x_um"], Read("cloud"));
        Assert.That(cloud["x_um"][0], Is.EqualTo(each.Average()).Within(1e-6));
        Assert.That(cloud["x_um_err"][0], Is.EqualTo(Math.Abs(each[1] - each[0]) / Math.Sqrt(3)).Within(1e-6));
        Assert.That(
            Assert.Throws<InputException>(() => Run(Steps, "shots.shots=4")).Message,
            Does.Contain("can give 3")
        );
    }

    [Test]
    public void Interference_pairs_shots_at_equal_times()
    {
        var result = Run(
            $$"""
            {{Uniform("12 um", "1.5 um")}},
            "shots": { "use": "experiment", "of": "gas", "shots": 3, "frames": 2, "stages": [
              { "do": "vacuum-noise", "duration": "1 ms" }] },
            "images": { "use": "interference", "of": "shots", "blur": "0 um" },
            "fringes": { "use": "fringes", "of": "images" }
            """
        );
        Assert.That(result.Warnings(), Does.Not.Contain("different states"));
        Assert.That(Read("fringes-series")["t_ms"], Is.EqualTo(new[] { 0, 0.5, 1 }));
    }

    [Test]
    public void A_quench_gives_its_curves_against_time_and_its_last_state_in_the_summary()
    {
        var result = Run(
            """
            "gas": { "use": "quench", "model": "lattice", "box": "6 um", "density": "10 /um^2", "warmUp": 0.1,
                     "initialTemperature": "150 nK", "finalTemperature": "15 nK", "ramp": "5 ms", "hold": "45 ms",
                     "samples": 11, "integrator": { "use": "spgpe", "gamma": 0.3 } },
            "condensate": { "use": "condensate", "of": "gas", "series": true },
            "g1": { "use": "g1", "of": "gas", "series": true }
            """
        );
        var series = Read("condensate");
        Assert.That(series.Keys, Is.SupersetOf(new[] { "t_ms", "f_c", "N_0", "N_C" }));
        Assert.That(series["f_c"][0], Is.LessThan(0.3));
        Assert.That(result.Value("f_c").Value, Is.EqualTo(series["f_c"][^1]).And.GreaterThan(0.7));
        Assert.That(Read("g1")["t_ms"].Distinct(), Is.EqualTo(series["t_ms"]));
    }

    [Test]
    [Category("Validation")]
    public void A_trapped_quench_ends_in_the_cold_equilibrium()
    {
        const string Trap = """
            "atoms": 1500, "box": "30 um", "spacing": "0.6 um", "potential": { "use": "harmonic", "frequency": "40 Hz" }
            """;
        Run(
            $$"""
            "gas": { "use": "quench", {{Trap}}, "initialTemperature": "70 nK", "finalTemperature": "20 nK",
                     "ramp": "20 ms", "hold": "180 ms", "integrator": { "use": "spgpe", "gamma": 0.1 } },
            "cold": { "use": "equilibrium", {{Trap}}, "temperature": "20 nK", "samples": 300 },
            "cloud": { "use": "moments", "of": "gas" },
            "rest": { "use": "moments", "of": "cold", "series": true }
            """
        );
        var (size, cold) = (Read("cloud")["r2_um2"], Read("rest")["r2_um2"].Average());
        Assert.That(size[0], Is.GreaterThan(1.2 * cold));
        Assert.That(size[50..].Average(), Is.EqualTo(cold).Within(3).Percent);
    }

    [TestCase("""{ "duraton": "1 ms" }""", "Did you mean 'duration'?")]
    [TestCase("""{ "do": "kik" }""", "Did you mean 'kick'?")]
    [TestCase("""{ "do": { "use": "add-vortices", "vortices": [{ "at": ["7 um", "1 um"] }] } }""", "outside the box")]
    [TestCase("""{ "do": { "use": "add-vortices", "vortices": [{ "at": ["2 um", "1 um"] }] } }""", "net charge of +1")]
    [TestCase("""{ "do": { "use": "kick", "velocity": ["0.01 um/ms", "0 um/ms"] } }""", "multiples of")]
    [TestCase("""{ "do": { "use": "imprint", "density": "1 - x" } }""", "is negative")]
    [TestCase("""{ "duration": "1 ms", "temperature": "10 nK" }""", "without 'damping'")]
    [TestCase("""{ "duration": "1 ms", "ramp": "2 ms", "g": 0.1 }""", "less than its ramp")]
    [TestCase("""{ "duration": "1 ms", "integrator": "hmc" }""", "real time")]
    [TestCase("""{ "duration": "1 ms", "integrator": "pgpe", "damping": 0.1 }""", "conserves energy")]
    public void A_wrong_stage_is_refused_before_any_work(string stage, string cause) =>
        Assert.That(
            Refusal($$"""{{Thermal}}, "shots": { "use": "experiment", "of": "gas", "stages": [{{stage}}] }"""),
            Does.Contain(cause).And.Contain("study.json")
        );

    [Test]
    public void Monte_Carlo_samples_are_not_measured_across_time() =>
        Assert.That(
            Refusal($$"""{{Thermal}}, "sound": { "use": "dynamic-structure-factor", "of": "gas" }"""),
            Does.Contain("do not follow one another in time")
        );

    private List<string> SampleFiles() =>
        [.. Directory.GetFiles(Here[".cfield/samples"], "samples-*", SearchOption.AllDirectories)];
}
