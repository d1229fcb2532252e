using System.Runtime.InteropServices;

namespace CField.Integrators;

/// <summary>
/// Strang splitting of the stochastic PGPE, of weak order two: half the noise, a step of the damped equation, and the other half.
/// The damped step is fourth-order Runge–Kutta in the interaction picture of ε_k + s, where s takes up most of the mean field.
/// </summary>
internal sealed class GrowthStepper : IStepper
{
    // With ω the fastest frequency, the splitting's bias is (γω·step)²/3 at the cutoff, and less below it.
    private const double LargestDamping = 0.05;

    // Runge–Kutta loses energy at a rate ∝ ω·(ω·step)⁵, which must stay far below γω. This is ω·step for γ = 1.
    private const double LargestPhase = 1.2;

    // The step and s are chosen afresh after this many steps.
    private const int StepsPerStretch = 256;

    private readonly Dynamics dynamics;
    private readonly Func<double, Reservoir> reservoirAt;
    private readonly double gamma;
    private readonly ITaskContext context;
    private readonly CubicTerm<double> cubic;
    private readonly ArraySegment<double> field,
        midpoint,
        sum,
        stage,
        slope,
        halfTurn;
    private readonly Complex[] scratch;

    public GrowthStepper(Dynamics dynamics, Func<double, Reservoir> reservoirAt, double gamma, ITaskContext context)
    {
        (this.dynamics, this.reservoirAt, this.gamma, this.context) = (dynamics, reservoirAt, gamma, context);
        cubic = new(dynamics.Basis);
        (field, midpoint, sum) = (cubic.NewVector(), cubic.NewVector(), cubic.NewVector());
        (stage, slope, halfTurn) = (cubic.NewVector(), cubic.NewVector(), cubic.NewVector());
        scratch = new Complex[dynamics.Basis.Count];
    }

    /// <summary>The step for a field of this density, or for the reservoir's own if that is higher.</summary>
    public static double LongestStep(Dynamics dynamics, Reservoir reservoir, double gamma, double density)
    {
        var basis = dynamics.Basis;
        var kinetic = Math.Pow(basis.Cutoff ?? double.Hypot(basis.Kx[0], basis.Ky[0]), 2) / 2;
        var frequency = kinetic + Math.Max(2 * dynamics.Coupling * density, 2 * Math.Abs(reservoir.ChemicalPotential));
        return Math.Min(LargestDamping / gamma, LargestPhase * Math.Pow(gamma, 0.2)) / frequency;
    }

    public void Advance(ChainState state, double duration, Random random)
    {
        var (modes, start) = (state.Field!, state.Time);
        for (var left = duration; left > 0; )
        {
            var density = modes.Norm() / dynamics.Basis.Box.Area;
            var time = start + duration - left;
            var reservoir = reservoirAt(time);
            var steps = Math.Ceiling(left / LongestStep(dynamics, reservoir, gamma, density));
            var taken = (int)Math.Min(steps, StepsPerStretch);
            Stretch(
                modes,
                time,
                left / steps,
                taken,
                2 * dynamics.Coupling * density - reservoir.ChemicalPotential,
                random
            );
            left *= 1 - taken / steps;
            if (!double.IsFinite(modes.Norm()))
            {
                throw new StepFailedException(
                    "the field of spgpe is no longer finite: the reservoir changes too fast, or has no equilibrium"
                );
            }
        }

        state.Time = start + duration;
    }

    public void Dispose() => cubic.Dispose();

    private static Span<Vector<double>> Lanes(ArraySegment<double> packed) =>
        MemoryMarshal.Cast<double, Vector<double>>(packed.AsSpan());

    private static void AddScaled(
        ArraySegment<double> first,
        double factor,
        ArraySegment<double> second,
        ArraySegment<double> result
    )
    {
        Span<Vector<double>> a = Lanes(first),
            b = Lanes(second),
            total = Lanes(result);
        for (var i = 0; i < total.Length; i++)
        {
            total[i] = a[i] + factor * b[i];
        }
    }

    private void Stretch(ModeField modes, double time, double step, int steps, double shift, Random random)
    {
        for (var i = 0; i < scratch.Length; i++)
        {
            scratch[i] = Complex.Exp(-new Complex(gamma, 1) * (dynamics.Basis.Energies[i] + shift) * step / 2);
        }

        cubic.Threads = context.Threads;
        cubic.Pack(scratch, halfTurn);
        cubic.Pack(modes.Amplitudes, field);
        for (var done = 0; done < steps; done++)
        {
            AddNoise(time + done * step, done == 0 ? step / 2 : step, random);
            Damp(step, shift + reservoirAt(time + (done + 0.5) * step).ChemicalPotential);
        }

        AddNoise(time + steps * step, step / 2, random);
        cubic.Unpack(field, modes.Amplitudes);
    }

    private void AddNoise(double time, double span, Random random)
    {
        for (var i = 0; i < scratch.Length; i++)
        {
            scratch[i] = random.NextGaussianPair();
        }

        cubic.Pack(scratch, slope);
        AddScaled(field, Math.Sqrt(gamma * reservoirAt(time).Temperature * span), slope, field);
    }

    private void Damp(double step, double offset)
    {
        Slope(field, offset);
        Turn(slope, slope);
        Turn(field, midpoint);
        AddScaled(midpoint, step / 6, slope, sum);
        for (var inner = 0; inner < 2; inner++)
        {
            AddScaled(midpoint, step / 2, slope, stage);
            Slope(stage, offset);
            AddScaled(sum, step / 3, slope, sum);
        }

        AddScaled(midpoint, step, slope, stage);
        Turn(stage, stage);
        Slope(stage, offset);
        Turn(sum, field);
        AddScaled(field, step / 6, slope, field);
    }

    // slope = −(i + γ)·(g·P{|ψ|²ψ} − offset·ψ).
    private void Slope(ArraySegment<double> at, double offset)
    {
        cubic.Apply(at, slope);
        Span<Vector<double>> c = Lanes(at),
            k = Lanes(slope);
        var (half, coupling) = (c.Length / 2, dynamics.Coupling);
        for (var i = 0; i < half; i++)
        {
            Vector<double> re = coupling * k[i] - offset * c[i],
                im = coupling * k[half + i] - offset * c[half + i];
            (k[i], k[half + i]) = (im - gamma * re, -re - gamma * im);
        }
    }

    // Half a step of the linear part.
    private void Turn(ArraySegment<double> source, ArraySegment<double> result)
    {
        Span<Vector<double>> c = Lanes(source),
            factor = Lanes(halfTurn),
            turned = Lanes(result);
        var half = c.Length / 2;
        for (var i = 0; i < half; i++)
        {
            (turned[i], turned[half + i]) = (
                c[i] * factor[i] - c[half + i] * factor[half + i],
                c[i] * factor[half + i] + c[half + i] * factor[i]
            );
        }
    }
}
