using System.Runtime.InteropServices;

namespace CField.Integrators;

/// <summary>
/// One chain. Its first <see cref="TuningUpdates"/> updates tune the step and accept every stable trajectory, since an
/// exact test would never let a field leave an untypical start. After them nothing adapts, and detailed balance holds.
/// The fictitious energy is H = E_C − μ_C·N_C + Σ m_k·|v_k|².
/// </summary>
internal sealed class HmcStepper<T> : IStepper
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int TuningUpdates = 32;

    private const string StepKey = "hmc.step";
    private const string UpdatesKey = "hmc.updates";
    private const string RejectionsKey = "hmc.rejections";

    // The energy error of the first updates says more about the start than about the step.
    private const int RelaxingUpdates = 8;

    // The mean of e^{−|ΔH|/T} that tuning aims at; about 85% of updates are then accepted.
    private const double TargetCloseness = 0.75;

    // This share of updates takes half steps, which free a field that is too stiff for whole ones.
    private const double HalvedShare = 1.0 / 32;

    private const int MostRejections = 300;

    private readonly Dynamics dynamics;
    private readonly Func<double, Reservoir> reservoirAt;
    private readonly double length;
    private readonly ITaskContext context;
    private readonly HmcTrajectory<T> trajectory;
    private readonly HmcTarget target;
    private readonly Complex[] proposal;
    private readonly Complex[] velocities;
    private PolarGaussians? polar;

    // The field that the last call left, which need not be measured again.
    private readonly Complex[] left;
    private Invariants? ofLeft;

    public HmcStepper(
        Dynamics dynamics,
        Func<double, Reservoir> reservoirAt,
        double length,
        HmcTuning tuning,
        ITaskContext context
    )
    {
        (this.dynamics, this.reservoirAt, this.length, this.context) = (dynamics, reservoirAt, length, context);
        trajectory = new(dynamics);
        target = new(dynamics, tuning);
        proposal = new Complex[dynamics.Basis.Count];
        velocities = new Complex[dynamics.Basis.Count];
        left = new Complex[dynamics.Basis.Count];
    }

    public void Advance(ChainState state, double duration, Random random)
    {
        var updates = (long)Math.Round(duration);
        var amplitudes = state.Field!.Amplitudes;
        var isAsLeft = MemoryMarshal.AsBytes<Complex>(amplitudes).SequenceEqual(MemoryMarshal.AsBytes<Complex>(left));
        var field = isAsLeft && ofLeft is { } known ? known : target.Measure(amplitudes);
        if (!double.IsFinite(field.Norm + field.Energy))
        {
            throw new StepFailedException("hmc was given a field that is not finite");
        }

        double accepted = 0;
        for (long update = 0; update < updates; update++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            accepted += Update(state, ref field, random) ? 1 : 0;
            state.Time++;
        }

        state.Diagnostics["acceptance"] = accepted / updates;
        amplitudes.CopyTo(left, 0);
        ofLeft = field;
    }

    public void Dispose()
    {
        trajectory.Dispose();
        target.Dispose();
    }

    private bool Update(ChainState state, ref Invariants field, Random random)
    {
        var amplitudes = state.Field!.Amplitudes;
        var reservoir = reservoirAt(state.Time);
        var current = target.ScalesFor(reservoir);
        DrawVelocities(current, random);

        // Random lengths keep any mode from coming back to where it started every time.
        var longest = (state[StepKey] ??= current[0].FirstStep) * current.Min(own => own.StepUnit);
        var duration = current.Max(own => own.Duration(length)) * (0.7 + 0.6 * random.NextDouble());
        var steps = (int)Math.Ceiling(duration / longest);
        var step = duration / steps * (random.NextDouble() < HalvedShare ? 0.5 : 1);

        var motionBefore = MotionEnergy(current);
        amplitudes.CopyTo(proposal, 0);
        trajectory.Threads = context.Threads;
        trajectory.Follow(current, proposal, velocities, step, steps);

        // ΔH/T, which exact motion would leave at zero.
        var proposed = target.Measure(proposal);
        var (temperature, mu) = reservoir;
        var ofField = proposed.Energy - field.Energy - mu * (proposed.Norm - field.Norm);
        var error = (ofField + MotionEnergy(current) - motionBefore) / temperature;

        var adapting = (state[UpdatesKey] ?? 0) < TuningUpdates;
        var accepted = adapting ? Tune(state, error, field.Norm) : random.NextDouble() < Math.Exp(-error);
        if (accepted)
        {
            proposal.CopyTo(amplitudes, 0);
            field = proposed;
            Collapse.Refuse(dynamics, field.Terms, field.Norm, time: null);
        }

        if (target.IsMixture)
        {
            target.TurnPhases(amplitudes, temperature, random);
            field = target.Measure(amplitudes);
        }

        state[RejectionsKey] = accepted ? 0 : (state[RejectionsKey] ?? 0) + 1;
        return state[RejectionsKey] < MostRejections
            ? accepted
            : throw new StepFailedException(
                $"hmc is stuck: it rejected {MostRejections} updates in a row, so the field is far from equilibrium"
            );
    }

    /// <summary>Adjusts the step, and says whether the trajectory was stable.</summary>
    private bool Tune(ChainState state, double error, double atoms)
    {
        // In a very cold cloud the error grows with the cloud's energy over T, and the step must fall much further.
        var (temperature, mu) = reservoirAt(state.Time);
        var isVeryCold =
            dynamics.Trap is not null
            && atoms * (mu - target.LeastPotential) > 200 * temperature * dynamics.Basis.Count;
        var isStrict = isVeryCold && state[UpdatesKey] >= RelaxingUpdates;
        var stable = Math.Abs(error) < (isStrict ? 2 : 10 + 0.05 * dynamics.Basis.Count);
        if (!stable)
        {
            state[StepKey] *= 0.8;
            return false;
        }

        var done = state[UpdatesKey] ?? 0;
        if (done >= RelaxingUpdates)
        {
            var gain = 0.15 * RelaxingUpdates / done;
            state[StepKey] *= Math.Exp(gain * (Math.Exp(-Math.Abs(error)) - TargetCloseness));
        }

        state[UpdatesKey] = done + 1;
        return true;
    }

    // Stored chains of the uniform projected gas go on with the slower generator that they began with.
    private void DrawVelocities(HmcScales[] current, Random random)
    {
        if (dynamics.IsUniformAndProjected())
        {
            (polar ??= new(velocities.Length)).Fill(velocities, random);
        }
        else
        {
            random.FillWithGaussianPairs(velocities);
        }

        foreach (var (a, own) in current.Index())
        {
            var speeds = own.ThermalSpeeds;
            var part = velocities.AsSpan(a * speeds.Length, speeds.Length);
            for (var i = 0; i < part.Length; i++)
            {
                part[i] = new(speeds[i] * part[i].Real, speeds[i] * part[i].Imaginary);
            }
        }
    }

    // Σ m_k·|v_k|².
    private double MotionEnergy(HmcScales[] current)
    {
        double sum = 0;
        foreach (var (a, own) in current.Index())
        {
            var (masses, pace) = (own.Masses, dynamics.Pace(a));
            var part = velocities.AsSpan(a * masses.Length, masses.Length);
            for (var i = 0; i < part.Length; i++)
            {
                sum += pace * masses[i] * FieldEnergy.Dot(part[i], part[i]);
            }
        }

        return sum;
    }
}
