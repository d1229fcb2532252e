namespace CField.Tests.Interference;

internal sealed class FringesTests
{
    private static readonly Shot Empty = new() { Fringes = _ => 0 };

    [Test]
    public void A_steady_phase_gradient_gives_a_sinc_squared_without_bias_from_noise()
    {
        var shots = Enumerable
            .Range(0, 20)
            .Select(i => new Shot
            {
                Seed = (ulong)i,
                Noise = 0.3,
                Fringes = x => Complex.FromPolarCoordinates(0.3, 0.05 * x + i),
            });
        var result = Shot.Analyse(Shot.Defaults(), shots.Select(shot => shot.Image()));
        var expected = result
            .Tables[0]
            .Find("L_x")
            .Values()
            .Select(length => Math.Pow(0.3 * Math.Sin(0.025 * length) / (0.025 * length), 2));
        Assert.That(result.Tables[0].Find("C2").Values(), Is.EqualTo(expected).Within(0.003));
        Assert.That(result.Warnings.Single(), Does.Match("slope by -[78]"));
    }

    [TestCase(80, 20, 20.5 / 30)]
    [TestCase(80, 40, 1)]
    [TestCase(40, 8, 1)]
    public void The_dislocation_probability_is_averaged_over_window_positions(
        int columns,
        double position,
        double expected
    )
    {
        var shot = new Shot
        {
            Columns = columns,
            Noise = 0,
            Fringes = x => 0.5 * new Complex(Math.Tanh(x - position), 0.1),
        };
        Assert.That(
            Shot.Analyse(Shot.Defaults(), [shot.Image()]).Find("p_dislocation").Estimate.Value,
            Is.EqualTo(expected).Within(0.01)
        );
    }

    [Test]
    public void A_shot_without_fringes_is_shown_and_left_out()
    {
        var result = Shot.Analyse(Shot.Defaults() with { Profiles = true }, [Empty.Image(), new Shot().Image()]);
        Assert.That(result.Find("contrast").Estimate.Value, Is.EqualTo(0.4).Within(0.01));
        Assert.That(
            result.Pictures.Select(picture => (picture.Title, picture.Overlays.Count)),
            Is.EqualTo(new[] { ("shot0 (no fringes)", 0), ("shot1", 1) })
        );
        Assert.That(result.Tables[1].Find("sample").Values(), Has.Length.EqualTo(80).And.All.EqualTo(1));
    }

    [Test]
    public void The_drawn_crests_lie_on_the_bright_fringes()
    {
        var shot = new Shot { Noise = 0, Background = 0 };
        var crests = Shot.Analyse(Shot.Defaults(), [shot.Image()]).Pictures[0].Overlays[0];
        var phases = crests
            .X.Zip(crests.Y)
            .Where(point => double.IsFinite(point.Second))
            .Select(point =>
                Math.Cos(2 * Math.PI * (point.Second - shot.Centre) / shot.Spacing + shot.Fringes(point.First).Phase)
            )
            .ToList();
        Assert.That(phases, Has.Count.GreaterThan(400).And.All.GreaterThan(0.999));
    }

    [Test]
    public void Without_any_fringes_there_are_no_values_and_a_warning()
    {
        var result = Shot.Analyse(Shot.Defaults(), [Empty.Image()]);
        Assert.That(result.Values.Select(value => value.Estimate.HasValue), Is.EqualTo(new[] { false, false, false }));
        Assert.That(result.Tables[0].RowCount, Is.Zero);
        Assert.That(result.Warnings.Single(), Does.StartWith("No shot shows matter-wave fringes"));
    }

    [Test]
    public void Pixels_too_large_for_the_gradient_give_no_probability()
    {
        var result = Shot.Analyse(Shot.Defaults(), [new Shot { Pixel = 5 }.Image()]);
        Assert.That(result.Find("p_dislocation").Estimate.HasValue, Is.False);
        Assert.That(result.Warnings.Single(), Does.Contain("phase-step"));
    }
}
