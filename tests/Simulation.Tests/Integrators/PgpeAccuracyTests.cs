using CField.Integrators;
using static CField.Tests.Conservative.Trajectories;

namespace CField.Tests.Conservative;

[Category("Kernel")]
internal sealed class PgpeAccuracyTests
{
    private static readonly double Horizon = Milliseconds(2.5);

    [TestCase("pgpe", 1e-3)]
    [TestCase("pgpe", 1e-5)]
    [TestCase("pgpe", 1e-10)]
    [TestCase("pgpe-rk4", 1e-3)]
    [TestCase("pgpe-rk4", 1e-5)]
    public void The_reference_trajectory_is_right_to_the_tolerance_and_not_far_better(string name, double tolerance)
    {
        var state = Run(
            Integrator(name, new() { Tolerance = tolerance }),
            Reference.Modes(),
            Reference.Coupling,
            Horizon
        );
        Assert.That(Distance(state.Field, Reference.Modes("psi_after")), Is.InRange(tolerance / 300, tolerance));
        Assert.That(state.Time, Is.EqualTo(Horizon));
    }

    [Test]
    public void Single_precision_follows_the_reference_trajectory()
    {
        var state = Run(
            Integrator("pgpe", new() { Precision = Precision.Single }),
            Reference.Modes(),
            Reference.Coupling,
            Horizon
        );
        Assert.That(Distance(state.Field, Reference.Modes("psi_after")), Is.LessThan(2e-5));
    }

    [TestCase(1.5, 4, 4, 40, 0.15, TestName = "cold")]
    [TestCase(6, 0.5, 4, 40, 0.15, TestName = "cold, with a high cutoff")]
    [TestCase(4.5, 70, 1, 0, 0.15, TestName = "hot")]
    [TestCase(4, 40, 8, 40, 0.5, TestName = "strongly interacting")]
    [TestCase(3, 30, 1, 40, 0.002, TestName = "weakly interacting")]
    [TestCase(3, 10, 3, 10, -0.02, TestName = "attractive")]
    [TestCase(3.5, 3000, 300, 0, 0.15, TestName = "far from equilibrium")]
    public void The_default_is_as_good_on_other_gases(
        double cutoff,
        double temperature,
        double gap,
        double density,
        double coupling
    )
    {
        var start = Thermal(new(14, 11), cutoff, temperature, gap, density);
        var exact = FixedSteps(Tableaux.EighthOrder, start, coupling, Horizon, 400);
        Assert.That(Distance(Run(Integrator("pgpe"), start, coupling, Horizon).Field, exact), Is.LessThan(1e-5));
        Assert.That(Distance(Run(Integrator("pgpe-rk4"), start, coupling, Horizon).Field, exact), Is.LessThan(1e-5));
    }

    [Test]
    public void A_trajectory_that_matters_starts_far_inside_the_tolerance()
    {
        var start = Thermal(new(14, 11), 3.05, 5000, 100, 0);
        using var stepper = Integrator("pgpe").Start(new(start.Basis, 0.15) { TrajectoryMatters = true });
        var state = new ChainState { Field = start.Copy() };
        stepper.Advance(state, Horizon, new RandomStream(1, "unused"));
        Assert.That(
            Distance(state.Field, FixedSteps(Tableaux.EighthOrder, start, 0.15, Horizon, 400)),
            Is.LessThan(3e-7)
        );
    }

    [TestCase(8, 20)]
    [TestCase(4, 100)]
    public void Halving_the_step_shows_the_order(int order, int steps)
    {
        var tableau = order == 8 ? Tableaux.EighthOrder : Tableaux.Classic;
        var exact = FixedSteps(Tableaux.EighthOrder, Small(), 0.15, 1, 200);
        var ratio =
            Distance(FixedSteps(tableau, Small(), 0.15, 1, steps), exact)
            / Distance(FixedSteps(tableau, Small(), 0.15, 1, 2 * steps), exact);
        Assert.That(Math.Log2(ratio), Is.EqualTo(order).Within(0.4));
    }

    [Test]
    public void Without_interactions_each_mode_turns_at_its_own_energy([Values("pgpe", "pgpe-rk4")] string name)
    {
        var start = Small();
        var exact = new ModeField(
            start.Basis,
            [.. start.Amplitudes.Select((c, k) => c * Complex.FromPolarCoordinates(1, -50 * start.Basis.Energies[k]))]
        );
        Assert.That(Distance(Run(Integrator(name), start, 0, 50).Field, exact), Is.LessThan(1e-12));
    }

    // N_C and E_C are not independent here, so a plain Newton step would divide by zero.
    [TestCase(3, 0, 0)]
    [TestCase(3, 2, -1)]
    [TestCase(0, 0, 0)]
    public void A_plane_wave_only_turns_its_phase(double cutoff, int nx, int ny)
    {
        var start = Thermal(new(12, 9), cutoff, 0, 1, 0);
        var mode = start.Basis.IndexOf(nx, ny);
        start.Amplitudes[mode] = Math.Sqrt(40 * start.Basis.Box.Area);
        var exact = start.Copy();
        exact.Amplitudes[mode] *= Complex.FromPolarCoordinates(1, -200 * (start.Basis.Energies[mode] + 0.15 * 40));
        Assert.That(Distance(Run(Integrator("pgpe"), start, 0.15, 5, calls: 40).Field, exact), Is.LessThan(1e-10));
    }
}
