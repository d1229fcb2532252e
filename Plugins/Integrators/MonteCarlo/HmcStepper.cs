namespace CField.Integrators;

/// <summary>
/// One chain. Its first <see cref="TuningUpdates"/> updates tune the step and accept every stable trajectory, since an exact test
/// would never let a field leave an untypical start. After them nothing adapts, and detailed balance holds.
/// </summary>
internal sealed class HmcStepper<T>(
    Dynamics dynamics,
    Func<double, Reservoir> reservoirAt,
    double length,
    ITaskContext context
) : IStepper
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int TuningUpdates = 32;

    private const string StepKey = "hmc.step",
        UpdatesKey = "hmc.updates",
        RejectionsKey = "hmc.rejections";

    // The energy error of the first updates says more about the start than about the step.
    private const int RelaxingUpdates = 8;

    // The mean of e^{−|ΔH|/T} that tuning aims at; about 85% of updates are then accepted.
    private const double TargetCloseness = 0.75;

    // This share of updates takes half steps, which free a field that is too stiff for whole ones.
    private const double CarefulShare = 1.0 / 32;

    private const int MostRejections = 300;

    private readonly HmcTrajectory<T> trajectory = new(dynamics);
    private readonly FieldEnergy energy = new(dynamics);
    private readonly Complex[] proposal = new Complex[dynamics.Basis.Count],
        velocities = new Complex[dynamics.Basis.Count];
    private HmcScales? scales;

    public void Advance(ChainState state, double duration, Random random)
    {
        var updates = (long)Math.Round(duration);
        double accepted = 0;
        for (long update = 0; update < updates; update++)
        {
            accepted += Update(state, random) ? 1 : 0;
            state.Time++;
        }

        state.Diagnostics["acceptance"] = accepted / updates;
    }

    public void Dispose()
    {
        trajectory.Dispose();
        energy.Dispose();
    }

    private bool Update(ChainState state, Random random)
    {
        var amplitudes = state.Field!.Amplitudes;
        var current = ScalesFor(reservoirAt(state.Time));
        var temperature = current.Reservoir.Temperature;
        for (var i = 0; i < velocities.Length; i++)
        {
            velocities[i] = Math.Sqrt(temperature / (2 * current.Masses[i])) * random.NextGaussianPair();
        }

        var before = Hamiltonian(amplitudes, current);
        if (!double.IsFinite(before))
        {
            throw new StepFailedException("hmc was given a field that is not finite");
        }

        // Random lengths keep any mode from coming back to where it started every time.
        var step = state[StepKey] ??= HmcScales.FirstStep(dynamics.Basis);
        var duration = current.Duration(length) * (0.7 + 0.6 * random.NextDouble());
        var steps = (int)Math.Ceiling(duration / step);
        amplitudes.CopyTo(proposal, 0);
        trajectory.Threads = context.Threads;
        trajectory.Follow(
            proposal,
            velocities,
            duration / steps * (random.NextDouble() < CarefulShare ? 0.5 : 1),
            steps
        );

        var error = (Hamiltonian(proposal, current) - before) / temperature;
        var accepted =
            (state[UpdatesKey] ?? 0) < TuningUpdates ? Tune(state, error) : random.NextDouble() < Math.Exp(-error);
        if (accepted)
        {
            proposal.CopyTo(amplitudes, 0);
        }

        state[RejectionsKey] = accepted ? 0 : (state[RejectionsKey] ?? 0) + 1;
        return state[RejectionsKey] < MostRejections
            ? accepted
            : throw new StepFailedException(
                $"hmc is stuck: it rejected {MostRejections} updates in a row. Try a smaller 'length', or the integrator spgpe"
            );
    }

    /// <summary>Adjusts the step, and says whether the trajectory was stable.</summary>
    private bool Tune(ChainState state, double error)
    {
        var stable = Math.Abs(error) < 10 + 0.05 * dynamics.Basis.Count;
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

    private HmcScales ScalesFor(Reservoir reservoir)
    {
        if (scales?.Reservoir != reservoir)
        {
            scales = new(dynamics, reservoir, trajectory.PotentialRange);
            trajectory.Configure(scales, dynamics.Coupling);
        }

        return scales;
    }

    // H = E_C − μ_C·N_C + Σ m_k·|v_k|².
    private double Hamiltonian(Complex[] amplitudes, HmcScales current)
    {
        var (sum, masses, mu) = (energy.Of(amplitudes), current.Masses, current.Reservoir.ChemicalPotential);
        for (var i = 0; i < amplitudes.Length; i++)
        {
            sum +=
                masses[i] * FieldEnergy.Dot(velocities[i], velocities[i])
                - mu * FieldEnergy.Dot(amplitudes[i], amplitudes[i]);
        }

        return sum;
    }
}
