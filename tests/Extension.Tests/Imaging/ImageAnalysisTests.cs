namespace CField.Tests.Extension;

/// <summary>The observables on a user's noisy images, whose truth is planted.</summary>
internal sealed class ImageAnalysisTests : ImagingFixture
{
    private const string Shots = """ "shots": { "use": "images", "input": "shots.npy", "pixel": "1 um" } """;

    private Random random;

    [SetUp]
    public void Seed() => random = new RandomStream(1, "images");

    [Test]
    public void A_wandering_cloud_on_a_background_is_followed()
    {
        var places = Enumerable.Range(0, 30).Select(_ => new Complex(45, 36) + 3 * random.NextGaussianPair()).ToList();
        WriteImages(30, 80, (shot, x, y) => Cloud(new Complex(x, y) - places[shot]) + 2 + 0.3 * Noise());
        const string Part = """ "of": "shots", "region": "40 um", "background": true """;
        var result = Run(
            $$"""
            {{Shots}}, "count": { "use": "totals", {{Part}} }, "size": { "use": "moments", {{Part}} },
            "profile": { "use": "density-profile", {{Part}} }
            """
        );
        Assert.That(result.Value("N").Value, Is.EqualTo(30 * 2 * Math.PI * 16).Within(0.5).Percent);
        Assert.That(result.Value("x").Value, Is.EqualTo(places.Average(place => place.Real)).Within(0.03));
        Assert.That(result.Value("width_y").Value, Is.EqualTo(4).Within(1.5).Percent);
        var profile = Read("profile");
        Assert.That(profile["n_per_um2"], Is.EqualTo(profile["r_um"].Select(r => Cloud(r))).Within(0.2));
        Assert.That(result.Warnings(), Is.Empty);
    }

    [Test]
    public void A_ring_is_centred_on_its_hole()
    {
        WriteImages(1, 80, (_, x, y) => Cloud(2 * (double.Hypot(x - 33.3, y - 44.6) - 15)) + Noise());
        Run($$"""{{Shots}}, "profile": { "use": "density-profile", "of": "shots" }""");
        Assert.That(Read("profile")["n_per_um2"].Where(double.IsFinite).Max(), Is.EqualTo(29).Within(1));
    }

    [Test]
    public void The_floor_of_white_noise_is_subtracted_and_a_wave_keeps_its_power()
    {
        WriteImages(30, 64, (shot, x, _) => 20 + 3 * Math.Cos(x + shot) + 2 * Noise());
        var result = Run($$"""{{Shots}}, "waves": { "use": "structure-factor", "of": "shots", "window": "32 um" }""");
        Assert.That(result.Value("S_floor").Value, Is.EqualTo(4.0 / 20).Within(3).Percent);

        // Parseval: ∫ n·S d²k/(2π)² is the variance of the density.
        var (k, s) = (Read("waves")["k_per_um"], Read("waves")["S"]);
        var variance = k.Zip(s).Where(ring => ring.First < 2).Sum(ring => 20 * ring.Second * ring.First / 32);
        Assert.That(variance, Is.EqualTo(4.5).Within(10).Percent);
        Assert.That(s[^4..], Is.All.Zero.Within(0.02));
        Assert.That(result.Warnings(), Is.Empty);
    }

    [Test]
    public void Empty_and_saturated_shots_are_named_and_left_out()
    {
        WriteImages(8, 48, (shot, x, y) =>
            Math.Min((shot == 2 ? 0 : Cloud(new(x - 24, y - 24))) + Noise(), shot == 5 ? 20 : 100)
        );
        var result = Run($$"""{{Shots}}, "count": { "use": "totals", "of": "shots" }""");
        Assert.That(result.Warnings(), Does.Match("shots.npy.*2.*no atoms").And.Match("shots.npy.*5.*saturated"));
        Assert.That(result.Value("N").Value, Is.EqualTo(30 * 2 * Math.PI * 16).Within(2).Percent);
    }

    [Test]
    public void A_step_that_can_measure_nothing_fails()
    {
        WriteImages(3, 32, (_, _, _) => Noise());
        var failures = Failures(
            $$"""{{Shots}}, "count": { "use": "totals", "of": "shots" }, "order": { "use": "condensate", "of": "shots" }"""
        );
        Assert.That(failures, Does.Match("count: no sample.*no atoms").And.Match("order: .*these samples are images"));
    }

    private static double Cloud(Complex from) => 30 * Math.Exp(-Math.Pow(from.Magnitude, 2) / 32);

    private double Noise() => random.NextGaussianPair().Real;
}
