using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// The paper's preparation (appendix A). N_C is fixed at the Popov estimate, and E_C varies until
///     N_C + N_I(T, μ_C) = N,
/// with T and μ_C measured in a trial run at each energy. After three trials, quadratic fits of E_C against N choose
/// the next. The trials share a fixed seed, so all seeds get the same state; a last run makes the field.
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
    private const string TrialsKey = "popov-search.trials";
    private const string Remedy = "Use \"start\": \"monte-carlo\"";
    private const int MostTrials = 10;
    private const int UsualTrials = 5;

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
        var diluteGas = new CFieldState(target.Temperature, -target.Temperature, 0, 0, 0);
        if (target.Coupling == 0 || target.IRegion.Density(diluteGas) == 0)
        {
            throw new InputException(
                $"popov-search needs interactions and an I-region, or the energy cannot set N. {Remedy}",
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
        var density = number / basis.Box.Area;
        var trials = state.Memory.TryGetValue(TrialsKey, out var stored) ? Trial.Unpack(stored) : [];
        while (NeedsAnother(trials))
        {
            // 1. Choose the energy above the ground state.
            var excitation =
                trials.Count < Spread.Length
                    ? Spread[trials.Count] * (estimate - ground)
                    : NextExcitation(trials, ground);
            var energy = ground + excitation;

            // 2. Let a random field of that energy relax, and measure T and μ_C.
            using var run = new TrialRun(target, basis, options.Integrator, SmallBox.Seed, trials.Count);
            run.Relax(number, energy, state, checkpoint);
            var found = run.Measure(options.Thermometer, state, checkpoint);

            // 3. Add the I-region, and compare with the density that was asked for.
            var total = density + target.IRegionDensity(basis, found, density);
            var mismatch = total / target.Density - 1;
            if (!double.IsFinite(mismatch))
            {
                throw new StepFailedException(
                    $"a trial of popov-search gave no temperature or no I-region density. {Remedy}"
                );
            }

            trials.Add(new(energy, mismatch, found));
            state.Memory.Clear();
            state.Memory[TrialsKey] = Trial.Pack(trials);

            var nanokelvin = found.Temperature * target.Units.Nanokelvin;
            var percent = 100 * mismatch;
            context.Progress(trials.Count / (Math.Max(UsualTrials, trials.Count) + 1.0));
            context.Log(Invariant($"trial {trials.Count}: T = {nanokelvin:F1} nK, and N is off by {percent:F2}%"));
            checkpoint();
        }

        var best = Best(trials);
        using var last = new TrialRun(target, basis, options.Integrator, context.Seed, MostTrials);
        last.Relax(number, best.Energy, state, checkpoint);
        return best.Measured;
    }

    private static PopovGas Estimate(EquilibriumTarget target) => PopovGas.Solve(target, "start", Remedy);

    private static Trial Best(List<Trial> trials) => trials.MinBy(trial => Math.Abs(trial.Mismatch))!;

    private static bool NeedsAnother(List<Trial> trials)
    {
        if (trials.Count < Spread.Length)
        {
            return true;
        }

        return trials.Count < MostTrials && Math.Abs(Best(trials).Mismatch) > Tolerance;
    }

    // Trials near the root count most. The result stays within a factor of two of the best trial.
    private static double NextExcitation(List<Trial> trials, double ground)
    {
        double[] mismatches = [.. trials.Select(trial => trial.Mismatch)];
        double[] excitations = [.. trials.Select(trial => trial.Energy - ground)];
        var weights = Array.ConvertAll(mismatches, mismatch => 1 / (mismatch * mismatch + 1e-4));
        var parabola = MathNet.Numerics.Fit.PolynomialWeighted(mismatches, excitations, weights, 2);
        var atNoMismatch = parabola[0];
        var best = Best(trials).Energy - ground;
        return Math.Clamp(atNoMismatch, best / 2, best * 2);
    }

    /// <summary>A finished trial.</summary>
    /// <param name="Energy">E_C.</param>
    /// <param name="Mismatch">N/N_target − 1.</param>
    /// <param name="Measured">T and μ_C.</param>
    private sealed record Trial(double Energy, double Mismatch, Reservoir Measured)
    {
        private const int StoredLength = 4;

        public static double[] Pack(List<Trial> trials) => [.. trials.SelectMany(trial => trial.ToRow())];

        public static List<Trial> Unpack(double[] stored) => [.. stored.Chunk(StoredLength).Select(FromRow)];

        private static Trial FromRow(double[] row) => new(row[0], row[1], new(row[2], row[3]));

        private double[] ToRow() => [Energy, Mismatch, Measured.Temperature, Measured.ChemicalPotential];
    }

    internal sealed record Options
    {
        [Option("What evolves the trial fields.", Default = "pgpe")]
        public required IIntegrator Integrator { get; init; }

        [Option("The observable that measures them. Its first two values must be T and mu_C, in nK.", Default = "rugh")]
        public required IObservable Thermometer { get; init; }
    }
}
