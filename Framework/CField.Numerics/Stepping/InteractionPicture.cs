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
    {
        kernel = CubicKernel<T>.For(basis, Lanes.Widest<T>());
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
        phases.Set(step, coupling * density, coupling * kernel.Scale);
        kernel.Run(startStrips);
        for (stage = 0; stage < stages.Length; stage++)
        {
            kernel.Cube(density);
            kernel.Run(stageStrips);
        }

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

    /// <summary>Takes back the last step.</summary>
    public void Undo() => current = Start;

    /// <summary>Ends the worker threads.</summary>
    public void Dispose() => kernel.Dispose();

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
