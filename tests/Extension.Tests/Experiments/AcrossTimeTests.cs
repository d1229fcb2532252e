namespace CField.Tests.Extension;

/// <summary>Measurements across time, on users' stacks whose content is known.</summary>
internal sealed class AcrossTimeTests : ExperimentFixture
{
    [Test]
    public void Planted_vortices_keep_their_identities_across_the_seam()
    {
        // Four vortices, half a box apart, drift by (1.3, −0.4) µm a frame.
        WriteStack(20, 32, 16, (frame, x, y) =>
            new(Math.Sin(Math.PI * (x - 1.1 - 1.3 * frame) / 8), Math.Sin(Math.PI * (y - 2.2 + 0.4 * frame) / 8))
        );
        var result = Run(
            """
            "fields": { "use": "fields", "input": "stack.npy", "box": "16 um" },
            "tracks": { "use": "vortex-tracks", "of": "fields", "interval": "2 ms" }
            """
        );
        var (tracks, msd) = (Read("tracks"), Read("tracks-msd"));
        double[] Along(string column) => [.. tracks[column].Where((_, row) => tracks["track"][row] == 0)];
        Assert.That(Text("tracks"), Does.StartWith("track,sample,x_um,y_um,charge"));
        Assert.That(
            new[] { "N_tracks", "births", "deaths" }.Select(name => result.Value(name).Value),
            Is.EqualTo(new[] { 4, 0, 0 })
        );
        Assert.That(Along("sample"), Is.EqualTo(Enumerable.Range(0, 20)));
        Assert.That(
            Along("x_um"),
            Is.EqualTo(Enumerable.Range(0, 20).Select(frame => (1.1 + 1.3 * frame) % 16)).Within(0.02)
        );
        Assert.That(
            msd["msd_um2"],
            Is.EqualTo(msd["lag_ms"].Select(lag => (1.3 * 1.3 + 0.4 * 0.4) * lag * lag / 4)).Within(1).Percent
        );
    }

    [Test]
    public void A_planted_pair_is_born_and_dies_beside_a_vortex_that_stays()
    {
        static Complex Core(double x, double y) => new Complex(x, y) / Math.Sqrt(x * x + y * y + 1);
        static Complex Pair(int frame, double x, double y) =>
            frame is >= 3 and < 8 ? Core(x - 6.1 - 0.3 * frame, y - 6.2) * Core(x - 6.1 - 0.3 * frame, 10.2 - y) : 1;
        WriteStack(12, 48, 24, (frame, x, y) => Core(x - 17.2, y - 15.3) * Pair(frame, x, y));
        var result = Run(
            """
            "fields": { "use": "fields", "input": "stack.npy", "box": "24 um", "periodic": false },
            "tracks": { "use": "vortex-tracks", "of": "fields" }
            """
        );
        var lives = Read("tracks-lifetimes");
        Assert.That(result.Value("lifetime_frames").Value, Is.EqualTo(5));
        Assert.That(lives["first_sample"], Is.EqualTo(new[] { 3, 3, 0 }));
        Assert.That(lives["last_sample"], Is.EqualTo(new[] { 7, 7, 11 }));
        Assert.That(lives["born"], Is.EqualTo(new[] { 1, 1, 0 }).And.EqualTo(lives["died"]));
        Assert.That(lives["charge"], Is.EquivalentTo(new[] { 1, -1, 1 }));
    }

    [Test]
    public void A_planted_wave_gives_its_speed_and_its_weight()
    {
        WriteStack(100, 8, 20, (frame, x, _) =>
            Math.Sqrt(10 * (1 + 0.1 * Math.Cos(2 * Math.PI * x / 20 - 0.77 * frame)))
        );
        const string Steps = """
            "fields": { "use": "fields", "input": "stack.npy", "box": "20 um" },
            "sound": { "use": "dynamic-structure-factor", "of": "fields", "harmonics": 1 }
            """;
        Assert.That(Assert.Throws<InputException>(() => Run(Steps)).Message, Does.Contain("Give 'interval'"));

        // Two of the four lowest modes have |n_k| = 0.05·N, with N = 4000.
        var result = Run(Steps, "sound.interval=2 ms");
        Assert.That(result.Value("c").Value, Is.EqualTo(0.77 / 2 / (2 * Math.PI / 20)).Within(0.01).Percent);
        Assert.That(Read("sound-dispersion")["S_k"][0], Is.EqualTo(0.05 * 0.05 * 4000 / 2).Within(0.01).Percent);
    }

    [TestCase(40, 60, "aliases")]
    [TestCase(2, 40, "too short")]
    public void Sound_that_the_frames_cannot_show_gets_a_warning(int crossings, int frames, string warning)
    {
        var result = Run(
            $$"""
            {{Uniform("8 um", "1 um")}},
            "shots": { "use": "experiment", "of": "gas", "frames": {{frames}}, "stages": [
              { "do": { "use": "imprint", "phase": "0.01*cos(2*pi*x/8)" }, "crossings": {{crossings}} }] },
            "sound": { "use": "dynamic-structure-factor", "of": "shots", "harmonics": 1 }
            """
        );
        Assert.That(result.Warnings(), Does.Contain(warning));
    }

    [Test]
    public void A_flow_along_its_wave_is_compressible_and_a_uniform_one_is_not()
    {
        WriteStack(1, 32, 10, (_, x, y) =>
            Complex.FromPolarCoordinates(3, 0.5 * Math.Sin(4 * Math.PI * x / 10) + 2 * Math.PI * y / 10)
        );
        var result = Run(
            """
            "fields": { "use": "fields", "input": "stack.npy", "box": "10 um" },
            "energy": { "use": "kinetic-spectra", "of": "fields" }
            """
        );
        var unit = Math.Pow(2 * Math.PI / 10, 2) * Nanokelvin;
        Assert.That(result.Value("E_compressible").Value, Is.EqualTo(unit / 4).Within(1e-9));
        Assert.That(result.Value("E_incompressible").Value, Is.EqualTo(unit / 2).Within(1e-9));
        Assert.That(result.Value("E_quantum").Value, Is.Zero.Within(1e-9));
        Assert.That(Read("energy")["compressible_nK_um"].Index().MaxBy(ring => ring.Item).Index, Is.EqualTo(2));
    }

    [Test]
    public void An_outside_plugin_sees_the_frames_of_each_shot_in_order()
    {
        Here.Write(
            "Steps.cs",
            """
            [Plugin("time-steps", "Adds up the times between frames.")]
            public sealed class TimeSteps : ITimeObservable
            {
                public int Stretch(int frames) => 4;

                public void Measure(Trajectory trajectory, Measurements into)
                {
                    var ms = Units.Rubidium87.Millisecond;
                    var times = trajectory.Frames.Select(frame => frame.Time!.Value * ms).ToList();
                    into.Add("span", times.Zip(times.Skip(1), (a, b) => Math.Abs(b - a)).Sum());
                    into.Add("start", times[0]);
                }
            }
            """
        );
        Here.Write(
            "study.json",
            $$"""
            { "plugins": ["Steps.cs"], "steps": { {{Uniform("4 um")}},
              "shots": { "use": "experiment", "of": "gas", "shots": 2, "interval": "1 ms",
                "stages": [{ "duration": "7 ms" }] },
              "steps": { "use": "time-steps", "of": "shots" } } }
            """
        );
        var result = Here.Run("study.json", _ => { });

        // Eight frames give stretches that start at 0, 2 and 4 ms.
        Assert.That(result.Value("span").Value, Is.EqualTo(3).Within(1e-12));
        Assert.That(result.Value("start").Value, Is.EqualTo(2).Within(1e-12));
    }
}
