namespace CField.Tests.Interference;

[TestFixture("least-squares")]
[TestFixture("fourier")]
internal sealed class FringeFitterTests(string fitter)
{
    private static readonly Shot Plain = new() { Fringes = _ => 0 };

    private static readonly Dictionary<string, Shot> WithFringes = new()
    {
        ["wavy"] = new(),
        ["large pixels"] = new() { Pixel = 5.2 },
        ["few"] = new() { Spacing = 38 },
        ["few, straight and full"] = new() { Spacing = 38, Fringes = _ => 1 },
        ["few, dark in the middle"] = new() { Spacing = 38, Fringes = _ => -1 },
        ["many"] = new() { Spacing = 3.1 },
        ["faint"] = new() { Spacing = 13, Fringes = x => Complex.FromPolarCoordinates(0.05, x / 10) },
        ["tilted"] = new() { Fringes = x => Complex.FromPolarCoordinates(0.5, 0.05 * x) },
        ["cancelling along x"] = new() { Fringes = x => Complex.FromPolarCoordinates(0.3, 2 * Math.PI * x / 20) },
        ["short cloud"] = new() { Columns = 300, Cloud = (x, u) => Shot.Gauss(u) * Shot.Gauss((x - 200) / 12) },
        ["tight frame"] = new() { Rows = 90, Centre = 43 },
        ["wide frame"] = new()
        {
            Rows = 900,
            Centre = 700,
            Columns = 30,
        },
        ["noisy"] = new() { Noise = 0.3 },
        ["under optical fringes"] = new() { Light = (x, z) => 0.05 * Math.Sin(0.9 * z + 0.02 * x) },
    };

    private static readonly Dictionary<string, Shot> WithoutFringes = new()
    {
        ["nothing"] = Plain with { Cloud = (_, _) => 0 },
        ["Gaussian"] = Plain,
        ["Thomas-Fermi"] = Plain with
        {
            Cloud = (x, u) => Math.Pow(Math.Max(0, 1 - u * u / 4 - Math.Pow((x - 40) / 35, 2)), 1.5),
        },
        ["flat top"] = Plain with { Cloud = (_, u) => Math.Abs(u) < 1.5 ? 1 : 0 },
        ["bimodal"] = Plain with { Cloud = (_, u) => Shot.Gauss(u) + 2 * Math.Max(0, 1 - 4 * u * u) },
        ["bimodal with a small core"] = Plain with
        {
            Cloud = (_, u) => Shot.Gauss(u) + 0.6 * Math.Max(0, 1 - 12 * u * u),
        },
        ["two clouds"] = Plain with { Cloud = (_, u) => Shot.Gauss(2.5 * (u - 1)) + Shot.Gauss(2.5 * (u + 1)) },
        ["thin ring"] = Plain with
        {
            Columns = 160,
            Cloud = (x, u) => Shot.Gauss((double.Hypot(x - 80, 25 * u) - 50) / 4),
        },
        ["thick ring"] = Plain with
        {
            Columns = 160,
            Cloud = (x, u) => Shot.Gauss((double.Hypot(x - 80, 25 * u) - 35) / 12),
        },
        ["optical fringes"] = Plain with { Cloud = (_, _) => 0, Light = (x, z) => 0.3 * Math.Sin(0.4 * z + 0.02 * x) },
        ["a cloud under optical fringes"] = Plain with { Light = (x, z) => 0.2 * Math.Sin(0.4 * z + 0.02 * x) },
        ["fringes along the columns"] = Plain with { Cloud = (x, u) => Shot.Gauss(u) * (1 + 0.5 * Math.Cos(0.4 * x)) },
    };

    private static IEnumerable<string> Fringed => WithFringes.Keys;

    private static IEnumerable<string> Unfringed => WithoutFringes.Keys;

    [TestCaseSource(nameof(Fringed))]
    public void Planted_fringes_are_recovered_within_the_stated_noise(string name)
    {
        var shot = WithFringes[name];
        var profile = Shot.Fitter(fitter).Fit(shot.Image());
        Assert.That(profile.Spacing, Is.EqualTo(shot.Spacing * shot.Pixel).Within(1).Percent);
        Assert.That(profile.Width, Is.EqualTo(shot.Width * shot.Pixel).Within(3).Percent);
        Assert.That(profile.Centre, Is.EqualTo(shot.Centre * shot.Pixel).Within(0.5 * shot.Pixel));

        var shift = 2 * Math.PI * (shot.Centre - profile.Centre / shot.Pixel) / shot.Spacing;
        var misses = Enumerable
            .Range(0, shot.Columns)
            .Where(x => double.IsFinite(profile.Contrast[x]))
            .Select(x =>
                (
                    Complex.FromPolarCoordinates(profile.Contrast[x], profile.Phase[x] + shift) - shot.Fringes(x)
                ).Magnitude / profile.Noise[x]
            )
            .ToList();
        Assert.That(misses, Has.Count.GreaterThanOrEqualTo(30));
        Assert.That(Math.Sqrt(misses.Average(miss => miss * miss) / 2), Is.InRange(0.5, 1.5));
    }

    [TestCaseSource(nameof(Unfringed))]
    public void A_shot_without_fringes_gets_no_number(string name)
    {
        // The fitters share their search, so they share out the noise levels.
        foreach (var noise in fitter == "fourier" ? new[] { 0, 0.05 } : [0.01, 0.3])
        {
            var image = (WithoutFringes[name] with { Noise = noise }).Image();
            Assert.That(
                () => Shot.Fitter(fitter).Fit(image),
                Throws.TypeOf<NotApplicableException>(),
                $"noise {noise}"
            );
        }
    }

    [Test]
    public void Columns_without_atoms_have_no_value()
    {
        var contrast = Shot.Fitter(fitter).Fit(WithFringes["short cloud"].Image()).Contrast;
        Assert.That(contrast[..175].Concat(contrast[226..]), Is.All.NaN);
        Assert.That(contrast[185..215], Is.All.EqualTo(0.4).Within(0.07));
    }

    [Test]
    public void Fringes_on_a_cloud_that_is_not_gaussian_are_found()
    {
        var profile = Shot.Fitter(fitter)
            .Fit((new Shot() with { Cloud = (_, u) => Math.Max(0, 1 - u * u / 4) }).Image());
        Assert.That(profile.Spacing, Is.EqualTo(17.3).Within(1).Percent);
        Assert.That(
            profile.Contrast.Average(),
            Is.EqualTo(0.4).Within(fitter == "fourier" ? 0.01 : 0.04),
            "only the fit assumes a Gaussian"
        );
    }
}
