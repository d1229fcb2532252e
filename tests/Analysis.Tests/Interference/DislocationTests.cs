using CField.Interference;

namespace CField.Tests.Interference;

[TestFixture("phase-gradient")]
[TestFixture("phase-step")]
internal sealed class DislocationTests(string name)
{
    private IDislocationDetector Detector => name == "phase-step" ? new PhaseStep(new()) : new PhaseGradient(new());

    [Test]
    public void A_step_is_found_once_where_it_is([Values(0.25, 1, 2)] double pixel, [Values(0, 0.1)] double noise)
    {
        var shot = new Shot
        {
            Pixel = pixel,
            Noise = noise,
            Fringes = x => 0.5 * new Complex(Math.Tanh((x - 47.5) * pixel / 3), 0.05),
        };
        Assert.That(Find(shot), Has.One.Items.And.All.EqualTo(47.5 * pixel).Within(1));
    }

    [Test]
    public void A_step_is_found_across_a_pixel_on_its_core([Values(2, 3)] double pixel, [Values(0, 0.02)] double core)
    {
        var shot = new Shot
        {
            Pixel = pixel,
            Noise = 0.1,
            Fringes = x => x == 47 ? new Complex(0, core) : 0.5 * Math.Sign(x - 47),
        };
        Assert.That(Find(shot), Has.One.Items.And.All.EqualTo(47 * pixel).Within(pixel / 2));
    }

    [Test]
    public void A_pixel_without_contrast_is_no_dislocation([Values(2, 3)] double pixel) =>
        Assert.That(
            Find(
                new()
                {
                    Pixel = pixel,
                    Noise = 0.1,
                    Fringes = x => x == 47 ? 0 : 0.5,
                }
            ),
            Is.Empty
        );

    [Test]
    public void Pixel_noise_is_no_dislocation([Values(0.1, 0.5, 2)] double pixel)
    {
        var shots = Enumerable
            .Range(0, 5)
            .Select(seed => new Shot
            {
                Pixel = pixel,
                Noise = 0.4,
                Seed = (ulong)seed,
                Fringes = _ => 0.25,
            });
        Assert.That(shots.SelectMany(Find), Is.Empty);
    }

    [TestCase(0.9, 0)]
    [TestCase(1.1, 1)]
    public void A_steady_gradient_counts_only_above_the_threshold(double multiple, int expected)
    {
        var gradient = multiple * (name == "phase-step" ? Math.PI / 2 / 3 : Math.PI / 4);
        double[] phase = [.. Enumerable.Range(0, 60).Select(i => Math.IEEERemainder(gradient * 0.5 * i, 2 * Math.PI))];
        Assert.That(
            Detector.Find(new(0.5, [.. phase.Select(_ => 0.3)], phase, 30, 100, 50)),
            Has.Count.EqualTo(expected)
        );
    }

    private IReadOnlyList<double> Find(Shot shot) => Detector.Find(new LeastSquaresFitter().Fit(shot.Image()));
}
