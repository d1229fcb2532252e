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
    private readonly LinkedSplitStep<T> splitting;
    private readonly IReadOnlyList<Dynamics> parts;
    private readonly FieldMeter<T>[] meters;
    private readonly double greatestEnergy;

    // How the last call ended. A call that goes on from there need not pack and measure the field again.
    private readonly Complex[] lastAmplitudes;
    private (double Time, Invariants[] Measured) last = (double.NaN, []);

    public SplitStepper(Dynamics dynamics, double phaseStep, double gamma, ITaskContext context)
    {
        (this.dynamics, this.phaseStep, this.context) = (dynamics, phaseStep, context);
        damped = gamma > 0;
        splitting = new(dynamics, gamma);
        parts = dynamics.Parts();
        meters = [.. parts.Select((part, a) => new FieldMeter<T>(part, splitting.Term(a)))];
        greatestEnergy = dynamics.Basis.GreatestEnergy();
        lastAmplitudes = new Complex[dynamics.Basis.Count];
    }

    public void Advance(ChainState state, double duration, Random random)
    {
        var amplitudes = state.FieldToAdvance(duration).Amplitudes;
        var before = Load(amplitudes, state.Time);
        var end = state.Time + duration;
        var now = before;
        for (var left = duration; left > 0;)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var mostSteps =
                Collapse.Threatens(parts[0], now[0].Terms) ? AttractedStepsPerMeasurement
                : dynamics.IsDriven() ? DrivenStepsPerMeasurement
                : StepsPerMeasurement;
            var frequency = Steadied(state, Frequency(now, end - left, left, mostSteps));
            var steps = StepsFor(left, frequency);
            var taken = (int)Math.Min(steps, mostSteps);
            splitting.Advance(end - left, left / steps, taken, random, context.Threads);
            left *= 1 - taken / steps;
            now = Measure(end - left);
            Collapse.Refuse(parts[0], now[0].Terms, now[0].Norm, end - left);
        }

        if (!damped && !parts.Any(part => part.Terms.Break(Symmetries.AtomNumber)))
        {
            now = Report(state, before, now, end);
        }

        for (var a = 0; a < parts.Count; a++)
        {
            splitting.Term(a).Unpack(splitting.Field(a), Slice(amplitudes, a));
        }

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

    private Span<Complex> Slice(Complex[] amplitudes, int component) =>
        amplitudes.AsSpan(component * parts[0].Basis.Count, parts[0].Basis.Count);

    private Invariants[] Measure(double time) =>
        [.. meters.Select((meter, a) => meter.Measure(splitting.Field(a), time * dynamics.Pace(a)).Finite())];

    private Invariants[] Load(Complex[] amplitudes, double time)
    {
        var (lastTime, measured) = last;
        last = (double.NaN, []);
        if (
            time == lastTime
            && MemoryMarshal.AsBytes<Complex>(amplitudes).SequenceEqual(MemoryMarshal.AsBytes<Complex>(lastAmplitudes))
        )
        {
            return measured;
        }

        for (var a = 0; a < parts.Count; a++)
        {
            splitting.Term(a).Pack(Slice(amplitudes, a), splitting.Field(a));
        }

        return Measure(time);
    }

    // ω now, or at the end of the steps that are about to be taken if it is higher there.
    private double Frequency(Invariants[] field, double time, double left, int mostSteps)
    {
        var now = FrequencyAt(field, time);
        var changes = damped || dynamics.IsDriven();
        return changes ? Math.Max(now, FrequencyAt(field, time + Math.Min(left, mostSteps * phaseStep / now))) : now;
    }

    // A link adds its partner's mean field, and the splitting 2J of the branches.
    private double FrequencyAt(Invariants[] fields, double time)
    {
        var links = dynamics.Links(time);
        double OfLinks(int a) =>
            2
            * links.Of(a).Sum(link => Math.Abs(link.Coupling) * fields[link.B].SeenDensity + Math.Abs(link.Tunnelling));
        return fields
            .Select((field, a) => dynamics.Pace(a) * OwnFrequency(a, field, time * dynamics.Pace(a)) + OfLinks(a))
            .Max();
    }

    private double OwnFrequency(int component, Invariants field, double time)
    {
        var potential = splitting.Term(component).PotentialRange(time);
        var (temperature, mu) = damped ? parts[component].Reservoir!(time) : new(0, potential.Least);
        var coupling = Math.Abs(parts[component].Coupling);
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
    private Invariants[] Report(ChainState state, Invariants[] before, Invariants[] after, double time)
    {
        var (first, now) = (before.Sum(part => part.Norm), after.Sum(part => part.Norm));
        state.Diagnostics["drift_N"] = first > 0 ? now / first - 1 : 0;
        if ((before, after) is ([var start], [var end]))
        {
            var conserves = !dynamics.IsDriven() && start.EnergyScale > 0;
            state.Diagnostics["drift_E"] = conserves ? (end.Energy - start.Energy) / start.EnergyScale : 0;
        }

        if (typeof(T) == typeof(double) || now == 0)
        {
            return after;
        }

        // In single precision the rounded phases have a modulus of not quite 1, which would add up.
        var scale = T.CreateTruncating(Math.Sqrt(first / now));
        for (var a = 0; a < parts.Count; a++)
        {
            foreach (ref var value in splitting.Field(a))
            {
                value *= scale;
            }
        }

        return Measure(time);
    }
}
