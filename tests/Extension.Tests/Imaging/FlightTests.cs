using static System.FormattableString;

namespace CField.Tests.Extension;

internal sealed class FlightTests : ImagingFixture
{
    private static readonly double Omega = Angular(60);

    // The first two are padded, and the others go through Fresnel's integral.
    [TestCase(0)]
    [TestCase(1)]
    [TestCase(6)]
    [TestCase(300)]
    public void An_ideal_condensate_grows_exactly_and_keeps_its_atoms(double time)
    {
        var result = Run(
            $$"""
            "size": { "use": "moments", "of": "flown" }, "count": { "use": "totals", "of": "flown" }, {{Gaussian}},
            "flown": { "use": "flight", "of": "gas", "time": "{{time}} ms" }
            """
        );
        var growth = 1 + Math.Pow(Omega * time / Millisecond, 2);
        Assert.That(result.Value("r2").Value, Is.EqualTo(growth / Omega).Within(0.01).Percent);
        Assert.That(result.Value("x").Value, Is.Zero.Within(1e-3));
        Assert.That(result.Value("N").Value, Is.EqualTo(100).Within(1e-4));
    }

    [Test]
    public void A_warm_ideal_cloud_is_the_Bose_gas_in_place_in_flight_and_in_focus()
    {
        var result = Run(
            $$"""
            {{WarmCloud}}, "size": { "use": "moments", "of": "gas" }, "nk": { "use": "momentum-distribution", "of": "gas" },
            "short": { "use": "flight", "of": "gas", "time": "2 ms" }, "near": { "use": "moments", "of": "short" },
            "long": { "use": "flight", "of": "gas", "time": "12 ms" }, "far": { "use": "moments", "of": "long" },
            "count": { "use": "totals", "of": "long" },
            "focused": { "use": "flight", "of": "gas", "focus": "25 Hz" },
            "image": { "use": "density-profile", "of": "focused", "width": "3 um" }
            """
        );
        var (t, z) = (40 / Nanokelvin, Math.Exp(-6.0 / 40));
        var size = 2 * t / (Omega * Omega) * Polylog(3, z) / Polylog(2, z);
        double Grown(double time) => size * (1 + Math.Pow(Omega * time / Millisecond, 2));
        Assert.That(result.Value("r2").Value, Is.EqualTo(size).Within(2).Percent);
        Assert.That(result.Value("near.r2").Value, Is.EqualTo(Grown(2)).Within(2).Percent);
        Assert.That(result.Value("far.r2").Value, Is.EqualTo(Grown(12)).Within(2).Percent);
        Assert.That(result.Value("far.x").Value, Is.Zero.Within(4 * result.Value("far.x").Error));
        var counted = result.Summary.Find("count.N") ?? result.Summary.Find("N");
        Assert.That(counted.Cells[0].Value, Is.EqualTo(result.Value("N").Value).Within(0.02).Percent);

        // In focus, k lies at k/ω.
        double Bose(double k) => t / (2 * Math.PI * Omega * Omega) * Polylog(1, z * Math.Exp(-k * k / (2 * t)));
        var (nk, image, focus) = (Read("nk"), Read("image"), Angular(25));
        AssertMeanRatio(nk["k_per_um"], nk["n_of_k_um2"], Bose, 0, 3.5);
        AssertMeanRatio(image["r_um"], image["n_per_um2"], r => Bose(r * focus) * focus * focus, 0, 3.5 / focus);

        // These atoms are faster than any in the c-field.
        AssertMeanRatio(image["r_um"], image["n_per_um2"], r => Bose(r * focus) * focus * focus, 7 / focus, 9 / focus);
    }

    [TestCase("lattice")]
    [TestCase("projected")]
    public void A_uniform_ideal_gas_has_Bose_occupations(string model)
    {
        var cutoff = model == "lattice" ? "" : "\"cutoff\": \"4 /um\", \"iRegion\": \"matched\",";
        Run(
            $$"""
            "gas": { "use": "equilibrium", "model": "{{model}}", {{cutoff}} "g": 0, "chemicalPotential": "-6 nK",
                     "temperature": "40 nK", "box": "24 um", "samples": 400 },
            "nk": { "use": "momentum-distribution", "of": "gas" }
            """
        );
        double Bose(double k) => Math.Pow(24 / (2 * Math.PI), 2) / (Math.Exp((k * k / 2 * Nanokelvin + 6) / 40) - 1);
        AssertMeanRatio(Read("nk")["k_per_um"], Read("nk")["n_of_k_um2"], Bose, 0.5, 2);
        AssertMeanRatio(Read("nk")["k_per_um"], Read("nk")["n_of_k_um2"], Bose, 2, 3.8);
    }

    [Test]
    public void Cold_ripples_follow_Bogoliubov()
    {
        const double MeanField = 0.005 * 1200;
        var (t, time) = (60 / Nanokelvin, 3 / Millisecond);
        Run(
            """
            "gas": { "use": "equilibrium", "model": "lattice", "g": 0.005, "density": "1200 /um^2", "box": "24 um",
                     "temperature": "60 nK", "samples": 300 },
            "flown": { "use": "flight", "of": "gas", "time": "3 ms" }, "ripples": { "use": "structure-factor", "of": "flown" }
            """
        );

        // The phase's fluctuations turn into the density's as sin²(ε·t). Each ring is a mean over its modes.
        double Mode(double k)
        {
            var (energy, (sin, cos)) = (k * k / 2, Math.SinCos(k * k / 2 * time));
            return 2 * t * (cos * cos / (energy + 2 * MeanField) + sin * sin / energy);
        }

        var step = 2 * Math.PI / 24;
        var modes = (
            from x in Enumerable.Range(-12, 25)
            from y in Enumerable.Range(-12, 25)
            select double.Hypot(x, y)
        ).ToList();
        double Ring(double k) => modes.Where(n => Math.Round(n) == Math.Round(k / step)).Average(n => Mode(n * step));
        var ripples = Read("ripples");
        AssertMeanRatio(ripples["k_per_um"], ripples["S"], Ring, 0.7, 1.4, percent: 4);
        AssertMeanRatio(ripples["k_per_um"], ripples["S"], Ring, 1.9, 2.7, percent: 4);
    }

    // A Thomas-Fermi cloud keeps its shape, and its size b obeys b″ = ω²·[g(t)/g]/b³.
    [Test]
    public void Fading_interactions_push_a_condensate_as_the_scaling_law_says()
    {
        var result = Run(
            """
            "gas": { "use": "ground-state", "g": 0.15, "atoms": 8000, "potential": { "use": "harmonic", "frequency": "60 Hz" },
                     "spacing": "0.4 um" },
            "before": { "use": "moments", "of": "gas" },
            "free": { "use": "flight", "of": "gas", "time": "3 ms" }, "without": { "use": "moments", "of": "free" },
            "pushed": { "use": "flight", "of": "gas", "time": "3 ms", "interactions": true, "axialFrequency": "400 Hz" },
            "with": { "use": "moments", "of": "pushed" }
            """
        );
        var (b, speed, dt) = (1.0, 0.0, 3 / Millisecond / 10_000);
        for (var step = 0; step < 10_000; step++)
        {
            speed += dt * Omega * Omega / (b * b * b) / double.Hypot(1, Angular(400) * (step + 0.5) * dt);
            b += dt * speed;
        }

        var gain = (result.Value("with.r2").Value - result.Value("without.r2").Value) / result.Value("r2").Value;
        Assert.That(gain, Is.EqualTo(b * b - 1).Within(3).Percent);
    }

    [Test]
    public void Each_frame_of_an_experiment_flies_with_its_own_velocity()
    {
        Run(
            $$"""
            {{Gaussian}},
            "swing": { "use": "experiment", "of": "gas", "frames": 4, "stages": [
                { "potential": { "use": "harmonic", "frequency": "60 Hz", "centre": ["1 um", "0 um"] }, "duration": "8 ms" } ] },
            "flown": { "use": "flight", "of": "swing", "time": "10 ms" },
            "seen": { "use": "camera", "of": "flown", "pixel": "2 um" }, "place": { "use": "moments", "of": "seen" }
            """
        );
        var place = Read("place");
        var expected = place["t_ms"]
            .Select(time => Math.SinCos(Omega * time / Millisecond))
            .Select(phase => 1 - phase.Cos + Omega * phase.Sin * 10 / Millisecond);
        Assert.That(place["t_ms"], Has.Length.EqualTo(5));
        Assert.That(place["x_um"], Is.EqualTo(expected).Within(0.02));
    }

    [TestCase("\"periodic\": true", "'time'")]
    [TestCase("\"focus\": \"25 Hz\", \"time\": \"11 ms\"", "quarter period, 10 ms")]
    [TestCase("\"time\": \"1 ms\", \"axialFrequency\": \"1 kHz\"", "without 'interactions'")]
    public void Options_that_do_not_fit_are_refused(string options, string message) =>
        Assert.That(
            Refusal($$"""{{Gaussian}}, "flown": { "use": "flight", "of": "gas", {{options}} }"""),
            Does.Contain(message)
        );

    private static void AssertMeanRatio(
        double[] x,
        double[] y,
        Func<double, double> law,
        double low,
        double high,
        double percent = 2
    )
    {
        var points = x.Zip(y).Where(point => point.First >= low && point.First <= high).ToList();
        var ratio =
            points.Sum(point => point.First * point.Second) / points.Sum(point => point.First * law(point.First));
        TestContext.Out.WriteLine(Invariant($"{low:G3} to {high:G3}: {ratio:F4}"));
        Assert.That(ratio, Is.EqualTo(1).Within(percent).Percent);
    }
}
