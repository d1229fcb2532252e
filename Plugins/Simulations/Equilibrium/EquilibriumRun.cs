using static System.FormattableString;

namespace CField.Simulations;

/// <summary>How long a run samples.</summary>
/// <param name="Samples">The number of samples, or the most.</param>
/// <param name="Duration">The real time that they span, in ms.</param>
/// <param name="TargetError">The error of f_c at which it stops.</param>
internal sealed record RunLength(int Samples, double? Duration = null, double? TargetError = null);

/// <summary>
/// Warms an <see cref="Ensemble"/> up, lets it settle under the run's own integrator, and samples it.
/// </summary>
internal abstract class EquilibriumRun : ISimulation, IPreviewable, IModelCheck, IDisposable
{
    private const string RoundKey = "equilibrium.round";
    private const string SettledKey = "equilibrium.settled";

    // The paper's 2000 samples in 16 s.
    private const double UsualIntervalMs = 8;

    // Settling lasts this many updates or periods of the fastest mode. It is repeated while a superfluid holds defects.
    private const int SettlingUpdates = 48;
    private const int SettlingPeriods = 60;
    private const int MostSettlingRounds = 20;

    // An error estimated from fewer samples is too uncertain to stop on.
    private const int FewestSamples = 200;
    private const int FewestEffectiveSamples = 60;

    private readonly GasDescription gas;
    private readonly Preparation methods;
    private readonly RunLength length;
    private readonly ITaskContext context;
    private readonly Ensemble ensemble;
    private (Dynamics Dynamics, Chain Chain, SampleLog Log)? running;

    protected EquilibriumRun(
        GasDescription gas,
        double nanokelvin,
        Preparation methods,
        RunLength length,
        ITaskContext context
    )
    {
        if ((!gas.IsUniform || gas.Components.Count > 0) && length.TargetError is not null)
        {
            throw new InputException(
                "'targetError' needs a uniform gas of one component; use 'samples'",
                "targetError"
            );
        }

        (this.gas, this.methods, this.length, this.context) = (gas, methods, length, context);
        ensemble = Ensemble.Of(gas, nanokelvin, methods, context);
        Interval = IsMonteCarlo ? 1 : gas.Species.Interval(length.Duration / length.Samples ?? UsualIntervalMs);
    }

    public int Samples => length.Samples;

    public double Interval { get; }

    private bool IsMonteCarlo => methods.Integrator.Kind == IntegratorKind.MonteCarlo;

    public Preview Preview(IReadOnlyList<Preview> inputs) =>
        new()
        {
            Gas = ensemble.RoughGas with { Stationary = true, HasTime = !IsMonteCarlo },
            Pictures = PotentialPictures.Of(gas.Potential, ensemble.RoughGas),
            Correction = ensemble.Correction,
        };

    public IEnumerable<string> Doubts(StepResult result) =>
        result.Gas is { } found
            ? [.. ensemble.Doubts(result), .. CutoffDoubts.Of(found), .. Defects.DoubtsOfShape(found)]
            : [];

    public IReadOnlyList<EquationTerm> Terms(IReadOnlyList<StepInput> inputs) => ensemble.Terms;

    public SimulationCost Cost() =>
        ensemble.Cost(
            dynamics => SettlingTime(dynamics.Basis) * methods.Integrator.RelativeCost(dynamics),
            dynamics => 8 + Interval * methods.Integrator.RelativeCost(dynamics)
        );

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        if (!Ensemble.IsWarm(state))
        {
            ensemble.WarmUp(state, checkpoint);
            state.Time = 0;
            state[RoundKey] = 0;
            checkpoint();
        }

        var (dynamics, chain, log) = Running(state);
        while (state[SettledKey] is null)
        {
            if (ensemble.NeedsRefresh)
            {
                for (var update = 0; update < SettlingTime(dynamics.Basis); update++)
                {
                    context.Cancellation.ThrowIfCancellationRequested();
                    chain.Advance(state, 1, "settle", update, () => { });
                    ensemble.Refresh(state, log, new RandomStream(context.Seed, "settle", update));
                }
            }
            else
            {
                chain.Advance(state, SettlingTime(dynamics.Basis), "settle", (long)state[RoundKey]!, checkpoint);
            }

            if (++state[RoundKey] >= MostSettlingRounds || !ensemble.UnexpectedDefects(dynamics, state).Any)
            {
                state.Time = 0;
                state[SettledKey] = 1;
            }

            checkpoint();
        }
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint)
    {
        var (dynamics, chain, log) = Running(state);
        chain.Advance(state, Interval, "sample", index, checkpoint);
        if (IsMonteCarlo)
        {
            ensemble.Refresh(state, log, new RandomStream(context.Seed, "refresh", index));
        }

        var numbers = ensemble.Log(log, state);
        var defects = ensemble.UnexpectedDefects(dynamics, state);
        numbers[SampleLog.FreeVortices] = defects.FreeVortices ? 1 : 0;
        numbers[SampleLog.Current] = defects.Current ? 1 : 0;
        return numbers;
    }

    public bool IsEnough(ChainState prepared, Averages log) =>
        length.TargetError is { } wanted
        && log.Count >= FewestSamples
        && log[SampleLog.Condensate].EffectiveSamples >= FewestEffectiveSamples
        && CondensateError(prepared, log) <= wanted;

    public virtual StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var result = ensemble.Describe(prepared, log);
        TermChoice.DescribeIRegion(prepared.Field!, result);
        if (!gas.Grid.IsTest && ZoneEdge.IsCrowded(prepared.Field!))
        {
            result.Warnings.Add($"{ZoneEdge.Warning} Give a finer 'spacing' or a higher 'cutoff'.");
        }

        if (length.TargetError is { } wanted && CondensateError(prepared, log) is var error && !(error <= wanted))
        {
            var reached = double.IsFinite(error) ? Invariant($"{error:G2}") : "unknown";
            result.Warnings.Add(
                Invariant($"After {log.Count} samples the error of f_c is {reached}, not the {wanted:G3} asked for. ")
                    + "Raise 'samples'."
            );
        }

        return result;
    }

    public void Dispose()
    {
        running?.Chain.Dispose();
        running?.Log.Dispose();
    }

    private double CondensateError(ChainState prepared, Averages log) =>
        (log[SampleLog.Condensate] / ensemble.Atoms(prepared, log)).Error;

    private double SettlingTime(ModeBasis basis)
    {
        if (IsMonteCarlo)
        {
            return Math.Ceiling(SettlingUpdates * Math.Max(1, methods.WarmUp));
        }

        var edge = basis.Cutoff ?? 2 * Math.PI * basis.MaxX / basis.Box.Width;
        return methods.WarmUp * SettlingPeriods * 2 * Math.PI / (Math.Pow(edge, 2) / 2 + ensemble.MeanField);
    }

    private (Dynamics Dynamics, Chain Chain, SampleLog Log) Running(ChainState state)
    {
        if (running is null)
        {
            var dynamics = ensemble.DynamicsOf(state);
            running = (dynamics, new(methods.Integrator, dynamics, context.Seed), new(dynamics));
        }

        return running.Value;
    }
}
