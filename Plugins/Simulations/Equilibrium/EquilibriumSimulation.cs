using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// Warms an <see cref="Ensemble"/> up, lets it settle under the run's own integrator, and samples it.
/// </summary>
[Plugin(
    "equilibrium",
    "Samples a 2D Bose gas in equilibrium at a given temperature, uniform or in a potential.",
    ResultsVersion = 1,
    UsesSeed = true,
    TakesInput = false,
    Method = "The gas was sampled in equilibrium as a classical field.",
    Reference = "C. J. Foster, P. B. Blakie and M. J. Davis, Phys. Rev. A 81, 023623 (2010)",
    Gives = "box box_y T mu mu_C spacing cutoff modes N N_C N_I N_outside N_axial n n_C"
)]
internal sealed partial class EquilibriumSimulation : ISimulation, IPreviewable, IModelCheck, IDisposable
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

    private readonly Options options;
    private readonly ITaskContext context;
    private readonly Ensemble ensemble;
    private (Dynamics Dynamics, Chain Chain, SampleLog Log)? running;

    public EquilibriumSimulation(Options options, ITaskContext context)
    {
        options.Check();
        (this.options, this.context) = (options, context);
        ensemble =
            options.Potential.Count > 0 ? new TrappedEnsemble(options, context)
            : options.Model == FieldModel.Lattice || options.ChemicalPotential is not null
                ? new UniformEnsemble(options, context)
            : new ProjectedEnsemble(options with { Density = options.WantedDensity });
        Interval = IsMonteCarlo ? 1 : ensemble.Species.Interval(options.Duration / options.Samples ?? UsualIntervalMs);
    }

    public int Samples => options.Samples;

    public double Interval { get; }

    private bool IsMonteCarlo => options.Integrator.Kind == IntegratorKind.MonteCarlo;

    public Preview Preview(IReadOnlyList<Preview> inputs) =>
        new()
        {
            Gas = ensemble.RoughGas with { Stationary = true, HasTime = !IsMonteCarlo },
            Pictures = PotentialPictures.Of(options.Potential, ensemble.RoughGas),
            Correction = ensemble.Correction,
        };

    public IEnumerable<string> Doubts(StepResult result) =>
        result.Gas is { } gas ? [.. ensemble.Doubts, .. CutoffDoubts.Of(gas), .. Defects.DoubtsOfShape(gas)] : [];

    public SimulationCost Cost() =>
        ensemble.Cost(
            dynamics => SettlingTime(dynamics.Basis) * options.Integrator.RelativeCost(dynamics),
            dynamics => 8 + Interval * options.Integrator.RelativeCost(dynamics)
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

        var (dynamics, chain, _) = Running(state);
        while (state[SettledKey] is null)
        {
            chain.Advance(state, SettlingTime(dynamics.Basis), "settle", (long)state[RoundKey]!, checkpoint);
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
        options.TargetError is { } wanted
        && log.Count >= FewestSamples
        && log[SampleLog.Condensate].EffectiveSamples >= FewestEffectiveSamples
        && CondensateError(prepared, log) <= wanted;

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var result = ensemble.Describe(prepared, log);
        if (options.SpacingFactor == 1 && ZoneEdge.IsCrowded(prepared.Field!))
        {
            result.Warnings.Add($"{ZoneEdge.Warning} Give a finer 'spacing' or a higher 'cutoff'.");
        }

        if (options.TargetError is { } wanted && CondensateError(prepared, log) is var error && !(error <= wanted))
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
            return Math.Ceiling(SettlingUpdates * Math.Max(1, options.WarmUp));
        }

        var edge = basis.Cutoff ?? 2 * Math.PI * basis.MaxX / basis.Box.Width;
        return options.WarmUp * SettlingPeriods * 2 * Math.PI / (Math.Pow(edge, 2) / 2 + ensemble.MeanField);
    }

    private (Dynamics Dynamics, Chain Chain, SampleLog Log) Running(ChainState state)
    {
        if (running is null)
        {
            var dynamics = ensemble.DynamicsOf(state);
            running = (dynamics, new(options.Integrator, dynamics, context.Seed), new(dynamics));
        }

        return running.Value;
    }
}
