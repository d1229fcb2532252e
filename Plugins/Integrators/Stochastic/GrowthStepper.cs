using System.Runtime.InteropServices;

namespace CField.Integrators;

/// <summary>
/// The stochastic equation in the projected model, by Strang splitting of weak order two:
/// <code>
///   noise, h/2:  c_k → c_k + ΔW_k
///   damped, h:   dc_k/dt = −(i + γ)·[(ε_k + s)·c_k + P{(V + g|ψ|² − μ_C − s)ψ}_k]
///   noise, h/2:  as before
/// </code>
/// The damped step is classic Runge–Kutta in the interaction picture of ε_k + s. The shift s takes up most of the
/// mean field.
/// </summary>
internal sealed class GrowthStepper : IStepper
{
    // With ω the fastest frequency, the splitting's bias is (γω·h)²/3 at the cutoff, and less below it.
    private const double LargestDamping = 0.05;

    // Runge–Kutta loses energy at a rate ∝ ω·(ω·h)⁵, which must stay far below γω. This is ω·h for γ = 1.
    private const double LargestPhase = 1.2;

    // The step and s are chosen afresh after this many steps, and sooner if V or g changes.
    private const int StepsPerChoice = 256;
    private const int DrivenStepsPerChoice = 32;

    private readonly Dynamics dynamics;
    private readonly Func<double, Reservoir> reservoirAt;
    private readonly double gamma;
    private readonly ITaskContext context;
    private readonly CubicTerm<double> cubic;
    private readonly FieldMeter<double>? meter;
    private readonly ArraySegment<double> field;
    private readonly ArraySegment<double> midpoint;
    private readonly ArraySegment<double> sum;
    private readonly ArraySegment<double> stage;
    private readonly ArraySegment<double> slope;
    private readonly ArraySegment<double> halfTurn;
    private readonly Complex[] scratch;

    public GrowthStepper(Dynamics dynamics, Func<double, Reservoir> reservoirAt, double gamma, ITaskContext context)
    {
        (this.dynamics, this.reservoirAt, this.gamma, this.context) = (dynamics, reservoirAt, gamma, context);
        cubic = new(dynamics);
        meter = dynamics.Trap is null ? null : new(dynamics, cubic);
        (field, midpoint, sum) = (cubic.NewVector(), cubic.NewVector(), cubic.NewVector());
        (stage, slope, halfTurn) = (cubic.NewVector(), cubic.NewVector(), cubic.NewVector());
        scratch = new Complex[dynamics.Basis.Count];
    }

    /// <summary>ω·h.</summary>
    public static double PhaseStep(double gamma) =>
        Math.Min(LargestDamping / gamma, LargestPhase * Math.Pow(gamma, 0.2));

    /// <summary>ω for a field of this density, or for the reservoir's own if that is higher.</summary>
    public static double FastestFrequency(
        Dynamics dynamics,
        Reservoir reservoir,
        double density,
        (double Least, double Greatest) potential
    )
    {
        var basis = dynamics.Basis;
        var kinetic = Math.Pow(basis.Cutoff ?? double.Hypot(basis.Kx[0], basis.Ky[0]), 2) / 2;
        var meanField = Math.Max(dynamics.Coupling * density, Math.Abs(reservoir.ChemicalPotential - potential.Least));
        return kinetic + 2 * meanField + potential.Width();
    }

    public void Advance(ChainState state, double duration, Random random)
    {
        var (modes, start) = (state.Field!, state.Time);
        for (var left = duration; left > 0;)
        {
            var time = start + duration - left;
            var (longest, shift) = ChooseStep(modes, time, left);
            var steps = Math.Ceiling(left / longest);
            var taken = (int)Math.Min(steps, dynamics.IsDriven() ? DrivenStepsPerChoice : StepsPerChoice);
            context.Cancellation.ThrowIfCancellationRequested();
            TakeSteps(modes, time, left / steps, taken, shift, random);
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

    // result = first + factor·second.
    private static void AddScaled(
        ArraySegment<double> first,
        double factor,
        ArraySegment<double> second,
        ArraySegment<double> result
    )
    {
        var a = Lanes(first);
        var b = Lanes(second);
        var total = Lanes(result);
        for (var i = 0; i < total.Length; i++)
        {
            total[i] = a[i] + factor * b[i];
        }
    }

    private (double Longest, double Shift) ChooseStep(ModeField modes, double time, double left)
    {
        var mu = reservoirAt(time).ChemicalPotential;
        var density = modes.Norm() / dynamics.Basis.Box.Area;
        var meanField = 2 * CouplingAt(time) * density;
        if (meter is not null)
        {
            // In a trap the mean over the box says little. For a thermal field the seen density is twice the mean.
            cubic.Pack(modes.Amplitudes, field);
            var measured = meter.Measure(field, time).Finite();
            density = measured.SeenDensity;
            meanField = measured.Coupling * density + measured.SeenPotential;
        }

        var longest = LongestAt(time);
        if (dynamics.IsDriven())
        {
            longest = Math.Min(longest, LongestAt(time + Math.Min(left, DrivenStepsPerChoice * longest)));
        }

        return (longest, meanField - mu);

        double LongestAt(double when) =>
            PhaseStep(gamma) / FastestFrequency(dynamics, reservoirAt(when), density, cubic.PotentialRange(when));
    }

    private double CouplingAt(double time) => dynamics.CouplingAt?.Invoke(time) ?? dynamics.Coupling;

    private void TakeSteps(ModeField modes, double time, double step, int steps, double shift, Random random)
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
            // The noise of neighbouring half steps is drawn at once.
            AddNoise(time + done * step, done == 0 ? step / 2 : step, random);
            Damp(time + done * step, step, shift + reservoirAt(time + (done + 0.5) * step).ChemicalPotential);
        }

        AddNoise(time + steps * step, step / 2, random);
        cubic.Unpack(field, modes.Amplitudes);
    }

    private void AddNoise(double time, double span, Random random)
    {
        // A uniform gas draws its numbers even at T = 0, so that stored runs keep their streams.
        var temperature = reservoirAt(time).Temperature;
        if (temperature == 0 && !dynamics.IsUniformAndProjected())
        {
            return;
        }

        for (var i = 0; i < scratch.Length; i++)
        {
            scratch[i] = random.NextGaussianPair();
        }

        cubic.Pack(scratch, slope);
        AddScaled(field, Math.Sqrt(gamma * temperature * span), slope, field);
    }

    // The picture is that of the middle of the step, so only the first and last stages need turning.
    private void Damp(double time, double step, double offset)
    {
        // First stage, at the start.
        Slope(field, time, offset);
        Turn(slope, slope);
        Turn(field, midpoint);
        AddScaled(midpoint, step / 6, slope, sum);

        // Second and third stages, half way.
        for (var inner = 0; inner < 2; inner++)
        {
            AddScaled(midpoint, step / 2, slope, stage);
            Slope(stage, time + step / 2, offset);
            AddScaled(sum, step / 3, slope, sum);
        }

        // Fourth stage, at the end.
        AddScaled(midpoint, step, slope, stage);
        Turn(stage, stage);
        Slope(stage, time + step, offset);
        Turn(sum, field);
        AddScaled(field, step / 6, slope, field);
    }

    // slope = −(i + γ)·(P{(V + g|ψ|²)ψ} − offset·ψ).
    private void Slope(ArraySegment<double> at, double time, double offset)
    {
        double factor = 1;
        if (dynamics.Trap is null)
        {
            cubic.Apply(at, slope);
            factor = CouplingAt(time);
        }
        else
        {
            cubic.ApplyWithPotential(at, slope, CouplingAt(time), time);
        }

        var c = Lanes(at);
        var k = Lanes(slope);
        var half = c.Length / 2;
        for (var i = 0; i < half; i++)
        {
            var real = factor * k[i] - offset * c[i];
            var imaginary = factor * k[half + i] - offset * c[half + i];
            k[i] = imaginary - gamma * real;
            k[half + i] = -real - gamma * imaginary;
        }
    }

    // Half a step of the linear part.
    private void Turn(ArraySegment<double> source, ArraySegment<double> result)
    {
        var c = Lanes(source);
        var factor = Lanes(halfTurn);
        var turned = Lanes(result);
        var half = c.Length / 2;
        for (var i = 0; i < half; i++)
        {
            var (real, imaginary) = (c[i], c[half + i]);
            turned[i] = real * factor[i] - imaginary * factor[half + i];
            turned[half + i] = real * factor[half + i] + imaginary * factor[i];
        }
    }
}
