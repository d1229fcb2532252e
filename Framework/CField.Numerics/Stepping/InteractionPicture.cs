using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Runge–Kutta steps of i dc_k/dt = (ε_k + g·n)·c_k + g·P{(|ψ|² − n)ψ}_k, with the linear part taken exactly. The density n is the
/// caller's choice.
/// Each stage's arithmetic is done on a strip of modes between its two transforms, while it is in cache. Stepping allocates nothing.
/// </summary>
/// <typeparam name="T">double or float.</typeparam>
public sealed class InteractionPicture<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Start = 0,
        Result = 1;

    private readonly Dynamics dynamics;
    private readonly double[] nodes;
    private readonly CubicKernel<T> kernel;
    private readonly StagePhases<T> phases;
    private readonly AlignedBuffer<T> vectors;
    private readonly Codelet[] starts,
        stages;
    private readonly WorkerTeam.Job startStrips,
        stageStrips;
    private readonly int[] placeOfMode;
    private readonly int width,
        vectorLength;
    private int current,
        stage;

    /// <summary>Plans the steps of one scheme on one basis.</summary>
    public InteractionPicture(ModeBasis basis, ButcherTableau tableau)
        : this(new(basis, 0), tableau, accuracy: 0) { }

    /// <summary>Plans the steps of one scheme for a problem, whose trap and g <see cref="StepFrom"/> applies.</summary>
    /// <param name="dynamics">The problem.</param>
    /// <param name="tableau">The scheme.</param>
    /// <param name="accuracy">The relative error allowed in a moving potential, which is interpolated in time.</param>
    public InteractionPicture(Dynamics dynamics, ButcherTableau tableau, double accuracy)
    {
        var basis = dynamics.Basis;
        this.dynamics = dynamics;
        nodes = [.. Enumerable.Range(0, tableau.Weights.Length).Select(tableau.Node)];
        kernel = CubicKernel<T>.For(dynamics, Lanes.Widest<T>(), accuracy);
        var lanes = kernel.Lanes;
        var layout = kernel.Layout;
        var pitch = layout.Rows | 1;
        (width, vectorLength) = (lanes.Count, 2 * lanes.Count * pitch);
        vectors = new(checked((tableau.Storage().Append(Result).Max() + 1) * vectorLength));
        placeOfMode = Array.ConvertAll(layout.SlotOfMode, slot => 2 * slot - slot % width);
        phases = new(basis, tableau, width, layout.Strips.Length);
        starts = [new StartPass(lanes, Start, pitch).Compile(), new StartPass(lanes, Result, pitch).Compile()];
        stages = [.. tableau.Weights.Select((_, index) => new StagePass(lanes, tableau, index, pitch).Compile())];
        (startStrips, stageStrips) = (new(layout.Strips.Length, StartStrip), new(layout.Strips.Length, StageStrip));
    }

    /// <summary>The most threads that a step may use. It may change between steps, and results do not depend on it.</summary>
    public int Threads
    {
        get => kernel.Threads;
        set => kernel.Threads = value;
    }

    /// <summary>Sets the field, from amplitudes in the order of the basis.</summary>
    public void Load(ReadOnlySpan<Complex> amplitudes)
    {
        current = Start;
        var packed = vectors.Span[..vectorLength];
        packed.Clear();
        for (var i = 0; i < placeOfMode.Length; i++)
        {
            packed[placeOfMode[i]] = T.CreateTruncating(amplitudes[i].Real);
            packed[placeOfMode[i] + width] = T.CreateTruncating(amplitudes[i].Imaginary);
        }
    }

    /// <summary>Reads the field.</summary>
    public void Store(Span<Complex> amplitudes)
    {
        var packed = vectors.Span[(current * vectorLength)..];
        for (var i = 0; i < placeOfMode.Length; i++)
        {
            amplitudes[i] = new(
                double.CreateTruncating(packed[placeOfMode[i]]),
                double.CreateTruncating(packed[placeOfMode[i] + width])
            );
        }
    }

    /// <summary>Takes one step, and gives √Σ|δc_k|² for the tableau's error. It is not finite if the step overflowed.</summary>
    public double Step(double step, double coupling, double density)
    {
        phases.Set(step, coupling * density, coupling * (1 / (kernel.Area * kernel.Gain)));
        kernel.Run(startStrips);
        for (stage = 0; stage < stages.Length; stage++)
        {
            kernel.AtPoints(LocalOperation.Cube, new(Offset: -density * kernel.Area));
            kernel.Run(stageStrips);
        }

        return Finish();
    }

    /// <summary>
    /// The same for i dc_k/dt = (ε_k + shift)·c_k + P{(V + g|ψ|² − shift)ψ}_k, with V and g at each stage's own time.
    /// </summary>
    public double StepFrom(double time, double step, double shift)
    {
        phases.Set(step, shift, 1 / kernel.Gain);
        kernel.Run(startStrips);
        for (stage = 0; stage < stages.Length; stage++)
        {
            var now = time + nodes[stage] * step;
            var coupling = dynamics.CouplingAt?.Invoke(now) ?? dynamics.Coupling;
            kernel.Potential?.SetTime(now);
            kernel.AtPoints(LocalOperation.Multiply, new(Offset: -shift, Strength: coupling / kernel.Area, Weight: 1));
            kernel.Run(stageStrips);
        }

        return Finish();
    }

    /// <summary>The least and the greatest V at a time. Both are zero without a trap.</summary>
    public (double Least, double Greatest) PotentialRange(double time)
    {
        kernel.Potential?.SetTime(time);
        return kernel.Potential?.Range() ?? (0, 0);
    }

    /// <summary>Takes back the last step.</summary>
    public void Undo() => current = Start;

    /// <summary>Ends the worker threads.</summary>
    public void Dispose() => kernel.Dispose();

    private double Finish()
    {
        current = Result;
        double squares = 0;
        for (var strip = 0; strip < kernel.Layout.Strips.Length; strip++)
        {
            var sums = phases.Sums(strip);
            foreach (var sum in sums)
            {
                squares += double.CreateTruncating(sum);
            }

            sums.Clear();
        }

        return Math.Sqrt(squares);
    }

    private nint Vectors(Strip strip) => vectors.At(2 * width * strip.Start);

    private void StartStrip(int index, int worker)
    {
        var strip = kernel.Layout.Strips[index];
        starts[current](strip.Rows, kernel.Line(strip, worker), Vectors(strip));
        kernel.StripIn(index, worker);
    }

    private void StageStrip(int index, int worker)
    {
        var strip = kernel.Layout.Strips[index];
        kernel.StripOut(index, worker);
        stages[stage]
            (
                strip.Rows,
                kernel.Line(strip, worker),
                Vectors(strip),
                phases.Rows(stage, strip.FirstRow),
                phases.Columns(stage, index)
            );
        if (stage + 1 < stages.Length)
        {
            kernel.StripIn(index, worker);
        }
    }
}
