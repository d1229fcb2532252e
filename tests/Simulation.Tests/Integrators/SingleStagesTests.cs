using CField.Integrators;
using static CField.Tests.Conservative.Trajectories;

namespace CField.Tests.Conservative;

/// <summary>The default precision, on bases that are large enough for the tolerance to choose it.</summary>
[Category("Kernel")]
internal sealed class SingleStagesTests
{
    private static readonly double Horizon = Milliseconds(2.5);

    [TestCase(2.9, 4, 4, 40, 0.15, TestName = "cold")]
    [TestCase(4.5, 50, 3, 0, 0.15, TestName = "hot")]
    [TestCase(3.5, 35, 3, 25, 0.15, TestName = "near the transition")]
    [TestCase(3, 30, 1, 40, 0.002, TestName = "weakly interacting")]
    [TestCase(3.5, 12, 5, 15, 0.3, TestName = "strongly interacting")]
    [TestCase(3.5, 3000, 300, 0, 0.15, TestName = "far from equilibrium")]
    public void Round_off_stays_within_the_tolerance(
        double cutoff,
        double temperature,
        double gap,
        double density,
        double coupling
    )
    {
        var start = Thermal(new(44, 36), cutoff, temperature, gap, density);

        // A trajectory that matters is all in double precision, and this late it takes the same steps.
        var inDouble = new ChainState { Field = start.Copy(), Time = 10 * Horizon };
        using var stepper = Integrator("pgpe").Start(new(start.Basis, coupling) { TrajectoryMatters = true });
        stepper.Advance(inDouble, Horizon, new RandomStream(1, "unused"));
        var mixed = Run(Integrator("pgpe"), start, coupling, Horizon);
        Assert.That(Distance(mixed.Field, inDouble.Field), Is.InRange(1e-9, 6e-6));
    }

    [Test]
    public void Round_off_does_not_grow_with_the_number_of_calls()
    {
        var state = Run(Integrator("pgpe"), Reference.Modes(), Reference.Coupling, Horizon / 400, calls: 400);
        Assert.That(Distance(state.Field, Reference.Modes("psi_after")), Is.InRange(1e-8, 5e-6));
    }

    [Test]
    public void A_tighter_tolerance_takes_all_in_double_precision()
    {
        var state = Run(Integrator("pgpe", new() { Tolerance = 1e-6 }), Reference.Modes(), Reference.Coupling, Horizon);
        Assert.That(Distance(state.Field, Reference.Modes("psi_after")), Is.LessThan(5e-7));
    }

    [Test]
    public void A_step_can_be_taken_back_at_any_width_of_vector([Values(32, 24, 20, 17)] int rows)
    {
        var start = Small().ToGrid(20, rows).ToModes(ModeBasis.Lattice(Small().Basis.Box, 20, rows));
        var result = start.Copy();
        using var picture = new InteractionPicture<float>(
            new(start.Basis, 0.15),
            Tableaux.EighthOrder,
            0,
            fieldInDouble: true
        );
        picture.Load(start.Amplitudes);
        for (var step = 0; step < 5; step++)
        {
            picture.Step(0.1, 0.15, 35);
            picture.Undo();
            picture.Step(0.01, 0.15, 35);
        }

        picture.Store(result.Amplitudes);
        Assert.That(Distance(result, FixedSteps(Tableaux.EighthOrder, start, 0.15, 0.05, 5)), Is.LessThan(2e-7));
    }
}
