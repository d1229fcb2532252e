using CField.Integrators;
using static CField.Tests.Conservative.TestPotentials;
using static CField.Tests.Conservative.Trajectories;

namespace CField.Tests.Conservative;

/// <summary>Traps, moving beams and ramps of g, in the real-time integrators of both models.</summary>
internal sealed class PotentialTests
{
    private static readonly IPotential Ripple = Still(
        (x, y) => 3 * Math.Cos(Math.PI * x / 6 + 4 * Math.PI * y / 9 + 1)
    );

    [Test]
    public void The_kernel_applies_every_kind_of_potential(
        [Values(3.0, 4.3, 9.0, 13.0)] double cutoff,
        [Values] bool separable
    ) => CheckTerm(ModeBasis.Circle(new(12, 9), cutoff), separable);

    [TestCase(16, 24)]
    [TestCase(400, 8)]
    [TestCase(6, 10)]
    [TestCase(17, 9)]
    [TestCase(8, 720)]
    public void The_kernel_applies_them_at_the_sites_of_any_lattice(int columns, int rows)
    {
        CheckTerm(ModeBasis.Lattice(new(12, 9), columns, rows), separable: true);
        CheckTerm(ModeBasis.Lattice(new(12, 9), columns, rows), separable: false);
    }

    [Test]
    public void The_energy_holds_the_capped_trap_and_the_mean_field([Values] bool lattice)
    {
        var field = Start(lattice);
        var box = field.Basis.Box;
        var smooth = Still((x, y) => 1 + Math.Sin(Math.PI * x / 6) * Math.Cos(2 * Math.PI * y / 9));
        var (columns, rows) = lattice ? field.Basis.ModelGrid() : (10, 7);
        var trap = TrapOf(Still((_, _) => 50)) with { Ceiling = 2, MeanField = TrapOf(smooth).On(box, columns, rows) };
        using var energy = new FieldEnergy(new Dynamics(field.Basis, 0.15) { Trap = trap });

        var grid = field.ToGrid(lattice ? columns : 64, lattice ? rows : 64);
        var potential = TrapOf(smooth).On(box, grid.Columns, grid.Rows).Values;
        var expected = grid.Values.Zip(potential, (psi, v) => (2 + v) * FieldEnergy.Dot(psi, psi)).Average() * box.Area;
        Assert.That(energy.Of(field.Amplitudes), Is.EqualTo(field.Energy(0.15) + expected).Within(1e-10).Percent);
    }

    [Test]
    public void A_moving_beam_and_a_ramp_of_g_match_a_plain_solution([Values] bool lattice)
    {
        var start = Start(lattice);
        var dynamics = Stirred(start.Basis, separable: false) with { TrajectoryMatters = true };
        var exact = Solve(dynamics, start, 1.5, 1500);
        foreach (var name in new[] { "pgpe", "pgpe-rk4" })
        {
            foreach (var problem in new[] { dynamics, Stirred(start.Basis, separable: true) })
            {
                Assert.That(
                    Distance(Advance(Integrator(name), problem, start, 0.5, 3).Field, exact),
                    Is.LessThan(1e-5),
                    name
                );
            }
        }
    }

    [Test]
    public void Split_steps_have_second_order_under_a_moving_beam([Values] bool separable)
    {
        var start = Start(lattice: true);
        var dynamics = Stirred(start.Basis, separable);
        var exact = Solve(dynamics, start, 1, 600);

        // Each call is so short that it takes one step.
        double Error(int steps) => Distance(Advance(Split(1), dynamics, start, 1.0 / steps, steps).Field, exact);
        Assert.That(Math.Log2(Error(100) / Error(200)), Is.EqualTo(2).Within(0.02));
        Assert.That(Distance(Advance(Split(0.1), dynamics, start, 1).Field, exact), Is.LessThan(1e-3));
    }

    [Test]
    public void Damping_at_zero_temperature_matches_a_plain_solution([Values] bool lattice)
    {
        var start = Start(lattice);
        var dynamics = Stirred(start.Basis, separable: true) with { Reservoir = time => new(0, 4 + 3 * time) };
        var damped = new StochasticPgpe(new() { Gamma = 0.5 }, new TestTaskContext());
        var exact = Solve(dynamics, start, 1, 400, gamma: 0.5);
        Assert.That(Distance(Advance(damped, dynamics, start, 1).Field, exact), Is.LessThan(lattice ? 1e-3 : 2e-5));
    }

    [Test]
    public void A_cloud_swings_at_the_frequency_of_its_trap(
        [Values("pgpe", "split-step")] string name,
        [Values(0, 0.5)] double coupling
    )
    {
        var box = Box.Square(16);
        var basis = name == "pgpe" ? ModeBasis.Circle(box, 8) : ModeBasis.Lattice(box, 48, 48);
        var cloud = TrapOf(Still((x, y) => 2 * Math.Exp(-(Math.Pow(x - 1.5, 2) + y * y) / 2))).On(box, 48, 48);
        var start = cloud.Map(value => (Complex)value).ToModes(basis);
        var dynamics = new Dynamics(basis, coupling) { Trap = TrapOf(Harmonic(1)) };
        var state = Advance(name == "pgpe" ? Integrator(name) : Split(1), dynamics, start, 2);

        var density = state.Field.ToGrid(48, 48).Values.Select(psi => FieldEnergy.Dot(psi, psi)).ToList();
        var centre = density.Select((n, i) => n * (i % 48 / 3.0 - 8)).Sum() / density.Sum();
        Assert.That(centre, Is.EqualTo(1.5 * Math.Cos(2)).Within(2e-5));
        Assert.That(Math.Abs(state.Diagnostics["drift_E"]), Is.LessThan(2e-5));
    }

    [Test]
    public void Switching_a_trap_between_calls_keeps_its_work()
    {
        var start = Start(lattice: false);
        var uniform = new Dynamics(start.Basis, 0.15);
        var state = Advance(Integrator("pgpe"), uniform, start, 0.2);
        foreach (
            var next in new[]
            {
                uniform with
                {
                    Trap = TrapOf(Ripple),
                },
                uniform with
                {
                    Trap = TrapOf(Harmonic(0.5)),
                },
                uniform,
            }
        )
        {
            using var energy = new FieldEnergy(next);
            using var stepper = Integrator("pgpe").Start(next);
            var switched = energy.Of(state.Field.Amplitudes);
            stepper.Advance(state, 0.2, new RandomStream(1, "unused"));
            Assert.That(energy.Of(state.Field.Amplitudes), Is.EqualTo(switched).Within(1e-6).Percent);
        }
    }

    [Test]
    public void A_short_pulse_with_sudden_ends_imprints_its_phase([Values(0.0, 0.15)] double coupling)
    {
        var start = Start(lattice: false);
        var uniform = new Dynamics(start.Basis, coupling) { TrajectoryMatters = true };
        var pulse = Moving((_, _, time) => time is > 0.31 and < 0.93 ? 4 : 0);
        var free = Advance(Integrator("pgpe"), uniform, start, 1.2).Field;
        var turned = new ModeField(
            free.Basis,
            [.. free.Amplitudes.Select(c => c * Complex.FromPolarCoordinates(1, -4 * 0.62))]
        );
        var pulsed = Advance(Integrator("pgpe"), uniform with { Trap = TrapOf(pulse) }, start, 1.2).Field;
        Assert.That(Distance(pulsed, turned), Is.LessThan(1e-5));
    }

    [Test]
    public void A_potential_needs_no_value_after_the_run_and_is_refused_within_it()
    {
        var start = Start(lattice: true);
        var dynamics = new Dynamics(start.Basis, 0.15)
        {
            Trap = TrapOf(Moving((x, _, time) => x * Math.Sqrt(1 - time) / 9)),
        };
        Assert.That(
            Advance(Split(1), dynamics, start, 0.9).Field.Norm(),
            Is.EqualTo(start.Norm()).Within(1e-10).Percent
        );
        Assert.That(
            () => Advance(Split(1), dynamics, start, 1.1),
            Throws.TypeOf<InputException>().With.Message.Contains("finite")
        );
    }

    private static SplitStepIntegrator Split(double phaseStep) =>
        new(new() { PhaseStep = phaseStep }, new TestTaskContext());

    private static ModeField Start(bool lattice) =>
        lattice ? Small().ToGrid(12, 8).ToModes(ModeBasis.Lattice(Small().Basis.Box, 12, 8)) : Small();

    private static Dynamics Stirred(ModeBasis basis, bool separable) =>
        new(basis, 0.2) { Trap = TrapOf(Ripple, Beam(separable)), CouplingAt = time => 0.05 + 0.1 * time };

    private static ChainState Advance(
        IIntegrator integrator,
        Dynamics dynamics,
        ModeField start,
        double duration,
        int calls = 1
    )
    {
        var state = new ChainState { Field = start.Copy() };
        using var stepper = integrator.Start(dynamics);
        for (var call = 0; call < calls; call++)
        {
            stepper.Advance(state, duration, new RandomStream(1, "test", call));
        }

        return state;
    }

    private static void CheckTerm(ModeBasis basis, bool separable)
    {
        var random = new RandomStream(1, "noise");
        var field = new ModeField(basis, [.. Enumerable.Range(0, basis.Count).Select(_ => random.NextGaussianPair())]);
        var rough = Still((x, y) => Math.Exp(3 * Math.Cos(Math.PI * x / 6) * Math.Sin(2 * Math.PI * y / 9)));
        var dynamics = new Dynamics(basis, 0.3) { Trap = TrapOf(rough, Beam(separable)) };
        var expected = new ModeField(basis, LocalTerm(dynamics, field.Amplitudes, 0.7));
        Assert.That(Distance(Apply<double>(), expected), Is.LessThan(1e-8));
        Assert.That(Distance(Apply<float>(), expected), Is.LessThan(2e-6));

        ModeField Apply<T>()
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            using var term = new CubicTerm<T>(dynamics);
            var (packed, result) = (term.NewVector(), field.Copy());
            term.Pack(field.Amplitudes, packed);
            term.ApplyWithPotential(packed, packed, 0.3, 0.7);
            term.Unpack(packed, result.Amplitudes);
            return result;
        }
    }
}
