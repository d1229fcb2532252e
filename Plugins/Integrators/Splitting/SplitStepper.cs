using System.Runtime.InteropServices;

namespace CField.Integrators;

/// <summary>
/// Chooses the split steps on a lattice, with or without a reservoir: h = phaseStep/ω, where
/// ω = ε_max + 2·max(|g|·n, |μ − V_min|) + V_max − V_min and n is the density that an atom sees. Further terms add
/// their own fastest frequency. With a reservoir h is also kept short enough for the equilibrium to be right.
/// </summary>
internal sealed class SplitStepper<T> : IStepper
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string FrequencyKey = "split-step.frequency";

    // The gas is measured again after this many steps, and sooner if V or g changes.
    private const int StepsPerMeasurement = 256;
    private const int DrivenStepsPerMeasurement = 96;

    // A gas that attracts itself could collapse and bounce back between two measurements.
    private const int AttractedStepsPerMeasurement = 24;

    // Equal steps conserve an energy close to E_C, and each change of step moves that. So the step stays as it is
    // while ω stays within these factors of the one for which it was chosen.
    private const double LeastRatio = 0.8;
    private const double GreatestRatio = 1.1;

    // Splitting shifts the equilibrium as if μ were lower by about 0.15·(g·T)²·ε_max·h². This limit on g·T·ε_max·h²
    // keeps that below 0.005·g·T, where g·T is the width of the critical region.
    private const double GreatestThermalBias = 0.03;

    private const double MostSteps = 1e10;

    private readonly Dynamics dynamics;
    private readonly double phaseStep;
    private readonly bool damped;
    private readonly ITaskContext context;
    private readonly SplitStep<T> splitting;
    private readonly FieldMeter<T> meter;
    private readonly ArraySegment<T> packed;
    private readonly double greatestEnergy;

    // How the last call ended. A call that goes on from there need not pack and measure the field again.
    private readonly Complex[] lastAmplitudes;
    private (double Time, Invariants Measured) last = (double.NaN, default);

    public SplitStepper(Dynamics dynamics, double phaseStep, double gamma, ITaskContext context)
    {
        (this.dynamics, this.phaseStep, this.context) = (dynamics, phaseStep, context);
        damped = gamma > 0;
        splitting = new(dynamics, gamma);
        meter = new(dynamics, splitting.Term);
        packed = splitting.Term.NewVector();
        greatestEnergy = dynamics.Basis.GreatestEnergy();
        lastAmplitudes = new Complex[dynamics.Basis.Count];
    }

    public void Advance(ChainState state, double duration, Random random)
    {
        var amplitudes = state.FieldToAdvance(duration).Amplitudes;
        var before = Load(amplitudes, state.Time);
        var end = state.Time + duration;
        var now = before;
        for (var left = duration; left > 0; )
        {
            context.Cancellation.ThrowIfCancellationRequested();
            splitting.Term.Threads = context.Threads;
            var mostSteps =
                Collapse.Threatens(dynamics, now.Terms) ? AttractedStepsPerMeasurement
                : dynamics.IsDriven() ? DrivenStepsPerMeasurement
                : StepsPerMeasurement;
            var frequency = Steadied(state, Frequency(now, end - left, left, mostSteps));
            var steps = StepsFor(left, frequency);
            var taken = (int)Math.Min(steps, mostSteps);
            splitting.Advance(packed, end - left, left / steps, taken, random);
            left *= 1 - taken / steps;
            now = meter.Measure(packed, end - left).Finite();
            Collapse.Refuse(dynamics, now.Terms, now.Norm, end - left);
        }

        if (!damped && !dynamics.Terms.Break(Symmetries.AtomNumber))
        {
            now = Report(state, before, now, end);
        }

        splitting.Term.Unpack(packed, amplitudes);
        amplitudes.CopyTo(lastAmplitudes, 0);
        last = (end, now);
        state.Time = end;
    }

    public void Dispose() => splitting.Dispose();

    private static double Steadied(ChainState state, double frequency)
    {
        if (frequency / state[FrequencyKey] is not (>= LeastRatio and <= GreatestRatio))
        {
            state[FrequencyKey] = frequency;
        }

        return state[FrequencyKey]!.Value;
    }

    private Invariants Load(Complex[] amplitudes, double time)
    {
        var (lastTime, measured) = last;
        last = (double.NaN, default);
        if (
            time == lastTime
            && MemoryMarshal.AsBytes<Complex>(amplitudes).SequenceEqual(MemoryMarshal.AsBytes<Complex>(lastAmplitudes))
        )
        {
            return measured;
        }

        splitting.Term.Pack(amplitudes, packed);
        return meter.Measure(packed, time).Finite();
    }

    // ω now, or at the end of the steps that are about to be taken if it is higher there.
    private double Frequency(Invariants field, double time, double left, int mostSteps)
    {
        var now = FrequencyAt(field, time);
        var changes = damped || dynamics.IsDriven();
        return changes ? Math.Max(now, FrequencyAt(field, time + Math.Min(left, mostSteps * phaseStep / now))) : now;
    }

    private double FrequencyAt(Invariants field, double time)
    {
        var potential = splitting.Term.PotentialRange(time);
        var (temperature, mu) = damped ? dynamics.Reservoir!(time) : new(0, potential.Least);
        var coupling = Math.Abs(dynamics.Coupling);
        var meanField = Math.Max(coupling * field.SeenDensity, Math.Abs(mu - potential.Least));
        var fastest = greatestEnergy + 2 * meanField + potential.Width() + field.Terms.Frequency;
        return Math.Max(fastest, phaseStep * Math.Sqrt(coupling * temperature * greatestEnergy / GreatestThermalBias));
    }

    private double StepsFor(double duration, double frequency) =>
        Math.Max(Math.Ceiling(duration * frequency / phaseStep), 1) is <= MostSteps and var steps
            ? steps
            : throw new StepFailedException(
                "The field changes too fast for any time step. Check its normalisation, g and the potential's height."
            );

    // The change of E_C is a drift only where nothing does work on the gas; elsewhere none is reported.
    private Invariants Report(ChainState state, Invariants before, Invariants after, double time)
    {
        var conserves = !dynamics.IsDriven() && before.EnergyScale > 0;
        state.Diagnostics["drift_N"] = before.Norm > 0 ? after.Norm / before.Norm - 1 : 0;
        state.Diagnostics["drift_E"] = conserves ? (after.Energy - before.Energy) / before.EnergyScale : 0;
        if (typeof(T) == typeof(double) || after.Norm == 0)
        {
            return after;
        }

        // In single precision the rounded phases have a modulus of not quite 1, which would add up.
        var scale = T.CreateTruncating(Math.Sqrt(before.Norm / after.Norm));
        foreach (ref var value in packed.AsSpan())
        {
            value *= scale;
        }

        return meter.Measure(packed, time);
    }
}
