namespace CField.Integrators;

/// <summary>
/// Takes controlled Runge–Kutta steps in precision <typeparamref name="T"/>. After each run of them it projects the
/// field back on its N_C and, unless V or g changes with time and so does work, on its E_C.
/// </summary>
internal sealed class ConservativeStepper<T>(Dynamics dynamics, Scheme scheme, double tolerance, ITaskContext context)
    : IStepper
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int StepsPerProjection = 128;

    // The error of a moving potential's interpolation, over the tolerance.
    private const double PotentialAccuracy = 1e-3;

    // At a jump of V or g the error falls only as fast as the step. A step across it may make this share of the error
    // of the longest one.
    private const double ShareOfJump = 0.01;

    // No step is asked to be much better than its own round-off.
    private static readonly double RoundOff = double.CreateTruncating(T.BitIncrement(T.One) - T.One) / 16;

    private readonly InteractionPicture<T> picture = new(dynamics, scheme.Tableau, PotentialAccuracy * tolerance, Environment.GetEnvironmentVariable("MIXED") == "1");
    private readonly Projection projection = new(dynamics);
    private readonly double greatestEnergy = dynamics.Basis.GreatestEnergy();
    private readonly bool driven = dynamics.IsDriven();

    public void Advance(ChainState state, double duration, Random random)
    {
        var field = state.FieldToAdvance(duration);
        Invariants measured = default;
        if (ConservedTargets.Recall(state, dynamics) is not { } targets)
        {
            measured = projection.Measure(field.Amplitudes, state.Time);
            targets = ConservedTargets.Of(measured, state, dynamics);
        }

        var drift = (Norm: 0.0, Energy: 0.0);
        if (duration > 0 && targets.Norm > 0)
        {
            var longest = LongestStep(targets.Density, state.Time);
            var control = new StepControl(scheme.Order, state.Time, duration, targets.Step, longest, driven);
            while (control.StepsLeft > 0)
            {
                TakeSteps(field, targets.Norm, Scales(targets, measured), control);
                measured = projection.Restore(
                    field.Amplitudes,
                    control.Time,
                    targets.Norm,
                    driven ? null : targets.Energy
                );
                drift.Norm += measured.Norm / targets.Norm - 1;
                drift.Energy +=
                    driven || measured.EnergyScale == 0 ? 0 : (measured.Energy - targets.Energy) / measured.EnergyScale;
                targets = targets with
                {
                    Density = measured.LinearDensity(field.Basis.Box.Area),
                    Step = control.Wanted,
                };
                if (driven)
                {
                    control.Longest = LongestStep(targets.Density, control.Time);
                }
            }
        }

        targets.Remember(state, dynamics);
        (state.Diagnostics["drift_N"], state.Diagnostics["drift_E"]) = drift;
        state.Time += duration;
    }

    public void Dispose()
    {
        picture.Dispose();
        projection.Dispose();
    }

    private GasScales Scales(ConservedTargets targets, Invariants measured) =>
        dynamics.IsUniformAndProjected()
            ? GasScales.OfUniform(dynamics, targets.Density)
            : GasScales.Of(measured, dynamics.Basis.Box);

    private double LongestStep(double density, double time)
    {
        if (dynamics is { Coupling: 0, Trap: null })
        {
            return double.MaxValue;
        }

        var potential = projection.PotentialRange(time).Width();
        var fastest = GasScales.FastestFrequency(greatestEnergy, dynamics.Coupling * density, potential);
        return Math.Min(scheme.LongestTurn / fastest, double.MaxValue);
    }

    private void TakeSteps(ModeField field, double norm, GasScales scales, StepControl control)
    {
        var share = dynamics.TrajectoryMatters ? scales.ShareForOneTrajectory(control.Time) : 1;
        var errorRate = scales.ErrorRate(tolerance) * share;
        var leastError = RoundOff + (driven ? ShareOfJump * errorRate * Math.Min(control.Longest, scales.Horizon) : 0);
        picture.Load(field.Amplitudes);
        for (var taken = 0; taken < StepsPerProjection && control.StepsLeft > 0; taken++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            picture.Threads = context.Threads;
            var embedded = Step(scales, control) / Math.Sqrt(norm);
            var error = scheme.Error(embedded, scales.Frequency * control.Step);
            if (!control.Accept(error / (errorRate * control.Step + leastError)))
            {
                picture.Undo();
            }
        }

        picture.Store(field.Amplitudes);
    }

    private double Step(GasScales scales, StepControl control) =>
        dynamics is { Trap: null, CouplingAt: null }
            ? picture.Step(control.Step, dynamics.Coupling, scheme.MeanField ? scales.Density : 0)
            : picture.StepFrom(control.Time, control.Step, scheme.MeanField ? scales.Shift : 0);
}
