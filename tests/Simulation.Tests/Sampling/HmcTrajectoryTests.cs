using CField.Integrators;

namespace CField.Tests.Sampling;

internal sealed class HmcTrajectoryTests
{
    private static readonly ModeField Start = Reference.Modes();

    [Test]
    public void Reversing_the_velocities_retraces_the_path()
    {
        var (amplitudes, velocities) = Follow([.. Start.Amplitudes], Velocities(), 0.8, 5);
        var (back, _) = Follow(amplitudes, Array.ConvertAll(velocities, Complex.Negate), 0.8, 5);
        Assert.That(Distance(back, Start.Amplitudes), Is.LessThan(1e-9));
    }

    [Test]
    public void The_scheme_has_second_order()
    {
        Complex[] End(int steps) => Follow([.. Start.Amplitudes], Velocities(), 2.0 / steps, steps).Amplitudes;
        Assert.That(Math.Log2(Distance(End(16), End(32)) / Distance(End(32), End(64))), Is.EqualTo(2).Within(0.15));
    }

    [Test]
    public void A_trajectory_that_blows_up_leaves_no_trace_in_the_next()
    {
        using var trajectory = new HmcTrajectory<double>(new(Start.Basis, Reference.Coupling));
        var scales = new HmcScales(new(Start.Basis, Reference.Coupling), new(39, 5.3), HmcTuning.HeavyMasses);
        var unstable = Array.ConvertAll(Start.Amplitudes, c => 1e3 * c);
        trajectory.Follow([scales], unstable, Velocities(), 0.8, 20);
        Assert.That(unstable.Any(Complex.IsFinite), Is.False);

        Complex[] next = [.. Start.Amplitudes];
        trajectory.Follow([scales], next, Velocities(), 0.8, 5);
        Assert.That(next, Is.EqualTo(Follow([.. Start.Amplitudes], Velocities(), 0.8, 5).Amplitudes));
    }

    [Test]
    public void Velocities_drawn_together_are_those_drawn_one_by_one([Values(1, 8, 793)] int count)
    {
        var (one, other) = (new RandomStream(3, "velocities"), new RandomStream(3, "velocities"));
        var together = new Complex[count];
        new PolarGaussians(count).Fill(together, one);
        var oneByOne = Array.ConvertAll(together, _ => other.NextGaussianPair());
        Assert.That(Distance(together, oneByOne), Is.LessThan(1e-13));
        Assert.That(one.NextDouble(), Is.EqualTo(other.NextDouble()));
    }

    private static Complex[] Velocities()
    {
        var random = new RandomStream(1, "velocities");
        return Array.ConvertAll(Start.Amplitudes, _ => random.NextGaussianPair());
    }

    private static double Distance(Complex[] a, Complex[] b) =>
        Math.Sqrt(a.Zip(b, (x, y) => Math.Pow((x - y).Magnitude, 2)).Sum());

    private static (Complex[] Amplitudes, Complex[] Velocities) Follow(
        Complex[] amplitudes,
        Complex[] velocities,
        double step,
        int steps
    )
    {
        using var trajectory = new HmcTrajectory<double>(new(Start.Basis, Reference.Coupling));
        var scales = new HmcScales(new(Start.Basis, Reference.Coupling), new(39, 5.3), HmcTuning.HeavyMasses);
        trajectory.Follow([scales], amplitudes, velocities, step, steps);
        return (amplitudes, velocities);
    }
}
