using CField.Fitters;
using MathNet.Numerics;

namespace CField.Tests.Fitters;

internal sealed class TransitionTests
{
    private static readonly double[] Uneven = [100, 150, 180, 194, 202, 207, 211, 214, 217, 221, 227, 236, 250];

    [Test]
    public void The_centre_of_a_sigmoid_is_recovered_beside_the_infinite_gas()
    {
        var fit = new SteepestFall().Fit(Planted.Curve(Uneven, Fall));
        Assert.That(fit.Values[0], Is.EqualTo(215.3).Within(1e-4));
        Assert.That(fit.Values[1], Is.EqualTo(178.99).Within(0.005));
        Assert.That(fit.Warnings, Is.Empty);
    }

    [Test]
    public void A_sloping_plateau_moves_the_answer_by_less_than_a_quarter_of_the_width()
    {
        static double Law(double t) => (1 - 0.3 * Math.Pow(t / 215, 4)) * Fall(t);
        var steepest = Generate.LinearSpaced(3001, 200, 230).MinBy(t => Law(t + 0.01) - Law(t - 0.01));
        Assert.That(new SteepestFall().Fit(Planted.Curve(Uneven, Law)).Values[0], Is.EqualTo(steepest).Within(1));
    }

    [Test]
    public void The_error_of_the_steepest_fall_matches_its_scatter() =>
        Planted.AssertHonestErrors(215.3, largestError: 2.5, trials: 60, random =>
            new SteepestFall().FitWithErrors(Uneven, Planted.Noisy(Uneven, Fall, 0.04, random))
        );

    [Test]
    public void The_answer_is_linear_in_shifts_as_small_as_those_of_a_replica()
    {
        double Moved(double shift) =>
            new SteepestFall()
                .Fit(Planted.Curve(Uneven, t => Fall(t) + 0.04 * Math.Sin(t) + (t == 217 ? shift : 0)))
                .Values[0];
        Assert.That((Moved(1e-4) - Moved(0)) * 10, Is.EqualTo(Moved(1e-3) - Moved(0)).Within(2).Percent);
    }

    [Test]
    public void A_fall_between_two_temperatures_lies_midway_with_a_warning()
    {
        var fit = new SteepestFall().Fit(Planted.Curve(Generate.LinearSpaced(7, 150, 240), t => t < 215 ? 1 : 0));
        Assert.That(fit.Values[0], Is.EqualTo(217.5).Within(0.5));
        Assert.That(fit.Warnings, Has.One.Contains("spacing"));
    }

    [TestCase(100, 210)]
    [TestCase(220, 260)]
    public void A_fall_outside_the_temperatures_gives_no_value(double from, double to) =>
        Assert.That(
            new SteepestFall().Fit(Planted.Curve(Generate.LinearSpaced(9, from, to), Fall)).Failure,
            Does.Contain("bracket")
        );

    [Test]
    public void Straight_flat_rising_and_short_curves_give_no_value()
    {
        Curve[] curves =
        [
            Planted.Curve(Uneven, t => 1 - t / 300),
            Planted.Curve(Uneven, _ => 1),
            Planted.Curve(Uneven, t => -Fall(t)),
            Planted.Curve([200, 215, 230], Fall),
            Planted.Curve(Uneven, t => 0.03 * Math.Sin(t)) with
            {
                Errors = [.. Uneven.Select(_ => 0.03)],
            },
        ];
        Assert.That(curves.Select(curve => new SteepestFall().Fit(curve).Failure), Has.None.Null);
    }

    [Test]
    public void The_crossing_of_a_parabola_is_exact_and_gives_the_phase_space_density()
    {
        var fit = new Crossing(new()).Fit(
            Planted.Curve(Uneven[2..], t => 4 - 0.1 * (t - 205) - 0.001 * (t - 205) * (t - 205))
        );
        Assert.That(fit.Values, Is.EqualTo(new[] { 205, 2 * Math.PI * 40 * 5.58154 / 205 }).Within(1e-5));
    }

    [Test]
    public void Two_points_are_joined_by_a_line() =>
        Assert.That(
            new Crossing(new() { Level = 1 }).Fit(Planted.Curve([190, 200], t => (202 - t) / 10)).Values[0],
            Is.EqualTo(192).Within(1e-9)
        );

    [Test]
    public void The_error_of_a_crossing_matches_its_scatter() =>
        Planted.AssertHonestErrors(215.3, largestError: 3, trials: 200, random =>
            new Crossing(new()).FitWithErrors(
                Uneven,
                Planted.Noisy(Uneven, t => 4 - 4 * Math.Tanh((t - 215.3) / 25), 0.25, random)
            )
        );

    [Test]
    public void A_level_that_is_never_reached_gives_no_value() =>
        Assert.That(new Crossing(new()).Fit(Planted.Curve(Uneven, Fall)).Failure, Does.Contain("widen"));

    private static double Fall(double t) => 0.9 / (1 + Math.Exp((t - 215.3) / 4));
}
