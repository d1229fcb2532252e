using CField.Integrators;

namespace CField.Benchmarks;

/// <summary>The default integrator, advanced 8 ms at a time as a simulation does.</summary>
internal sealed class Trajectory(ModeField start, Precision precision = Precision.Double, int threads = 1) : IDisposable
{
    private const double Milliseconds = 8;

    private readonly IStepper stepper = new Pgpe(new() { Precision = precision }, new BenchmarkContext(threads)).Start(
        new(start.Basis, Reference.Coupling)
    );
    private readonly ChainState state = new() { Field = start.Copy() };
    private readonly Random random = new RandomStream(1, "benchmark");

    /// <summary>Wall seconds for a simulated second, from about a quarter of a second's work.</summary>
    public double Measure()
    {
        var calls = Math.Max(50_000 / start.Basis.Count, 1);
        return SideBySide.Seconds(
                () => stepper.Advance(state, Milliseconds / Units.Rubidium87.Millisecond, random),
                calls
            )
            * 1000
            / Milliseconds;
    }

    public void Dispose() => stepper.Dispose();
}
