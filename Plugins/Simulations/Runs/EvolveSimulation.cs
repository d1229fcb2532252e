using static System.FormattableString;

namespace CField.Simulations;

[Plugin(
    "evolve",
    "Advances one given periodic field by the PGPE, and writes the result to final.h5.",
    ResultsVersion = 1
)]
internal sealed class EvolveSimulation : ISimulation
{
    private const string DoneKey = "evolve.done";
    private const double FewestAtoms = 2;

    // The field's size is unknown until its file is read, so estimates of cost take a usual one.
    private static readonly Lazy<ModeBasis> UsualBasis = new(() => ModeBasis.Circle(Box.Square(50), 3.6));

    private readonly Options options;
    private readonly ITaskContext context;
    private readonly Species species;

    public EvolveSimulation(Options options, ITaskContext context)
    {
        if (options.Integrator.Kind != IntegratorKind.Conservative)
        {
            throw new InputException(
                "evolve has no reservoir, so it needs an integrator that conserves energy, such as pgpe",
                "integrator"
            );
        }

        (this.options, this.context, species) = (options, context, Species.Of(options));
    }

    public int Samples => 1;

    public double Interval => options.Duration / species.Units.Millisecond;

    public SimulationCost Cost()
    {
        var basis = UsualBasis.Value;
        var seconds = MachineSpeed.SecondsPerCubicTerm(basis.Box, basis.Cutoff!.Value);
        return new(
            basis.Count,
            seconds * Interval * options.Integrator.RelativeCost(DynamicsOn(basis)),
            seconds,
            seconds
        );
    }

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        if (state[DoneKey] is null)
        {
            var given = GivenField.From(inputs);
            given.RequireSameAtoms(species);
            state.Field ??= given.Project(options.Cutoff);
            using var chain = new Chain(options.Integrator, DynamicsOn(state.Field.Basis), context.Seed);
            chain.Advance(state, Interval, "evolve", 0, checkpoint);
            state[DoneKey] = 1;
        }
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint)
    {
        using var log = new SampleLog(DynamicsOn(state.Field!.Basis));
        return log.Of(state);
    }

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var (given, field) = (GivenField.From(inputs), prepared.Field!);
        var basis = field.Basis;
        var result = new StepResult
        {
            Gas = species.GasIn(basis) with
            {
                CFieldDensity = field.Norm() / basis.Box.Area,
                Temperature = given.Gas.Temperature * given.Gas.Units.Nanokelvin / species.Units.Nanokelvin,
            },
        };
        result
            .Add("box [um]", basis.Box.Width)
            .Add("cutoff [/um]", basis.Cutoff!.Value)
            .Add("modes", basis.Count)
            .Add("N_C", field.Norm())
            .Add("E_C [nK]", log[SampleLog.Energy].Value * species.Units.Nanokelvin);
        result.Notes.Add(Invariant($"The field was advanced by {options.Duration:G6} ms, with no trap."));
        species.Describe(result);
        if (field.Norm() < FewestAtoms && species.Coupling > 0)
        {
            result.Warnings.Add(
                Invariant(
                    $"The field holds {field.Norm():G3} atoms, so they hardly interact. If it is normalised, set 'atomNumber' on its step."
                )
            );
        }

        given.DescribeProjection(options.Cutoff, result);
        SampleLog.NoteDiagnostics(log, result);
        result.Files["final.h5"] = FieldFile.Bytes(
            field.ToGrid(given.Grid.Columns, given.Grid.Rows),
            options.Duration,
            result.Gas
        );
        return result;
    }

    private Dynamics DynamicsOn(ModeBasis basis) =>
        new(basis, species.Coupling) { Units = species.Units, TrajectoryMatters = true };

    internal sealed record Options : AtomOptions
    {
        [Option(
            "The greatest wave number kept. Auto is that of a projected field, or else the greatest that the grid holds.",
            Unit = "/um",
            Positive = true
        )]
        public double? Cutoff { get; init; }

        [Option("The time by which the field is advanced.", Unit = "ms", Min = 0, Max = Limits.Duration)]
        public required double Duration { get; init; }

        [Option("What evolves the field.", Default = "pgpe")]
        public required IIntegrator Integrator { get; init; }
    }
}
