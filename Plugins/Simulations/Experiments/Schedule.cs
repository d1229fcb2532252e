using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// What the stages have set so far. Null stands for the source's own value, or for the usual integrator.
/// </summary>
/// <param name="Potential">The potentials, which add up.</param>
/// <param name="Coupling">g.</param>
/// <param name="Integrator">The integrator that was named last.</param>
internal sealed record Setting(IReadOnlyList<IPotential> Potential, double? Coupling, IIntegrator? Integrator)
{
    /// <summary>γ; null leaves it to the integrator.</summary>
    public double? Damping { get; init; }

    /// <summary>The reservoir's T, in nK.</summary>
    public double? Temperature { get; init; }

    /// <summary>The reservoir's μ_C, in nK.</summary>
    public double? ChemicalPotential { get; init; }

    /// <summary>Or else the whole gas's μ, in nK.</summary>
    public double? Mu { get; init; }

    public IReadOnlyList<ITerm>? Terms { get; init; }

    /// <summary>Whether any stage has named the reservoir's T or μ.</summary>
    public bool NamesReservoir => (Temperature ?? ChemicalPotential ?? Mu) is not null;

    public bool HasReservoir => Damping > 0 || Integrator is { Kind: IntegratorKind.Stochastic };
}

/// <summary>A part of a stage that one equation of motion covers. Times are in ms.</summary>
/// <param name="Stage">The stage's number, from 1.</param>
/// <param name="Start">When it starts.</param>
/// <param name="End">When it ends.</param>
/// <param name="From">The setting before the stage.</param>
/// <param name="To">The setting that the stage arrives at.</param>
internal sealed record Period(int Stage, double Start, double End, Setting From, Setting To)
{
    /// <summary>What is done at its start.</summary>
    public IReadOnlyList<IAction> Actions { get; init; } = [];

    /// <summary>The whole ramp from <see cref="From"/> to <see cref="To"/>, if the period lies within one.</summary>
    public (double Start, double Length)? Ramp { get; init; }

    /// <summary>How far the stage's changes have come at a time, from 0 to 1.</summary>
    public double Progress(double time) => Ramp is var (start, length) ? Math.Clamp((time - start) / length, 0, 1) : 1;
}

/// <summary>The stages of an experiment laid out in time, in ms, with the times of its frames.</summary>
internal sealed class Schedule
{
    private const int UsualFrames = 100;

    // An integrator has one γ, so a ramp of the damping goes in this many equal steps.
    private const int DampingSteps = 16;

    public Schedule(ExperimentOptions options, Preview source)
    {
        if (options.Stages.Count == 0)
        {
            throw new InputException("an experiment needs at least one stage", "stages");
        }

        RequireRealTime(options.Integrator, "the experiment");
        var setting = new Setting(
            options.Potential ?? [.. source.Methods.OfType<IPotential>()],
            options.G,
            options.Integrator
        );
        (First, SourceHasPotential) = (setting, source.Methods.OfType<IPotential>().Any());
        foreach (var (index, stage) in options.Stages.Index())
        {
            var (number, next) = (index + 1, After(setting, stage, index + 1));
            var period = new Period(number, Duration, Duration + DurationOf(stage, number, source.Gas), setting, next);
            var parts = Split(period, stage.Ramp).ToList();
            Periods.AddRange([parts[0] with { Actions = stage.Do }, .. parts[1..]]);
            setting = next;
        }

        (Interval, Frames) = FramesOf(options, Duration);
    }

    public Setting First { get; }

    public bool SourceHasPotential { get; }

    public List<Period> Periods { get; } = [];

    public double Duration => Periods is [.., var last] ? last.End : 0;

    public double Interval { get; }

    /// <summary>The number of frames, with the one at t = 0.</summary>
    public int Frames { get; }

    /// <summary>Times that differ by less than this are the same, but for round-off.</summary>
    public double Slack => 1e-9 * Interval + 1e-13 * Duration;

    /// <summary>The setting before the first stage, and that of each period.</summary>
    public IEnumerable<Setting> Settings => Periods.Select(period => period.To).Prepend(First);

    public bool HasPotential => First.Potential.Count > 0 || Periods.Exists(period => period.To.Potential.Count > 0);

    /// <summary>
    /// The period that a frame belongs to. At a boundary it is the later one, whose actions have been done.
    /// </summary>
    public int PeriodAt(double time) => Periods.FindLastIndex(period => period.Start <= time + Slack);

    private static InputException Mistake(int stage, string text) => new($"stage {stage} {text}", "stages");

    private static void RequireRealTime(IIntegrator? integrator, string owner)
    {
        if (integrator is { Kind: IntegratorKind.MonteCarlo })
        {
            throw new InputException(
                $"{owner} needs an integrator that runs in real time, and no Monte Carlo method",
                "integrator"
            );
        }
    }

    private static Setting After(Setting last, Stage stage, int number)
    {
        RequireRealTime(stage.Integrator, $"stage {number}");
        var isStochastic = stage.Integrator?.Kind == IntegratorKind.Stochastic;
        if (stage is { Integrator: not null, Damping: { } asked } && asked > 0 != isStochastic)
        {
            var fault = isStochastic
                ? "no damping, but its integrator always damps"
                : "damping, but its integrator conserves energy";
            throw Mistake(number, $"asks for {fault}. Leave out 'integrator'");
        }

        if (stage is { Mu: not null, ChemicalPotential: not null })
        {
            throw Mistake(number, "has both 'mu' and 'chemicalPotential'. Give one");
        }

        // Switching the damping on or off also changes to the usual integrator for that.
        var switches = stage.Damping is { } damping && damping > 0 != last.HasReservoir;
        var next = new Setting(
            stage.Potential ?? last.Potential,
            stage.G ?? last.Coupling,
            stage.Integrator ?? (switches ? null : last.Integrator)
        )
        {
            Damping = stage.Damping ?? (stage.Integrator is null ? last.Damping : null),
            Temperature = stage.Temperature ?? last.Temperature,
            ChemicalPotential = stage.ChemicalPotential ?? (stage.Mu is null ? last.ChemicalPotential : null),
            Mu = stage.Mu ?? (stage.ChemicalPotential is null ? last.Mu : null),
            Terms = stage.Terms ?? last.Terms,
        };
        var feelsReservoir = next.HasReservoir || (last.HasReservoir && stage.Ramp > 0);
        return (stage.Temperature ?? stage.ChemicalPotential ?? stage.Mu) is not null && !feelsReservoir
            ? throw Mistake(
                number,
                "sets the reservoir, which the gas does not feel without 'damping'. Add it, as in 0.01"
            )
            : next;
    }

    private static double DurationOf(Stage stage, int number, Gas? gas)
    {
        if (stage.Crossings is not { } crossings)
        {
            return stage.Duration ?? stage.Ramp;
        }

        if (stage.Duration is not null)
        {
            throw Mistake(number, "has both 'duration' and 'crossings'. Give one");
        }

        // The speed of sound is √(g·n) = 1/ξ.
        return gas is { Cloud: null, HealingLength: { } healingLength }
            ? crossings * Math.Max(gas.Box.Width, gas.Box.Height) * healingLength * gas.Units.Millisecond
            : throw Mistake(number, "has 'crossings', which needs a simulated uniform gas with g > 0. Give 'duration'");
    }

    private static IEnumerable<Period> Split(Period stage, double ramp)
    {
        var duration = stage.End - stage.Start;
        if (ramp > duration * (1 + 1e-9))
        {
            throw Mistake(
                stage.Stage,
                Invariant($"lasts {duration:G6} ms, which is less than its ramp of {ramp:G6} ms")
            );
        }

        if (ramp == 0)
        {
            return [stage];
        }

        var (from, to) = (stage.From, stage.To);
        var rampsDamping = from.Damping != to.Damping && to.Damping is not null;
        if (rampsDamping && from is { HasReservoir: true, Damping: null })
        {
            throw Mistake(
                stage.Stage,
                "ramps the damping from an integrator's own. Give 'damping' in the stage before"
            );
        }

        var steps = rampsDamping ? DampingSteps : 1;
        double Edge(int step) => Math.Min(stage.End, stage.Start + ramp * step / steps);
        var during = Enumerable
            .Range(0, steps)
            .Select(step => stage with { Start = Edge(step), End = Edge(step + 1), Ramp = (stage.Start, ramp) });
        return during.Append(stage with { Start = Edge(steps) });
    }

    private static (double Interval, int Frames) FramesOf(ExperimentOptions options, double duration)
    {
        if (options is { Interval: not null, Frames: not null })
        {
            throw new InputException("'interval' and 'frames' say the same thing. Give one", "frames");
        }

        if (duration == 0)
        {
            return (options.Interval ?? 1, 1);
        }

        var interval = options.Interval ?? duration / (options.Frames ?? UsualFrames);
        var frames = Math.Floor(duration / interval * (1 + 1e-12)) + 1;
        if (frames < 2)
        {
            var text = Invariant(
                $"the stages last {duration:G6} ms, which is less than the interval of {interval:G6} ms"
            );
            throw new InputException(text, "interval");
        }

        return frames * options.Shots <= Limits.Samples
            ? (interval, (int)frames)
            : throw new InputException(
                Invariant(
                    $"the shots have {frames * options.Shots:N0} frames in all, and the limit is {Limits.Samples:N0}"
                ),
                "interval"
            );
    }
}
