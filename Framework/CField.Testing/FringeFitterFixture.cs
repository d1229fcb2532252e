namespace CField.Testing;

/// <summary>Checks a fringe fitter on an image with planted fringes, and on one without.</summary>
public abstract class FringeFitterFixture : PluginFixture<IFringeFitter>
{
    /// <summary>It finds the spacing to 1%, and each column's contrast and phase to 0.05.</summary>
    [Test]
    public void Recovers_the_planted_fringes()
    {
        static double Phase(double x) => 0.4 + Math.Sin(x / 10);

        var image = TestSamples.Fringes(spacing: 9, contrast: 0.6, Phase);
        var profile = Create().Fit(image);
        Assert.That(profile.Spacing, Is.EqualTo(9).Within(1).Percent, "The spacing");
        Assert.That(
            profile.Contrast,
            Has.Length.EqualTo(image.Columns).And.All.EqualTo(0.6).Within(0.05),
            "The contrast"
        );
        Assert.That(
            profile.Phase.Select((phase, column) => Math.IEEERemainder(phase - Phase(column * image.Dx), 2 * Math.PI)),
            Is.All.Zero.Within(0.05),
            "The phase's error"
        );
    }

    /// <summary>It says so when an image is blank.</summary>
    [Test]
    public void Refuses_a_blank_image() =>
        Assert.That(
            () => Create().Fit(TestSamples.Fringes(9, 0, _ => 0).Map(_ => 0.0)),
            Throws.TypeOf<NotApplicableException>()
        );
}
