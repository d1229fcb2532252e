using CField.Integrators;
using static CField.Tests.Conservative.TestPotentials;
using static CField.Tests.Conservative.Trajectories;

namespace CField.Tests.Conservative;

/// <summary>Real time on a lattice.</summary>
[Category("Kernel")]
internal sealed class LatticeMotionTests
{
    private static readonly ModeField Start = Small()
        .ToGrid(24, 16)
        .ToModes(ModeBasis.Lattice(Small().Basis.Box, 24, 16));

    [Test]
    public void A_plane_wave_at_the_edge_of_the_zone_turns_at_its_exact_rate([Values("pgpe", "split-step")] string name)
    {
        var wave = new ModeField(Start.Basis, new Complex[Start.Basis.Count]);
        var mode = wave.Basis.IndexOf(-12, 3);
        wave.Amplitudes[mode] = Math.Sqrt(20 * wave.Basis.Box.Area);
        var energy = (Math.Pow(Math.PI / 0.5, 2) + Math.Pow(2 * Math.PI * 3 / 9, 2)) / 2 + 0.15 * 20;
        var turned = Run(name == "pgpe" ? Integrator(name) : Split(), wave, 0.15, 1).Field.Amplitudes[mode];
        Assert.That(
            (turned / wave.Amplitudes[mode] - Complex.FromPolarCoordinates(1, -energy)).Magnitude,
            Is.LessThan(1e-11)
        );
    }

    [Test]
    public void Split_steps_keep_the_atoms_and_report_the_change_of_energy([Values] bool inSingle)
    {
        var state = Run(Split(inSingle ? Precision.Single : Precision.Double), Start, 0.15, 100);
        var change = state.Field.Energy(0.15) / Start.Energy(0.15) - 1;
        Assert.That(state.Field.Norm() / Start.Norm(), Is.EqualTo(1).Within(inSingle ? 1e-6 : 1e-11));
        Assert.That(Math.Abs(change), Is.InRange(1e-7, 2e-3));
        Assert.That(state.Diagnostics["drift_E"], Is.EqualTo(change).Within(inSingle ? 1e-3 : 1e-11));
    }

    [Test]
    public void Split_steps_refuse_the_projected_model() =>
        Assert.That(
            () => Split().Start(new(Small().Basis, 0.15)),
            Throws.TypeOf<InputException>().With.Message.Contains("lattice")
        );

    [Test]
    public void The_steps_follow_the_gas_and_not_the_mass_of_the_atom()
    {
        var rubidium = new Dynamics(Start.Basis, 0.15) { TrajectoryMatters = true };
        Assert.That(
            After(Integrator("pgpe"), rubidium with { Units = new(7) }, 1),
            Is.EqualTo(After(Integrator("pgpe"), rubidium, 1))
        );
    }

    [Test]
    public void Threads_change_no_bit([Values("split-step", "spgpe", "hmc")] string name)
    {
        var basis = ModeBasis.Lattice(Start.Basis.Box, 240, 240);
        var trap = TrapOf(name == "hmc" ? [Harmonic(0.5)] : [Beam(separable: true), Beam(separable: false)]);
        var dynamics = new Dynamics(basis, 0.15) { Trap = trap, Reservoir = _ => new(30, 5) };
        Complex[] With(int threads)
        {
            var context = new TestTaskContext(Threads: threads);
            IIntegrator integrator = name switch
            {
                "hmc" => new HybridMonteCarlo(new(), context),
                "spgpe" => new StochasticPgpe(new(), context),
                _ => new SplitStepIntegrator(new(), context),
            };
            return After(integrator, dynamics, name == "hmc" ? 1 : 0.001);
        }

        Assert.That(With(2).SequenceEqual(With(1)));
    }

    private static SplitStepIntegrator Split(Precision precision = Precision.Double) =>
        new(new() { Precision = precision }, new TestTaskContext());

    private static Complex[] After(IIntegrator integrator, Dynamics dynamics, double duration)
    {
        var state = new ChainState { Field = Start.ToGrid(24, 16).ToModes(dynamics.Basis) };
        using var stepper = integrator.Start(dynamics);
        stepper.Advance(state, duration, new RandomStream(1, "test"));
        return state.Field.Amplitudes;
    }
}
