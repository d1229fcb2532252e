using CField.Integrators;

namespace CField.Benchmarks;

/// <summary>The default integrator, advanced 8 ms at a time as a simulation does.</summary>
internal sealed class Trajectory : IDisposable
{
    private const double Milliseconds = 8;

    private readonly IStepper stepper;
    private readonly ChainState state;
    private readonly Random random = new RandomStream(1, "benchmark");
    private readonly int threads;

    public Trajectory(ModeField start, int threads = 1, bool allInDouble = false)
    {
        // A trajectory that matters is all in double precision, and from 15 ms on it takes the same steps.
        var dynamics = new Dynamics(start.Basis, Reference.Coupling) { TrajectoryMatters = allInDouble };
        stepper = new Pgpe(new(), new BenchmarkContext(threads)).Start(dynamics);
        state = new() { Field = start.Copy(), Time = 100 / Units.Rubidium87.Millisecond };
        this.threads = threads;
    }

    /// <summary>The relative error of the default integrator after 2.5 ms, against a far tighter tolerance.</summary>
    public static double Error(ModeField start)
    {
        ModeField After(PgpeOptions options)
        {
            var state = new ChainState { Field = start.Copy() };
            using var stepper = new Pgpe(options, new BenchmarkContext()).Start(new(start.Basis, Reference.Coupling));
            stepper.Advance(state, 2.5 / Units.Rubidium87.Millisecond, new RandomStream(1, "benchmark"));
            return state.Field;
        }

        return ThermalFields.Distance(After(new()).Amplitudes, After(new() { Tolerance = 1e-9 }).Amplitudes);
    }

    /// <summary>Seconds for a simulated second: of the processor on one thread, and of the clock on more.</summary>
    public double Measure()
    {
        var calls = Math.Max(50_000 / state.Field.Basis.Count, 1);
        void Advance() => stepper.Advance(state, Milliseconds / Units.Rubidium87.Millisecond, random);
        var seconds = threads == 1 ? SideBySide.ProcessorSeconds(Advance, calls) : SideBySide.Seconds(Advance, calls);
        return seconds * 1000 / Milliseconds;
    }

    public void Dispose() => stepper.Dispose();
}
