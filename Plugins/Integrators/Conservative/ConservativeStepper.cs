namespace CField.Integrators;

/// <summary>
/// Takes controlled Runge–Kutta steps. After each run of them it projects the field back on its N_C and, unless V or g
/// changes with time and so does work, on its E_C.
/// </summary>
internal sealed class ConservativeStepper(Dynamics dynamics, Scheme scheme, PgpeOptions options, ITaskContext context)
    : IStepper
{
    private const int StepsPerProjection = 128;

    // The error of a moving potential's interpolation, over the tolerance.
    private const double PotentialAccuracy = 1e-2;

    // At a jump of V or g the error falls only as fast as the step. A step across it may make this share of the error
    // of the longest one.
    private const double ShareOfJump = 0.01;

    // No step is asked to be much better than the round-off of the field: a sixteenth of its last digit.
    private const double DoubleRoundOff = 1.0 / (1L << 56);
    private const double SingleRoundOff = 1.0 / (1L << 27);

    // With fewer modes, wider vectors gain nothing.
    private const int LeastModesForSingleStages = 1000;

    private readonly Projection projection = new(dynamics);
    private readonly double greatestEnergy = dynamics.Basis.GreatestEnergy();
    private readonly bool driven = dynamics.IsDriven();
    private InteractionPicture<double>? doubleStages;
    private InteractionPicture<float>? singleStages;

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
            double? energy = driven ? null : targets.Energy;
            while (control.StepsLeft > 0)
            {
                TakeSteps(field, targets.Norm, Scales(targets, measured), control);
                measured = projection.Restore(field.Amplitudes, control.Time, targets.Norm, energy);
                drift.Norm += measured.Norm / targets.Norm - 1;
                if (energy is { } held && measured.EnergyScale > 0)
                {
                    drift.Energy += (measured.Energy - held) / measured.EnergyScale;
                }

                var density = measured.LinearDensity(field.Basis.Box.Area);
                targets = targets with { Density = density, Step = control.Wanted };
                control.Longest = driven ? LongestStep(density, control.Time) : longest;
            }
        }

        targets.Remember(state, dynamics);
        (state.Diagnostics["drift_N"], state.Diagnostics["drift_E"]) = drift;
        state.Time += duration;
    }

    public void Dispose()
    {
        doubleStages?.Dispose();
        singleStages?.Dispose();
        projection.Dispose();
    }

    /// <summary>
    /// Whether a problem is of a kind whose stages may be taken in single precision, tolerance allowing.
    /// </summary>
    public static bool MayTakeSingleStages(Dynamics dynamics) =>
        dynamics is { Trap: null, CouplingAt: null, Coupling: > 0, TrajectoryMatters: false }
        && dynamics.Basis.Count >= LeastModesForSingleStages;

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
        return Math.Min(scheme.GreatestPhaseStep / fastest, double.MaxValue);
    }

    private void TakeSteps(ModeField field, double norm, GasScales scales, StepControl control)
    {
        var inDouble = options.Precision == Precision.Double;
        var accuracy = PotentialAccuracy * options.Tolerance;
        if (!inDouble || (MayTakeSingleStages(dynamics) && scales.AllowsSingleStages(options.Tolerance)))
        {
            singleStages ??= new(dynamics, scheme.Tableau, accuracy, inDouble);
            TakeSteps(singleStages, field, norm, scales, control);
        }
        else
        {
            doubleStages ??= new(dynamics, scheme.Tableau, accuracy, inDouble);
            TakeSteps(doubleStages, field, norm, scales, control);
        }
    }

    private void TakeSteps<T>(
        InteractionPicture<T> picture,
        ModeField field,
        double norm,
        GasScales scales,
        StepControl control
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var share = dynamics.TrajectoryMatters ? scales.ShareForOneTrajectory(control.Time) : 1;
        var errorRate = scales.ErrorRate(options.Tolerance) * share;
        var roundOff = options.Precision == Precision.Double ? DoubleRoundOff : SingleRoundOff;
        var atJump = driven ? ShareOfJump * errorRate * Math.Min(control.Longest, scales.Horizon) : 0;
        picture.Load(field.Amplitudes);
        for (var taken = 0; taken < StepsPerProjection && control.StepsLeft > 0; taken++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            picture.Threads = context.Threads;
            var embedded = dynamics is { Trap: null, CouplingAt: null }
                ? picture.Step(control.Step, dynamics.Coupling, scheme.MeanField ? scales.Density : 0)
                : picture.StepFrom(control.Time, control.Step, scheme.MeanField ? scales.Shift : 0);
            var error = scheme.Error(embedded / Math.Sqrt(norm), scales.Frequency * control.Step);
            if (!control.Accept(error / (errorRate * control.Step + roundOff + atJump)))
            {
                picture.Undo();
            }
        }

        picture.Store(field.Amplitudes);
    }
}
