using CField.Fitters;
using MathNet.Numerics;

namespace CField.Tests.Fitters;

internal sealed class DecayTests
{
    private static readonly double[] Radii = Generate.LinearSpaced(101, 0, 50);

    [Test]
    public void A_power_law_is_recovered_from_ten_to_forty_wavelengths_alone([Values(0, 0.035, 0.25, 3)] double alpha)
    {
        var fit = new PowerLaw(new()).Fit(Planted.Curve(Radii, r => r is < 4 or > 16 ? 9 : 0.7 * Math.Pow(r, -alpha)));
        Assert.That(fit.Values[0], Is.EqualTo(alpha).Within(1e-9));
        Assert.That(fit.Model(10), Is.EqualTo(0.7 * Math.Pow(10, -alpha)).Within(1e-9));
        Assert.That((fit.From, fit.To), Is.EqualTo((4.0, 16.0)));
        Assert.That(fit.Warnings, Is.Empty);
    }

    [Test]
    public void The_fit_minimises_the_squares_of_the_values_and_not_of_their_logarithms()
    {
        static double Law(double r) => Math.Exp(-r / 4) - 0.03;
        var inside = Array.FindAll(Radii, r => r is >= 4 and <= 16);
        var (_, alpha) = MathNet.Numerics.Fit.Curve(
            inside,
            [.. inside.Select(Law)],
            (a, b, r) => a * Math.Pow(r, -b),
            1,
            1,
            1e-13,
            5000
        );
        Assert.That(new PowerLaw(new()).Fit(Planted.Curve(Radii, Law)).Values[0], Is.EqualTo(alpha).Within(1e-4));
    }

    [Test]
    public void The_error_of_the_exponent_matches_its_scatter() =>
        Planted.AssertHonestErrors(0.2, largestError: 0.06, trials: 100, random =>
        {
            var r = Generate.LinearSpaced(13, 4, 16);
            return new PowerLaw(new()).FitWithErrors(r, Planted.Noisy(r, x => Math.Pow(x, -0.2), 0.02, random));
        });

    [Test]
    public void The_range_is_clipped_at_half_the_short_side_with_a_warning()
    {
        var fit = new PowerLaw(new()).Fit(
            Planted.Curve(Radii, r => r > 12 ? 9 : Math.Pow(r, -0.1), Planted.Gas with { Box = new(60, 24) })
        );
        Assert.That(fit.Values[0], Is.EqualTo(0.1).Within(1e-9));
        Assert.That(fit.Warnings, Has.One.Contains("12 um"));
    }

    [Test]
    public void A_box_smaller_than_the_range_gives_no_value() =>
        Assert.That(
            new PowerLaw(new()).Fit(Planted.Curve(Radii, r => 1 / r, Planted.Gas with { Box = Box.Square(6) })).Failure,
            Does.Contain("half the box")
        );

    [TestCase(0)]
    [TestCase(-1)]
    [TestCase(double.NaN)]
    public void A_curve_with_nothing_left_gives_no_value(double level) =>
        Assert.That(new PowerLaw(new()).Fit(Planted.Curve(Radii, _ => level)).Failure, Is.Not.Null);

    [Test]
    public void Wavelengths_need_a_temperature() =>
        Assert.That(
            () => new PowerLaw(new()).Fit(Planted.Curve(Radii, r => 1 / r, new(Box.Square(100)))),
            Throws.TypeOf<NotApplicableException>()
        );

    [TestCase(5, 2)]
    [TestCase(0, 2)]
    public void A_backward_or_zero_range_is_refused(double from, double to) =>
        Assert.That(
            () => new PowerLaw(new() { Range = [new(from), new(to)] }),
            Throws.TypeOf<InputException>().With.Property("Option").EqualTo("range")
        );

    [TestCase(0)]
    [TestCase(-0.3)]
    public void The_curvature_is_recovered(double delta) =>
        Assert.That(
            new Curvature(new())
                .Fit(Planted.Curve(Radii, r => Math.Exp(-0.2 * Math.Log(r) + delta * Math.Pow(Math.Log(r), 2))))
                .Values,
            Is.EqualTo(new[] { delta, -delta }).Within(1e-10)
        );

    [Test]
    public void A_curve_that_changes_sign_has_no_curvature() =>
        Assert.That(new Curvature(new()).Fit(Planted.Curve(Radii, r => 10 - r)).Failure, Does.Contain("zero"));

    [Test]
    public void A_decay_length_is_recovered_and_a_rise_has_none()
    {
        Assert.That(
            new ExponentialDecay(new()).Fit(Planted.Curve(Radii, r => 0.6 * Math.Exp(-r / 3.5))).Values[0],
            Is.EqualTo(3.5).Within(1e-9)
        );
        Assert.That(
            new ExponentialDecay(new()).Fit(Planted.Curve(Radii, r => r)).Failure,
            Does.Contain("does not fall")
        );
    }

    [Test]
    public void The_contrast_is_fitted_out_to_half_the_width_of_the_image()
    {
        var fit = new ContrastDecay(new()).Fit(
            Planted.Curve(Radii, x => x is < 10 or > 45 ? 1 : Math.Pow(x, -0.6), new(new(90, 30)))
        );
        Assert.That(fit.Values, Is.EqualTo(new[] { 0.3, 10, 45 }).Within(1e-9));
    }
}
