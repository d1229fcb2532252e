using System.Numerics;
using System.Runtime.InteropServices;

namespace CField.Numerics;

/// <summary>
/// Runge–Kutta steps of i dc_k/dt = (ε_k + shift)·c_k + P{(V + g|ψ|² − shift)ψ}_k, with the linear part taken exactly.
/// The shift is the caller's choice. Each stage's arithmetic is done on a strip of modes between its two transforms,
/// while it is in cache. Stepping allocates nothing unless the potential moves.
/// </summary>
/// <typeparam name="T">double or float.</typeparam>
public sealed class InteractionPicture<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The vectors that hold the field before and after a step.
    private const int Start = 0;
    private const int Result = 1;

    private readonly Dynamics dynamics;
    private readonly double[] nodes;
    private readonly CubicKernel<T> kernel;
    private readonly StagePhases<T> phases;
    private readonly DoubleState? doubleState;
    private readonly AlignedBuffer<T> vectors;
    private readonly Codelet[] starts;
    private readonly Codelet[] stages;
    private readonly WorkerTeam.Job startStrips;
    private readonly WorkerTeam.Job stageStrips;
    private readonly int[] placeOfMode;
    private readonly int width;
    private readonly int vectorLength;
    private int current;
    private int stage;

    /// <summary>Plans the steps of one scheme for a uniform gas.</summary>
    public InteractionPicture(ModeBasis basis, ButcherTableau tableau)
        : this(new(basis, 0), tableau, accuracy: 0, fieldInDouble: false) { }

    /// <summary>Plans the steps of one scheme for a problem, whose trap and g <see cref="StepFrom"/> applies.</summary>
    /// <param name="dynamics">The problem.</param>
    /// <param name="tableau">The scheme.</param>
    /// <param name="accuracy">The relative error allowed in a moving potential, which is interpolated in time.</param>
    /// <param name="fieldInDouble">
    /// Whether the field stays in double precision from step to step, when the stages are in single.
    /// </param>
    public InteractionPicture(Dynamics dynamics, ButcherTableau tableau, double accuracy, bool fieldInDouble)
    {
        this.dynamics = dynamics;
        kernel = CubicKernel<T>.For(dynamics, Lanes.Widest<T>(), accuracy);
        var (lanes, layout) = (kernel.Lanes, kernel.Layout);
        var pitch = layout.Rows | 1;
        (width, vectorLength) = (lanes.Count, 2 * lanes.Count * pitch);
        vectors = new(checked((tableau.Storage().Append(Result).Max() + 1) * vectorLength));
        placeOfMode = Array.ConvertAll(layout.SlotOfMode, slot => 2 * slot - slot % width);
        nodes = [.. Enumerable.Range(0, tableau.Weights.Length).Select(tableau.Node)];
        phases = new(dynamics.Basis, tableau, width, layout.Strips.Length);
        var mixed = fieldInDouble && typeof(T) == typeof(float);
        doubleState = mixed ? new(dynamics.Basis, layout, width) : null;
        starts = [new StartPass(lanes, Start, pitch).Compile(), new StartPass(lanes, Result, pitch).Compile()];
        stages = [.. nodes.Select((_, index) => new StagePass(lanes, tableau, index, pitch, mixed).Compile())];
        startStrips = new(layout.Strips.Length, StartStrip);
        stageStrips = new(layout.Strips.Length, StageStrip);
    }

    /// <summary>The most threads to use. It may change between steps, and results do not depend on it.</summary>
    public int Threads
    {
        get => kernel.Threads;
        set => kernel.Threads = value;
    }

    /// <summary>Sets the field, from amplitudes in the order of the basis.</summary>
    public void Load(ReadOnlySpan<Complex> amplitudes)
    {
        current = Start;
        Scatter(amplitudes, vectors.Span[..vectorLength]);
        if (doubleState is not null)
        {
            Scatter<double>(amplitudes, doubleState.Now);
        }
    }

    /// <summary>Reads the field.</summary>
    public void Store(Span<Complex> amplitudes)
    {
        if (doubleState is null)
        {
            Gather<T>(vectors.Span[(current * vectorLength)..], amplitudes);
        }
        else
        {
            Gather<double>(doubleState.Now, amplitudes);
        }
    }

    /// <summary>
    /// Takes one step of a uniform gas with the shift g·density, and gives √Σ|δc_k|² for the tableau's error. It is not
    /// finite if the step overflowed.
    /// </summary>
    public double Step(double step, double coupling, double density)
    {
        Begin(step, coupling * density, coupling * (1 / (kernel.Area * kernel.Gain)));
        for (stage = 0; stage < stages.Length; stage++)
        {
            kernel.AtPoints(LocalOperation.Cube, new(Offset: -density * kernel.Area));
            kernel.Run(stageStrips);
        }

        return Finish();
    }

    /// <summary>The same for the problem that was planned, with V and g at each stage's own time.</summary>
    public double StepFrom(double time, double step, double shift)
    {
        Begin(step, shift, 1 / kernel.Gain);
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

    /// <summary>Takes back the last step.</summary>
    public void Undo()
    {
        if (current == Result)
        {
            doubleState?.Swap();
        }

        current = Start;
    }

    /// <summary>Ends the worker threads.</summary>
    public void Dispose() => kernel.Dispose();

    private void Scatter<TNumber>(ReadOnlySpan<Complex> amplitudes, Span<TNumber> packed)
        where TNumber : INumberBase<TNumber>
    {
        packed.Clear();
        for (var i = 0; i < placeOfMode.Length; i++)
        {
            packed[placeOfMode[i]] = TNumber.CreateTruncating(amplitudes[i].Real);
            packed[placeOfMode[i] + width] = TNumber.CreateTruncating(amplitudes[i].Imaginary);
        }
    }

    private void Gather<TNumber>(ReadOnlySpan<TNumber> packed, Span<Complex> amplitudes)
        where TNumber : INumberBase<TNumber>
    {
        for (var i = 0; i < placeOfMode.Length; i++)
        {
            var real = double.CreateTruncating(packed[placeOfMode[i]]);
            amplitudes[i] = new(real, double.CreateTruncating(packed[placeOfMode[i] + width]));
        }
    }

    private void Begin(double step, double shift, double strength)
    {
        phases.Set(step, shift, strength);
        doubleState?.SetTurn(step, shift);
        kernel.Run(startStrips);
    }

    private double Finish()
    {
        current = Result;
        doubleState?.Swap();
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
        var pass = stages[stage];
        var (ofRows, ofColumns) = (phases.Rows(stage, strip.FirstRow), phases.Columns(stage, index));
        kernel.StripOut(index, worker);
        pass(strip.Rows, kernel.Line(strip, worker), Vectors(strip), ofRows, ofColumns);
        if (stage + 1 < stages.Length)
        {
            kernel.StripIn(index, worker);
        }
        else
        {
            var change = vectors.Span[(Result * vectorLength + 2 * width * strip.Start)..];
            doubleState?.Finish(index, MemoryMarshal.Cast<T, float>(change));
        }
    }
}
