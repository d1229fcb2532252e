using CField.Integrators;
using static CField.Tests.Conservative.Trajectories;

namespace CField.Tests.Conservative;

internal sealed class PgpeStateTests
{
    private static readonly Random Unused = new RandomStream(1, "unused");

    [Test]
    public void A_restored_checkpoint_continues_bit_for_bit(
        [Values("pgpe", "pgpe-rk4")] string name,
        [Values] bool single
    )
    {
        var integrator = Integrator(name, new() { Precision = single ? Precision.Single : Precision.Double });
        var saved = Run(integrator, Small(), 0.15, 1.5, calls: 2);
        var restored = new ChainState { Field = saved.Field.Copy(), Time = saved.Time };
        foreach (var (key, values) in saved.Memory)
        {
            restored.Memory[key] = [.. values];
        }

        using var stepper = integrator.Start(new(restored.Field.Basis, 0.15));
        stepper.Advance(restored, 1.5, Unused);
        Assert.That(
            restored.Field.Amplitudes,
            Is.EqualTo(Run(integrator, Small(), 0.15, 1.5, calls: 3).Field.Amplitudes)
        );
    }

    [Test]
    public void Threads_change_no_bit()
    {
        var start = Thermal(new(160, 120), 3.5, 30, 3, 35);
        var alone = Run(Integrator("pgpe"), start, 0.15, 0.3);
        var shared = Run(Integrator("pgpe", context: new TestTaskContext(Threads: 3)), start, 0.15, 0.3);
        Assert.That(shared.Field.Amplitudes.AsSpan().SequenceEqual(alone.Field.Amplitudes));
    }

    [Test]
    public void Steps_allocate_nothing()
    {
        var state = new ChainState { Field = Small() };
        using var stepper = Integrator("pgpe").Start(new(state.Field.Basis, 0.15));
        stepper.Advance(state, 30, Unused);
        var before = GC.GetAllocatedBytesForCurrentThread();
        stepper.Advance(state, 100, Unused);
        Assert.That(
            GC.GetAllocatedBytesForCurrentThread() - before,
            Is.LessThan(256),
            "a thousand steps, and one record for the checkpoint"
        );
    }

    [Test]
    public void A_field_that_was_changed_between_calls_keeps_its_own_norm()
    {
        var state = Run(Integrator("pgpe"), Small(), 0.15, 1);
        state.Field.Amplitudes[state.Field.Basis.Zero] *= 1.01;
        var norm = state.Field.Norm();
        using var stepper = Integrator("pgpe").Start(new(state.Field.Basis, 0.15));
        stepper.Advance(state, 1, Unused);
        Assert.That(state.Field.Norm() / norm, Is.EqualTo(1).Within(1e-12));
    }

    [Test]
    public void Very_short_calls_and_an_empty_box_are_harmless()
    {
        Assert.That(Run(Integrator("pgpe"), Small(), 0.15, 0).Field.Amplitudes, Is.EqualTo(Small().Amplitudes));
        Assert.That(
            Distance(Run(Integrator("pgpe"), Small(), 0.15, 1e-12, calls: 3).Field, Small()),
            Is.LessThan(1e-10)
        );
        Assert.That(Run(Integrator("pgpe"), Thermal(Box.Square(9), 2, 0, 1, 0), 0.15, 1).Field.Norm(), Is.Zero);
    }

    [TestCase(double.NaN, "not finite")]
    [TestCase(double.PositiveInfinity, "not finite")]
    [TestCase(1e200, "not finite")]
    [TestCase(1e12, "too fast")]
    public void A_field_that_cannot_be_followed_stops_the_step(double amplitude, string cause)
    {
        var start = Small();
        start.Amplitudes[3] = amplitude;
        Assert.That(
            () => Run(Integrator("pgpe"), start, 0.15, 1),
            Throws.TypeOf<StepFailedException>().With.Message.Contains(cause)
        );
    }

    [Test]
    public void What_cannot_be_done_is_refused()
    {
        Assert.Throws<InputException>(() =>
            Integrator("pgpe").Start(new(Small().Basis, 0.15) { Potential = (x, _) => x })
        );
        var refusal = Assert.Throws<InputException>(() =>
            Integrator("pgpe", new() { Precision = Precision.Single, Tolerance = 1e-9 })
        );
        Assert.That(refusal.Option, Is.EqualTo("tolerance"));
    }

    [Test]
    public void The_stated_cost_is_near_the_true_one([Values("pgpe", "pgpe-rk4")] string name)
    {
        var context = new StepCounter();
        var integrator = Integrator(name, context: context);
        var start = Reference.Modes();
        Run(integrator, start, Reference.Coupling, 2);
        var evaluations = context.Steps * (name == "pgpe" ? 12 : 5) / 2.0;
        var inDouble = new Dynamics(start.Basis, Reference.Coupling) { TrajectoryMatters = true };
        Assert.That(integrator.RelativeCost(inDouble) / evaluations, Is.InRange(1, 1.7));
    }

    // The stepper asks for its threads once a step.
    private sealed class StepCounter : ITaskContext
    {
        public int Steps { get; private set; }

        public ulong Seed => 1;

        public int Threads => Math.Min(++Steps, 1);

        public CancellationToken Cancellation => CancellationToken.None;

        public void Progress(double fraction) { }

        public void Log(string message) { }
    }
}
