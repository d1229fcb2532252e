using static System.FormattableString;

namespace CField.Simulations;

/// <summary>Ramps the reservoir's T and μ_C linearly between two equilibria with one total number of atoms.</summary>
[Plugin(
    "quench",
    "Cools a gas from one equilibrium toward another with the stochastic PGPE.",
    TakesInput = false,
    ResultsVersion = 1,
    UsesSeed = true,
    Method = "The reservoir of the simple-growth stochastic Gross-Pitaevskii equation was ramped linearly between two "
        + "equilibria with the same number of atoms.",
    Gives = "box cutoff spacing modes",
    Reference = "P. B. Blakie et al., Adv. Phys. 57, 363 (2008)"
)]
internal sealed class QuenchSimulation : ISimulation, IPreviewable, IDisposable
{
    private const string PartKey = "quench.part";

    // In a trap the I-region's mean field follows the ramp in this many steps.
    private const int MeanFieldSteps = 32;

    private readonly Options options;
    private readonly ITaskContext context;
    private readonly IQuenchEnds ends;
    private (Dynamics First, Dynamics Last)? equilibria;
    private (int Step, Chain Chain, SampleLog Log)? running;

    public QuenchSimulation(Options options, ITaskContext context)
    {
        SmallBox.RequireMonteCarlo(options.Sampler);
        if (options.Integrator.Kind != IntegratorKind.Stochastic)
        {
            throw new InputException(
                "a quench needs an integrator that runs in real time with a reservoir, such as spgpe",
                "integrator"
            );
        }

        if (options.Ramp + options.Hold == 0)
        {
            throw new InputException("the quench takes no time: 'ramp' or 'hold' must be greater than zero", "hold");
        }

        (this.options, this.context) = (options, context);
        var gas = options.Gas();
        gas.Check();
        ends = gas is { Needs: Abilities.None, Filling.Atoms: null, AxialLevels: false }
            ? new ProjectedEnds(gas, options, context)
            : new TunedEnds(gas, options, context);
        Interval = ends.Species.Interval((options.Ramp + options.Hold) / (options.Samples - 1));
    }

    public int Samples => options.Samples;

    public double Interval { get; }

    private double Ramp => options.Ramp / ends.Species.Units.Millisecond;

    public Preview Preview(IReadOnlyList<Preview> inputs) =>
        new()
        {
            Gas = ends.RoughGas,
            Changes = true,
            Correction = CorrectedRuns.Of(
                (ends.Correction, true),
                (
                    CorrectedRuns.Corners,
                    CorrectedRuns.HaveCorners(options.Potential, ends.RoughGas, 0, options.Ramp + options.Hold)
                )
            ),
            Pictures = PotentialPictures.Of(options.Potential, ends.RoughGas, options.Ramp + options.Hold),
        };

    public IReadOnlyList<EquationTerm> Terms(IReadOnlyList<StepInput> inputs) => ends.Species.Terms;

    public SimulationCost Cost() => ends.Cost(dynamics => 2 + Interval * options.Integrator.RelativeCost(dynamics));

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint) =>
        ends.WarmUp(state, checkpoint);

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint)
    {
        equilibria ??= ends.Equilibria(state);
        var parts = Parts(index);
        for (var part = (int)(state[PartKey] ?? 0); part < parts.Count; part++)
        {
            state[PartKey] = part > 0 ? part : null;
            var purpose = part > 0 ? $"sample, part {part}" : "sample";
            Running(parts[part].Step).Chain.Advance(state, parts[part].Duration, purpose, index, checkpoint);
        }

        // The first sample has no diagnostics, and every sample must log the same names.
        state[PartKey] = null;
        state.Diagnostics.Clear();
        return running!.Value.Log.Of(state);
    }

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var (basis, (first, last)) = (prepared.Field!.Basis, ends.Equilibria(prepared));
        var result = new StepResult { Gas = ends.FinalGas(prepared) };
        double Mu(Dynamics end) => end.Reservoir!(0).ChemicalPotential * ends.Species.Units.Nanokelvin;
        ends.Species.Describe(result);
        result.Notes.Add(
            Invariant($"In {options.Ramp:G6} ms T goes from {options.InitialTemperature:G6} to ")
                + Invariant($"{options.FinalTemperature:G6} nK, and μ_C from {Mu(first):G4} to {Mu(last):G4} nK. ")
                + "Measurements that need T or the I-region take those of the final equilibrium."
        );
        if (first.Trap is not null)
        {
            result.Notes.Add(
                "The I-region's mean field goes from that of one equilibrium to the other's with the ramp."
            );
        }

        result.Add("box [um]", basis.Box.Width);
        Resolution.Of(basis).Describe(result);
        return result.Add("modes", basis.Count);
    }

    public void Dispose()
    {
        running?.Chain.Dispose();
        running?.Log.Dispose();
    }

    /// <summary>
    /// The time up to a sample, cut wherever the mean field takes a step. The last step lasts for good.
    /// </summary>
    private List<(int Step, double Duration)> Parts(int index)
    {
        if (index == 0 || Ramp == 0 || equilibria!.Value.First.Trap?.MeanField is null)
        {
            return [(MeanFieldSteps, index == 0 ? 0 : Interval)];
        }

        var (from, to) = ((index - 1) * Interval, index * Interval);
        double Edge(int step) => step > MeanFieldSteps ? to : Math.Clamp(Ramp * step / MeanFieldSteps, from, to);
        var steps = Enumerable.Range(0, MeanFieldSteps + 1);
        return
        [
            .. steps
                .Select(step => (step, Duration: Edge(step + 1) - Edge(step)))
                .Where(part => part.Duration > 1e-9 * Interval),
        ];
    }

    private (int Step, Chain Chain, SampleLog Log) Running(int step)
    {
        if (running?.Step != step)
        {
            Dispose();
            var dynamics = Ramped(Math.Min(1, (step + 0.5) / MeanFieldSteps));
            running = (step, new(options.Integrator, dynamics, context.Seed), new(dynamics));
        }

        return running!.Value;
    }

    private Dynamics Ramped(double progressOfMeanField)
    {
        var (first, last) = (equilibria!.Value.First with { Terms = ends.Species.Terms }, equilibria.Value.Last);
        var (hot, cold, ramp) = (first.Reservoir!(0), last.Reservoir!(0), Ramp);
        Reservoir At(double time) =>
            time >= ramp
                ? cold
                : new(
                    double.Lerp(hot.Temperature, cold.Temperature, time / ramp),
                    double.Lerp(hot.ChemicalPotential, cold.ChemicalPotential, time / ramp)
                );

        if (first.Trap is not { MeanField: { } start } trap)
        {
            return first with { Reservoir = At };
        }

        var meanField = start.Values.Zip(last.Trap!.MeanField!.Values, (a, b) =>
            double.Lerp(a, b, progressOfMeanField)
        );
        return first with
        {
            Reservoir = At,
            Trap = trap with { Parts = options.Potential, MeanField = start with { Values = [.. meanField] } },
        };
    }

    internal sealed record Options : GasOptions
    {
        [Option(
            "The temperature before the ramp. An automatic cutoff is chosen for it.",
            Unit = "nK",
            Min = Limits.Coldest,
            Max = Limits.Hottest
        )]
        public double InitialTemperature { get; init; } = 280;

        [Option("The temperature after the ramp.", Unit = "nK", Min = Limits.Coldest, Max = Limits.Hottest)]
        public double FinalTemperature { get; init; } = 120;

        [Option(
            "The time over which T and mu_C change; 0 is a sudden quench.",
            Unit = "ms",
            Min = 0,
            Max = Limits.Duration
        )]
        public required double Ramp { get; init; }

        [Option(
            "The time that the run goes on after the ramp.",
            Unit = "ms",
            Min = 0,
            Max = Limits.Duration,
            Extent = true
        )]
        public double Hold { get; init; } = 200;

        [Option(
            "The number of samples, at equal intervals from the start of the ramp to the end of the hold.",
            Min = 2,
            Max = Limits.Samples,
            Extent = true
        )]
        public int Samples { get; init; } = 101;

        [Option("What evolves the field.", Default = "spgpe")]
        public required IIntegrator Integrator { get; init; }

        [Option("The Monte Carlo method that tunes both ends and makes the first field.", Default = SmallBox.Sampler)]
        public required IIntegrator Sampler { get; init; }

        [Option("The modes of the field; auto is lattice with a potential or terms, and else projected.", Added = true)]
        public FieldModel? Model { get; init; }

        [Option(
            "The lattice's greatest spacing; auto suits both temperatures.",
            Unit = "um",
            Positive = true,
            Added = true
        )]
        public double? Spacing { get; init; }

        [Option("The total number of atoms at both ends, in place of 'density'.", Min = 1, Max = 1e9, Added = true)]
        public double? Atoms { get; init; }

        [Option(
            "The external potential, or a list to add up. Both equilibria take it as it is at t = 0.",
            Added = true
        )]
        public IReadOnlyList<IPotential> Potential { get; init; } = [];

        [Option("Whether the gas counts the atoms in excited levels of the tight trap.", Added = true)]
        public bool AxialLevels { get; init; }

        public GasDescription Gas() =>
            Gas(Model, Potential, new(Density, Atoms), Spacing) with
            {
                AxialLevels = AxialLevels,
            };
    }
}
