namespace CField.Integrators;

/// <summary>
/// Takes controlled steps in precision <typeparamref name="T"/>, and projects the field back on its N_C and E_C after each stretch of
/// them.
/// </summary>
internal sealed class ConservativeStepper<T>(Dynamics dynamics, Scheme scheme, double tolerance, ITaskContext context)
    : IStepper
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int StepsPerProjection = 128;
    private const double HorizonMilliseconds = 2.5,
        Margin = 2,
        CalmTurn = 13,
        GreatestGrowth = 30;
    private const double TenfoldMilliseconds = 6,
        CarefulMilliseconds = 15;

    // No step is asked to be much better than its own round-off.
    private static readonly double RoundOff = double.CreateTruncating(T.BitIncrement(T.One) - T.One) / 16;

    private readonly InteractionPicture<T> picture = new(dynamics.Basis, scheme.Tableau);
    private readonly Projection projection = new(dynamics);

    public void Advance(ChainState state, double duration, Random random)
    {
        if (!double.IsFinite(duration) || duration < 0)
        {
            throw new ArgumentOutOfRangeException(nameof(duration), duration, "A duration is finite and not negative.");
        }

        var field = state.Field ?? throw new ArgumentException("The state has no field.", nameof(state));
        var course = Course.Recall(state, field, dynamics.Coupling)
            ?? Course.Begin(projection.Measure(field.Amplitudes), field.Basis.Box.Area);
        var drift = (Norm: 0.0, Energy: 0.0);
        if (duration > 0 && course.Norm > 0)
        {
            var longest = dynamics.Coupling == 0 ? double.PositiveInfinity : scheme.LongestTurn / Frequency(course);
            var control = new StepControl(scheme.Order, duration, course.Step, longest);
            while (control.StepsLeft > 0)
            {
                Stretch(field, course, state.Time + duration - control.StepsLeft * control.Step, ref control);
                var reached = projection.Restore(field.Amplitudes, course.Norm, course.Energy);
                drift.Norm += reached.Norm / course.Norm - 1;
                drift.Energy += reached.EnergyScale > 0 ? (reached.Energy - course.Energy) / reached.EnergyScale : 0;
                course = course with { Density = reached.LinearDensity(field.Basis.Box.Area), Step = control.Wanted };
            }
        }

        course.Remember(state, field, dynamics.Coupling);
        (state.Diagnostics["drift_N"], state.Diagnostics["drift_E"]) = drift;
        state.Time += duration;
    }

    public void Dispose()
    {
        picture.Dispose();
        projection.Dispose();
    }

    private double Frequency(Course course) =>
        StepControl.FastestFrequency(dynamics.Basis, dynamics.Coupling * course.Density);

    // Chaos magnifies early errors, and more so when the mean field turns through more radians than in the paper's gas.
    private double ErrorRate(Course course)
    {
        var horizon = HorizonMilliseconds / dynamics.Units.Millisecond;
        var growth = Math.Clamp(
            Math.Pow(dynamics.Coupling * course.Density * horizon / CalmTurn, 2),
            1,
            GreatestGrowth
        );
        return tolerance / (Margin * growth * horizon);
    }

    // Errors grow tenfold in about 6 ms, and far from equilibrium much faster than the estimate above allows for.
    private double EarlyCare(double time) =>
        dynamics.TrajectoryMatters
            ? Math.Min(1, Math.Pow(10, (time * dynamics.Units.Millisecond - CarefulMilliseconds) / TenfoldMilliseconds))
            : 1;

    private void Stretch(ModeField field, Course course, double time, ref StepControl control)
    {
        var errorRate = ErrorRate(course) * EarlyCare(time);
        picture.Load(field.Amplitudes);
        for (var taken = 0; taken < StepsPerProjection && control.StepsLeft > 0; taken++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            picture.Threads = context.Threads;
            var embedded =
                picture.Step(control.Step, dynamics.Coupling, scheme.MeanField ? course.Density : 0)
                / Math.Sqrt(course.Norm);
            var error = scheme.Error(embedded, dynamics.Coupling * course.Density * control.Step);
            if (!control.Accept(error / (errorRate * control.Step + RoundOff)))
            {
                picture.Undo();
            }
        }

        picture.Store(field.Amplitudes);
    }
}
