using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// The paper's preparation (appendix A). N_C is fixed at the Popov estimate, and E_C varies until N_C + N_I = N: three trial runs,
/// then quadratic fits of E_C against N. The trials share a fixed seed, so all seeds get the same state; a last run makes the field.
/// </summary>
[Plugin(
    "popov-search",
    "The paper's preparation: a search over the energy, in which T is measured and not set.",
    ResultsVersion = 1,
    UsesSeed = true,
    Method = "The field was prepared by a search over its energy.",
    Reference = "C. J. Foster, P. B. Blakie and M. J. Davis, Phys. Rev. A 81, 023623 (2010)"
)]
internal sealed class PopovSearch : IInitialState
{
    // Each finished trial adds E_C, N/N_target − 1, T and μ_C.
    private const string TrialsKey = "popov-search.trials";
    private const int TrialLength = 4,
        MostTrials = 10,
        UsualTrials = 5;

    // Half of the 0.3% that N may miss by, which leaves room for the thermometer's noise.
    private const double Tolerance = 0.0015;

    // The first trials' energies above the ground state, relative to the Popov estimate.
    private static readonly double[] Spread = [1, 0.75, 0.5];

    private readonly Options options;
    private readonly ITaskContext context;

    public PopovSearch(Options options, ITaskContext context)
    {
        if (options.Integrator.Kind != IntegratorKind.Conservative)
        {
            throw new InputException(
                "the search needs an integrator that conserves energy, such as pgpe",
                "integrator"
            );
        }

        (this.options, this.context) = (options, context);
    }

    public void Check(EquilibriumTarget target)
    {
        if (target.Coupling == 0 || target.IRegion.Density(new(target.Temperature, -target.Temperature, 0, 0, 0)) == 0)
        {
            throw new InputException(
                "popov-search needs interactions and an I-region, or the energy cannot set N. Use \"start\": \"monte-carlo\"",
                "start"
            );
        }

        Estimate(target);
    }

    public double RelativeCost(EquilibriumTarget target, ModeBasis basis) =>
        (UsualTrials * TrialRun.Duration(target, basis) + TrialRun.Relaxation(target))
        * options.Integrator.RelativeCost(new(basis, target.Coupling));

    public Reservoir Prepare(
        EquilibriumTarget target,
        ModeBasis basis,
        IntegratorKind sampler,
        ChainState state,
        Action checkpoint
    )
    {
        var (number, estimate) = Estimate(target).Inside(basis);
        var ground = target.Coupling * number * number / (2 * basis.Box.Area);
        var trials = state.Memory.TryGetValue(TrialsKey, out var stored) ? stored.Chunk(TrialLength).ToList() : [];
        while (trials.Count < MostTrials && (trials.Count < Spread.Length || Math.Abs(Best(trials)[1]) > Tolerance))
        {
            var energy =
                ground
                + (
                    trials.Count < Spread.Length
                        ? Spread[trials.Count] * (estimate - ground)
                        : NextExcitation(trials, ground)
                );
            using var run = new TrialRun(target, basis, options.Integrator, SmallBox.Seed, trials.Count);
            run.Relax(number, energy, state, checkpoint);
            var found = run.Measure(options.Thermometer, state, checkpoint);
            var density = number / basis.Box.Area;
            var miss = (density + target.IRegionDensity(basis, found, density)) / target.Density - 1;
            trials.Add([
                energy,
                double.IsFinite(miss) ? miss : throw Failure(),
                found.Temperature,
                found.ChemicalPotential,
            ]);
            state.Memory.Clear();
            state.Memory[TrialsKey] = [.. trials.SelectMany(trial => trial)];
            context.Progress(trials.Count / (Math.Max(UsualTrials, trials.Count) + 1.0));
            context.Log(
                Invariant(
                    $"trial {trials.Count}: T = {found.Temperature * target.Units.Nanokelvin:F1} nK, and N is off by {100 * miss:F2}%"
                )
            );
            checkpoint();
        }

        var best = Best(trials);
        using var last = new TrialRun(target, basis, options.Integrator, context.Seed, MostTrials);
        last.Relax(number, best[0], state, checkpoint);
        return new(best[2], best[3]);
    }

    private static PopovGas Estimate(EquilibriumTarget target) =>
        PopovGas.Solve(target, "start", "Use \"start\": \"monte-carlo\"");

    private static double[] Best(List<double[]> trials) => trials.MinBy(trial => Math.Abs(trial[1]))!;

    private static StepFailedException Failure() =>
        new("a trial of popov-search gave no temperature or no I-region density. Use \"start\": \"monte-carlo\"");

    // Trials near the root count most. The result stays within a factor of two of the best trial.
    private static double NextExcitation(List<double[]> trials, double ground)
    {
        double[] misses = [.. trials.Select(trial => trial[1])],
            excitations = [.. trials.Select(trial => trial[0] - ground)];
        var weights = Array.ConvertAll(misses, miss => 1 / (miss * miss + 1e-4));
        var best = Best(trials)[0] - ground;
        return Math.Clamp(
            MathNet.Numerics.Fit.PolynomialWeighted(misses, excitations, weights, 2)[0],
            best / 2,
            best * 2
        );
    }

    internal sealed record Options
    {
        [Option("What evolves the trial fields.", Default = "pgpe")]
        public required IIntegrator Integrator { get; init; }

        [Option("The observable that measures them. Its first two values must be T and mu_C, in nK.", Default = "rugh")]
        public required IObservable Thermometer { get; init; }
    }
}
