using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// Takes a gas through a list of stages, as a laboratory would. It inherits its source's atoms, g, potential and modes.
/// </summary>
[Plugin(
    "experiment",
    "Runs independent shots from an equilibrium, a ground state or given fields through a list of stages in time.",
    ResultsVersion = 1,
    UsesSeed = true,
    TakesComponents = true,
    Method = "Each shot started from its own sample, and followed the Gross-Pitaevskii equation through the stages; "
        + "with damping, its simple-growth stochastic form. Results at each time are means over the shots.",
    Reference = "P. B. Blakie et al., Adv. Phys. 57, 363 (2008)",
    Gives = "shots frames interval"
)]
internal sealed class Experiment(
    ExperimentOptions options,
    [Named("pgpe")] IIntegrator projected,
    [Named("split-step")] IIntegrator lattice,
    [Named("spgpe")] IIntegrator damped,
    ITaskContext context
) : IExperiment
{
    public Preview Preview(IReadOnlyList<Preview> inputs)
    {
        if (inputs[0].Gas is { Name: not null, Cloud: not null } && options.Potential is null)
        {
            throw new InputException(
                "a component on its own does not bring its trap. Give 'potential', or start from the whole mixture",
                "of"
            );
        }

        var plan = PlanFor(inputs[0]);
        plan.Starts.Check(inputs[0].Samples);
        _ = plan.Foreseen?.Check();
        return new()
        {
            Gas = plan.Foreseen?.Initial,
            Shots = options.Shots,
            Changes = true,
            Correction = plan.Correction,
            Pictures = plan.Foreseen?.Pictures() ?? [],
        };
    }

    public int SamplesNeeded(Preview source) =>
        new StartingFields(options, source) is { IsChain: true } starts ? starts.SamplesNeeded : 0;

    public ISimulation Shot(int index, StepInput? source, Preview preview) =>
        new ShotSimulation(PlanFor(preview), source, index, context.Seed);

    public Func<double, Gas> GasInTime(StepInput source, Preview preview) =>
        PlanFor(preview).ApparatusFor(source).GasInTime();

    public StepResult Describe(StepInput source, Preview preview, IReadOnlyList<StepResult> shots)
    {
        var plan = PlanFor(preview);
        var apparatus = plan.ApparatusFor(source);
        var result = new StepResult { Gas = apparatus.Initial };
        Notes(plan, apparatus, source).ToList().ForEach(result.Notes.Add);
        var gases = apparatus.EachGas(plan.Starts.Of(source, 0)).ToList();
        var warnings = apparatus
            .Check()
            .Concat(Doubts(plan, apparatus, source))
            .Concat(gases.SelectMany(gas => DoubtsOfStages(gas.Schedule, gas.Apparatus, gas.Field)))
            .Concat(gases.SelectMany(gas => StageDoubts.Of(gas.Options, gas.Schedule, gas.Apparatus, gas.Field)))
            .Concat(shots.SelectMany(shot => shot.Warnings));
        warnings.Distinct().ToList().ForEach(result.Warnings.Add);
        return result
            .Add("shots", options.Shots)
            .Add("frames", plan.Schedule.Frames)
            .Add("interval [ms]", plan.Schedule.Interval);
    }

    private ExperimentPlan PlanFor(Preview source) =>
        new(
            options,
            new(
                projected,
                lattice,
                damped,
                source.Methods.OfType<IIRegionModel>().FirstOrDefault() ?? WholeGas.Matched
            ),
            source
        );

    private IEnumerable<string> Notes(ExperimentPlan plan, Apparatus apparatus, StepInput source)
    {
        var (schedule, gas) = (plan.Schedule, apparatus.Initial);
        var lastFrame = (schedule.Frames - 1) * schedule.Interval;
        if (schedule.PeriodAt(lastFrame) < schedule.Periods.Count - 1 || lastFrame < schedule.Duration - schedule.Slack)
        {
            yield return Invariant(
                $"The stages last {schedule.Duration:G6} ms, and the last frame is at {lastFrame:G6} ms."
            );
        }

        if (options.Shots == 1)
        {
            yield return "There is one shot, so no number has an error.";
        }

        if (source.Gas is { Lattice: null, Cutoff: null })
        {
            yield return "The field moves on the lattice of its own grid, in a periodic box.";
        }

        if (gas.IRegionDensity != 0)
        {
            var felt = gas.Cloud?.MeanField is not null && options.IRegionField;
            yield return "The I-region has no motion of its own. It changes only with the reservoir, and in "
                + "a cloud it is "
                + "taken to follow the centre of mass."
                + (felt ? " The c-field feels its mean field 2g·n_I, which stays in place." : "");
        }

        if (schedule.HasPotential && apparatus.CeilingsReached.Distinct().ToList() is [_, ..] ceilings)
        {
            var heights = ceilings.Select(ceiling => Invariant($"{ceiling * gas.Units.Nanokelvin:G4} nK"));
            yield return $"Potentials that stand still are cut off at {string.Join(", and later at ", heights)}.";
        }
    }

    private IEnumerable<string> Doubts(ExperimentPlan plan, Apparatus apparatus, StepInput source)
    {
        if (plan.Starts.Doubt(source) is { } correlated)
        {
            yield return correlated;
        }

        if (options.Shots > 1 && plan.Starts.AreShared(source.Samples!.Count) && !plan.HasOwnNoise(apparatus))
        {
            yield return "All shots start from one field and no stage adds noise, so they may be all alike. Use one "
                + "shot, or add 'vacuum-noise' or a reservoir with a temperature.";
        }
    }

    private IEnumerable<string> DoubtsOfStages(Schedule schedule, Apparatus apparatus, ModeField start)
    {
        // The source has checked its own potential.
        var millisecond = apparatus.Initial.Units.Millisecond;
        foreach (var stage in schedule.Periods.Where(period => period.End > period.Start).GroupBy(one => one.Stage))
        {
            var (first, last) = (stage.First(), stage.Last());
            var trap = apparatus.TrapOf(first.To);
            var isNew = options.Potential is not null || !ReferenceEquals(trap.Parts, schedule.First.Potential);
            var times = (first.Start / millisecond, last.End / millisecond);
            if (
                (isNew || trap.Moves)
                && start.Norm() > 0
                && PotentialSpacing.DoubtInMotion(trap, start, apparatus.Energy, times) is { } doubt
            )
            {
                yield return $"{doubt} Give the source a finer 'spacing' or a higher 'cutoff'.";
            }
        }

        var gasAt = apparatus.GasInTime();
        if (
            schedule.Periods.Exists(period =>
                period.To.HasReservoir && gasAt(period.Start / millisecond).VacuumOccupation > 0
            )
        )
        {
            yield return "Damping removes the vacuum noise, which measurements go on subtracting. "
                + "Their densities are too low.";
        }
    }
}
