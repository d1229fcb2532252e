namespace CField.Tests.Interference;

[TestFixture("least-squares")]
[TestFixture("fourier")]
internal sealed class CroppedFringeTests(string fitter)
{
    private static readonly Shot Cropped = new()
    {
        Rows = 128,
        Centre = 64,
        Width = 50,
        Noise = 0.02,
    };

    [TestCase(128, 43, 14, 0.5, 0.2)]
    [TestCase(100, 40, 33.67, 0.5, 0.2)]
    [TestCase(160, 18, 33.67, 0.8, 0.2)]
    [TestCase(128, 250, 14, 0.5, 0)]
    [TestCase(128, 1e4, 14, 0.5, 0)]
    public void Clean_strong_fringes_are_recovered(
        int rows,
        double width,
        double spacing,
        double contrast,
        double background
    )
    {
        var shot = Cropped with
        {
            Rows = rows,
            Centre = rows / 2,
            Width = width,
            Spacing = spacing,
            Background = background,
        };
        var profile = Fit(shot with { Fringes = x => Complex.FromPolarCoordinates(contrast, 1 + x / 30) });
        Assert.That(profile.Spacing, Is.EqualTo(spacing).Within(1).Percent);
        Assert.That(profile.Contrast, Is.All.EqualTo(contrast).Within(0.04));
    }

    [Test]
    public void An_even_envelope_draws_a_warning() =>
        Assert.That(
            Shot.Analyse(
                Shot.Defaults() with
                {
                    Fitter = Shot.Fitter(fitter),
                },
                [(Cropped with { Width = 1e4 }).Image()]
            ).Warnings,
            Has.One.Contains("background is taken as zero")
        );

    [Test]
    public void Faint_fringes_are_refused_for_the_crop() =>
        Assert.That(
            () => Fit(Cropped with { Fringes = _ => 0.1 }),
            Throws.TypeOf<NotApplicableException>().With.Message.Contains("cuts off the cloud")
        );

    [Test]
    public void Optical_fringes_on_a_cropped_cloud_are_refused([Values(0.1, 0.3)] double height) =>
        Assert.That(
            () => Fit(Cropped with { Fringes = _ => 0, Light = (x, z) => height * Math.Sin(0.4 * z + 0.02 * x) }),
            Throws.TypeOf<NotApplicableException>()
        );

    [Test]
    public void A_parabola_that_nearly_fills_the_frame_keeps_its_contrast([Values(38, 45)] double radius)
    {
        var shot = Cropped with { Width = radius, Background = 0.2, Cloud = (_, u) => Math.Max(0, 1 - u * u) };

        // The parabola's corners add a little to the fringes or take it away, as the phase has it.
        var profile = Fit(shot with { Fringes = x => Complex.FromPolarCoordinates(0.3, Math.Tau * x / shot.Columns) });
        Assert.That(profile.Contrast.Average(), Is.EqualTo(0.3).Within(3).Percent);
    }

    private FringeProfile Fit(Shot shot) => Shot.Fitter(fitter).Fit(shot.Image());
}
