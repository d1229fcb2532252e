using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Strang splitting, on a lattice, of dψ = −(i + γ)·(−∇²/2 + V + g|ψ|² − μ)·ψ·dt + dW with ⟨dW_k*·dW_k⟩ = 2γT·dt:
/// <code>
///   kinetic, h/2:  c_k  → exp(−(i + γ)·ε_k·h/2)·c_k + noise
///   local, h:      ψ(x) → exp(−(i + γ)·(V + g|ψ|² − μ)·h)·ψ(x), with V, g and μ at the middle of the step
///   kinetic, h/2:  as before
/// </code>
/// The kinetic halves of neighbouring steps are joined, so a step takes one pair of transforms. Both parts are done
/// inside the transform's passes. Without damping there is no reservoir: μ and the noise are left out.
/// Further terms join the local part, in <see cref="TermPasses{T}"/>, but a rotation joins the kinetic one, in
/// <see cref="TurningFrame{T}"/>.
/// </summary>
/// <typeparam name="T">double or float.</typeparam>
public sealed unsafe class SplitStep<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The relative error allowed in a moving potential, which is interpolated in time. A split step's is far larger.
    private const double PotentialAccuracy = 1e-6;

    private readonly Dynamics dynamics;
    private readonly double gamma;
    private readonly CubicKernel<T> kernel;
    private readonly KineticFactors<T> opening;
    private readonly KineticFactors<T> between;
    private readonly KineticFactors<T> closing;
    private readonly Codelet quietPass;
    private readonly Codelet? noisyPass;
    private readonly GaussianNoise<T>? noise;
    private readonly WorkerTeam.Job kineticStrips;
    private readonly TurningFrame<T>? frame;
    private KineticFactors<T> factors;
    private bool noisy;
    private double shift;
    private T* packed;

    /// <summary>Plans the steps for a lattice. Damping needs a <see cref="Dynamics.Reservoir"/>.</summary>
    public SplitStep(Dynamics dynamics, double gamma)
    {
        var sites = dynamics.Basis.Sites ?? throw new ArgumentException("The basis is no lattice.", nameof(dynamics));
        (this.dynamics, this.gamma) = (dynamics, gamma);
        Term = new(dynamics, Lanes.Widest<T>(), PotentialAccuracy);
        kernel = Term.Kernel;
        factors = opening = new(dynamics.Basis, kernel.Lanes.Count, gamma, scale: 1);
        between = new(dynamics.Basis, kernel.Lanes.Count, gamma, 1 / kernel.Gain);
        closing = new(dynamics.Basis, kernel.Lanes.Count, gamma, 1 / kernel.Gain);
        quietPass = new KineticPass(kernel.Lanes, Noise: null).Compile();
        if (gamma > 0)
        {
            noise = new(dynamics.Basis.Count);
            noisyPass = new KineticPass(kernel.Lanes, (sites.Columns, noise.PartLength)).Compile();
        }

        kineticStrips = new(kernel.Layout.Strips.Length, KineticStrip);
        frame = kernel.Terms is { Rotates: true } terms ? new(terms.Lattice, gamma, noise) : null;
    }

    /// <summary>Packs and measures fields for these steps, and sets their threads.</summary>
    public CubicTerm<T> Term { get; }

    /// <summary>Takes equal steps, in place.</summary>
    /// <param name="field">A packed vector of <see cref="Term"/>.</param>
    /// <param name="time">The time at the start.</param>
    /// <param name="step">The step h.</param>
    /// <param name="steps">Their number, at least 1.</param>
    /// <param name="random">Seeds the noise.</param>
    public void Advance(Span<T> field, double time, double step, int steps, Random random)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(field.Length, Term.Length, nameof(field));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);

        Prepare(time, step, random);
        if (frame is not null)
        {
            AdvanceInFrame(field, time, step, steps);
            return;
        }

        fixed (T* start = field)
        {
            Open(start, time);
            for (var done = 1; done <= steps; done++)
            {
                Local(time + (done - 0.5) * step, step);
                GoOn(isLast: done == steps, time + done * step);
            }
        }
    }

    /// <summary>Ends the worker threads.</summary>
    public void Dispose() => Term.Dispose();

    internal LocalOperation Operation => gamma > 0 ? LocalOperation.TurnAndDamp : LocalOperation.Turn;

    internal void Prepare(double time, double step, Random random)
    {
        // The bottom of the potential moves to the kinetic part, so that the local phase stays small.
        shift = gamma > 0 ? 0 : Term.PotentialRange(time).Least;
        noise?.Seed(random);
        opening.Set(step / 2, shift);
        between.Set(step, shift);
        closing.Set(step / 2, shift);
    }

    /// <summary>The first kinetic half step, of a packed vector that stays in place until the last.</summary>
    internal void Open(T* field, double time)
    {
        packed = field;
        Kinetic(opening, time);
    }

    /// <summary>The kinetic part after a local one.</summary>
    internal void GoOn(bool isLast, double time) => Kinetic(isLast ? closing : between, time);

    /// <summary>Sets the potential for the local part, and gives its numbers.</summary>
    internal LocalFactors LocalAt(double time, double step)
    {
        var coupling = dynamics.CouplingAt?.Invoke(time) ?? dynamics.Coupling;
        var offset = gamma > 0 ? dynamics.Reservoir!(time).ChemicalPotential : shift;
        kernel.Potential?.SetTime(time);
        return new(-offset * step, coupling * step / kernel.Area, Weight: step, gamma);
    }

    private void AdvanceInFrame(Span<T> field, double time, double step, int steps)
    {
        var terms = kernel.Terms!;
        void TurnColumns(double from, double to)
        {
            var (span, frequency) = ((to - from) * step, terms.RotationAt(time + (from + to) / 2 * step));
            var isNoisy = DrawNoise(time + (from + to) / 2 * step, span);
            frame!.TurnColumns(span, isHalf: to - from < 1, frequency, shift, isNoisy);
        }

        Term.GoIn(field);
        terms.ForBands(terms.RowsIn);
        TurnColumns(0, 0.5);
        for (var done = 1; done <= steps; done++)
        {
            frame!.SetRows(step, terms.RotationAt(time + (done - 0.5) * step));
            Local(time + (done - 0.5) * step, step);
            TurnColumns(done - 0.5, Math.Min(done + 0.5, steps));
        }

        terms.ForBands(terms.RowsOut);
        Term.ComeOut(field, 1 / kernel.Gain);
    }

    // Whether there is any.
    private bool DrawNoise(double time, double span)
    {
        var temperature = gamma > 0 ? dynamics.Reservoir!(time).Temperature : 0;
        if (temperature > 0)
        {
            noise!.Fill(Math.Sqrt(gamma * temperature * span));
        }

        return temperature > 0;
    }

    private void Kinetic(KineticFactors<T> next, double time)
    {
        (factors, noisy) = (next, DrawNoise(time, next.Span));
        kernel.Run(kineticStrips);
    }

    private void Local(double time, double step)
    {
        var (local, operation) = (LocalAt(time, step), Operation);
        if (kernel.Terms is not { } terms)
        {
            kernel.AtPoints(operation, local);
        }
        else if (frame is null)
        {
            terms.Turn(operation, local, time, enter: terms.RowsIn, leave: terms.RowsOut);
        }
        else
        {
            terms.Turn(operation, local, time, enter: frame.TurnRows, leave: frame.TurnRows);
        }
    }

    private void KineticStrip(int index, int worker)
    {
        if (factors == between && !noisy && kernel is FusedKernel<T> fused)
        {
            fused.TurnStrip(index, worker, factors);
            return;
        }

        var strip = kernel.Layout.Strips[index];
        if (factors == opening)
        {
            Term.ToLine(packed, index, worker);
        }
        else
        {
            kernel.StripOut(index, worker);
        }

        var pass = noisy ? noisyPass! : quietPass;
        var ownNoise = noise?.At(index * kernel.Lanes.Count) ?? 0;
        pass(strip.Rows, kernel.Line(strip, worker), ownNoise, factors.Rows, factors.Columns(index));
        if (factors == closing)
        {
            Term.FromLine(packed, index, worker, T.One);
        }
        else
        {
            kernel.StripIn(index, worker);
        }
    }
}
