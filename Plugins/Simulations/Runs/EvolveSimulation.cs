using static System.FormattableString;

namespace CField.Simulations;

[Plugin(
    "evolve",
    "Advances one given periodic field, in a potential if there is one, and writes the result to final.h5.",
    ResultsVersion = 2,
    Method = "One given field was evolved in time.",
    Gives = "box spacing cutoff modes N_C E_C"
)]
internal sealed partial class EvolveSimulation : ISimulation, IPreviewable
{
    private const string DoneKey = "evolve.done";
    private const string ChemicalPotentialKey = "evolve.mu";
    private const double FewestAtoms = 2;

    private readonly Options options;
    private readonly ITaskContext context;

    // The atoms as the options alone give them. The field's own step may know better.
    private readonly Species stated;

    public EvolveSimulation(Options options, ITaskContext context)
    {
        (this.options, this.context) = (options, context);
        stated = Species.Of(options);
        CheckOptions();
    }

    public int Samples => 1;

    public double Interval => options.Duration / stated.Units.Millisecond;

    private bool IsLattice => options.Model is { } model ? model == FieldModel.Lattice : options.Terms?.Count > 0;

    // The field's size is unknown until its file is read, so this takes a usual one.
    public SimulationCost Cost()
    {
        Resolution usual = IsLattice ? new OnLattice(Box.Square(50), new(128, 128)) : new InCircle(Box.Square(50), 3.6);
        var (basis, seconds) = (usual.RoughBasis(), usual.SecondsPerEvaluation);
        var dynamics = DynamicsOn(basis, stated, source: null, chemicalPotential: 0);
        return new(basis.Count, seconds * Interval * options.Integrator.RelativeCost(dynamics), seconds, seconds);
    }

    public Preview Preview(IReadOnlyList<Preview> inputs)
    {
        var known = inputs is [var only] ? only.Gas : null;

        // Its own cutoff may be lower than the source's.
        var modes =
            known is null || options.Cutoff is null ? known : known with { Lattice = null, Cutoff = options.Cutoff };
        var corners = (CorrectedRuns.Corners, CorrectedRuns.HaveCorners(options.Potential, modes, 0, options.Duration));
        if (known is not { } source)
        {
            return new() { Correction = CorrectedRuns.Of(corners) };
        }

        var species = SpeciesOf(source);
        var trap = TrapOf(species.Units, source);
        return new()
        {
            Gas = source with
            {
                Units = species.Units,
                Coupling = species.Coupling,
                Terms = species.Terms,
                Stationary = false,
                HasTime = true,
                Cloud = trap is null ? source.Cloud : new(trap.On(source.Box, TrapExtent.Points, TrapExtent.Points)),
            },
            Pictures = PotentialPictures.Of(trap, source.Box, options.Duration),
            Correction = CorrectedRuns.Of(corners, (CorrectedRuns.Potential, trap?.Ceiling > source.Cloud?.Ceiling)),
        };
    }

    public IReadOnlyList<EquationTerm> Terms(IReadOnlyList<StepInput> inputs) => SpeciesOf(inputs[0].Gas!).Terms;

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        if (state[DoneKey] is not null)
        {
            return;
        }

        var given = GivenField.From(inputs);
        var species = SpeciesOf(given.Gas);
        if (state.Field is null)
        {
            state.Field = IsLattice ? given.OnLattice() : given.Project(options.Cutoff);
            state[ChemicalPotentialKey] = options.Temperature is null
                ? 0
                : options.ChemicalPotential / species.Units.Nanokelvin ?? OwnMu(state.Field, species, given.Gas);
        }

        var dynamics = DynamicsOn(state.Field.Basis, species, given.Gas, state[ChemicalPotentialKey]!.Value);
        using (var chain = new Chain(options.Integrator, dynamics, context.Seed))
        {
            chain.Advance(state, options.Duration / species.Units.Millisecond, "evolve", 0, checkpoint);
        }

        using var log = new SampleLog(dynamics);
        state[SampleLog.Energy] = log.Of(state)[SampleLog.Energy];
        state[DoneKey] = 1;
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint) =>
        new Dictionary<string, double>(state.Diagnostics) { [SampleLog.Number] = state.Field!.Norm() };

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var given = GivenField.From(inputs);
        var field = prepared.Field!;
        var basis = field.Basis;
        var species = SpeciesOf(given.Gas);
        var result = new StepResult { Gas = GasAfter(field, species, given.Gas) };
        result.Add(Quantities.BoxSide, basis.Box.Width);
        Resolution.Of(basis).Describe(result);
        result
            .Add("modes", basis.Count)
            .Add(Quantities.CFieldAtoms, field.Norm())
            .Add("E_C [nK]", prepared[SampleLog.Energy]!.Value * species.Units.Nanokelvin);

        DescribeMotion(prepared, species, given.Gas, result);
        CheckResolution(
            IsLattice ? given.OnLattice() : given.Project(options.Cutoff),
            field,
            species,
            given.Gas,
            result
        );
        species.Describe(result);
        if (GivenField.AssumesRubidium(given.Gas, options))
        {
            result.Warnings.Add(
                "The file does not say which atoms it holds, so they move as rubidium-87. "
                    + "For others, set 'atom'. Setting it to \"86.909 u\" confirms rubidium."
            );
        }

        if (field.Norm() < FewestAtoms && species.Coupling > 0)
        {
            result.Warnings.Add(
                Invariant($"The field holds {field.Norm():G3} atoms, so they hardly interact. ")
                    + "If it is normalised, set 'atomNumber' on its step."
            );
        }

        if (!IsLattice)
        {
            given.DescribeProjection(options.Cutoff, result);
        }

        SampleLog.NoteDiagnostics(log, result);
        var onGrid = field.ToGrid(given.Grid.Columns, given.Grid.Rows);
        result.Files["final.h5"] = FieldFile.Bytes(onGrid, options.Duration, result.Gas);
        return result;
    }

    private void CheckOptions()
    {
        var wanted = options.Temperature is null ? IntegratorKind.Conservative : IntegratorKind.Stochastic;
        if (options.Integrator.Kind != wanted)
        {
            throw new InputException(
                options.Temperature is null
                    ? "evolve has no reservoir without a 'temperature', so it needs an integrator that conserves "
                        + "energy, such as pgpe"
                    : "a 'temperature' needs an integrator that runs in real time with a reservoir, such as spgpe",
                "integrator"
            );
        }

        if (options is { ChemicalPotential: not null, Temperature: null })
        {
            throw new InputException("it is that of a reservoir, which needs a 'temperature' too", "chemicalPotential");
        }

        if (IsLattice && options.Cutoff is not null)
        {
            throw new InputException("the lattice is the field's own grid, and has no cutoff", "cutoff");
        }

        var needs = DynamicsOn(ModeBasis.Circle(Box.Square(1), 1), stated, source: null, chemicalPotential: 0).Needs;
        needs |= IsLattice ? Abilities.Lattice : Abilities.None;
        options.Integrator.Abilities.Require(needs, options.Integrator, "integrator");
    }

    private Species SpeciesOf(Gas source)
    {
        var species = GivenField.SpeciesOf(source, options);
        species = options.Terms is { } own ? species.With(own, source.Box) : species with { Terms = source.Terms };
        if (species.Terms.Count == 0)
        {
            return species;
        }

        // The field ends within the box where it did in its own step, or else where the walls rise well above it.
        TermChoice.RequireLattice(species.Terms, IsLattice, "Set 'model' to lattice, and 'integrator' to split-step");
        options.Integrator.Abilities.Require(AbilityChecks.NeededFor(species.Terms), options.Integrator, "integrator");
        var trap = new Trap(options.Potential, species.Units);
        var potential = trap.On(source.Box, TrapExtent.Points, TrapExtent.Points).Values;
        var terms = source.Terms.OfType<PairTerm>().FirstOrDefault()?.Isolated is { } sides
            ? species.Terms.Isolated(sides)
            : species.Terms.Isolated(
                trap,
                source.Box,
                source.ChemicalPotential ?? double.Lerp(potential.Min(), potential.Max(), 0.1)
            );
        return species with { Terms = terms };
    }

    // A field that comes from a trap keeps the mean field of its I-region, and its ceiling if no atoms lie higher.
    private Trap? TrapOf(Units units, Gas? source)
    {
        var trap = new Trap(options.Potential, units) { MeanField = source?.Cloud?.MeanField };
        if (trap.Parts.Count == 0 || source?.Cloud is not { Ceiling: { } ceiling, Potential: var home })
        {
            return trap.Parts.Count == 0 ? null : trap;
        }

        var depth = Math.Max(0, source.ChemicalPotential - home.Values.Min() ?? 0);
        var rule = new Ceilings(home, depth, source.Temperature ?? 0);
        return trap with { Ceiling = rule.For(trap with { Ceiling = ceiling }, options.Duration / units.Millisecond) };
    }

    private void CheckResolution(ModeField first, ModeField last, Species species, Gas source, StepResult result)
    {
        var remedy = IsLattice
            ? "Give the field on a finer grid."
            : "Give the field on a finer grid, or raise 'cutoff'.";
        var hasSpread =
            options.Temperature is null or 0
            && ZoneEdge.Share(last) > Math.Max(ZoneEdge.Notable, 10 * ZoneEdge.Share(first));
        if (hasSpread || ZoneEdge.IsCrowded(first) || ZoneEdge.IsCrowded(last))
        {
            result.Warnings.Add($"{ZoneEdge.Warning} {remedy}");
        }

        if (TermChoice.DoubtOfTurning(species.Terms, first) is { } turning)
        {
            result.Warnings.Add(char.ToUpperInvariant(turning[0]) + turning[1..]);
        }

        // About μ − min V, or T: twice the energy of an atom without the potential.
        var energy = 2 * first.Energy(species.Coupling) / first.Norm();
        var times = (0, options.Duration / species.Units.Millisecond);
        if (
            TrapOf(species.Units, source) is { } trap
            && PotentialSpacing.DoubtInMotion(trap, first, energy, times) is { } doubt
        )
        {
            result.Warnings.Add($"{doubt} {remedy}");
        }
    }

    private Dynamics DynamicsOn(ModeBasis basis, Species species, Gas? source, double chemicalPotential) =>
        new(basis, species.Coupling)
        {
            Units = species.Units,
            TrajectoryMatters = true,
            Terms = species.Terms,
            Trap = TrapOf(species.Units, source),
            Reservoir = options.Temperature is { } temperature
                ? _ => new(temperature / species.Units.Nanokelvin, chemicalPotential)
                : null,
        };

    // ⟨ψ|H|ψ⟩/N, at which damping neither adds nor removes atoms at first.
    private double OwnMu(ModeField field, Species species, Gas source)
    {
        using var energy = new FieldEnergy(
            DynamicsOn(field.Basis, species, source, chemicalPotential: 0) with
            {
                Terms = [],
            }
        );
        var interaction = field.Energy(species.Coupling) - field.KineticEnergy();
        return (energy.Of(field.Amplitudes) + interaction) / field.Norm()
            + species.Terms.MeanFieldIn(field, species.Units);
    }

    /// <summary>The atoms above the cutoff stay as they were, so the field keeps its condensate fraction.</summary>
    private Gas GasAfter(ModeField field, Species species, Gas source)
    {
        var basis = field.Basis;
        var cloud = source.Cloud is { } before ? before with { CFieldDensity = null } : null;
        var placed = species.Terms.Break(Symmetries.Translation) ? new Trap([], species.Units) : null;
        if ((TrapOf(species.Units, source) ?? (cloud is null ? placed : null)) is { } trap)
        {
            var (columns, rows) = cloud is null ? basis.ModelGrid() : (cloud.Potential.Columns, cloud.Potential.Rows);
            var potential = trap.On(basis.Box, columns, rows, options.Duration / species.Units.Millisecond);
            cloud = cloud is null ? new(potential) : cloud with { Potential = potential };
        }

        var nanokelvin = species.Units.Nanokelvin;
        return species.GasIn(Resolution.Of(basis), field.Norm() / basis.Box.Area) with
        {
            Cloud = cloud,
            CFieldDensity = field.Norm() / basis.Box.Area,
            IRegionDensity = source.IRegionDensity,
            VacuumOccupation = source.VacuumOccupation,
            ChemicalPotential = source.ChemicalPotential,
            Temperature = (options.Temperature ?? source.Temperature * source.Units.Nanokelvin) / nanokelvin,
        };
    }

    private void DescribeMotion(ChainState prepared, Species species, Gas source, StepResult result)
    {
        var trap = TrapOf(species.Units, source);
        var setting = trap is null ? "with no trap" : "in a potential centred on the middle of the box, from t = 0";
        result.Notes.Add(Invariant($"The field was advanced by {options.Duration:G6} ms, {setting}."));
        if (trap is not null)
        {
            result.Pictures.Add(PotentialPictures.At(trap, source.Box, options.Duration));
        }
        else if (source.Cloud is not null)
        {
            result.Warnings.Add("The field comes from a trap, and was released. To keep the trap, give 'potential'.");
        }

        if (options.Temperature is { } temperature)
        {
            var mu = prepared[ChemicalPotentialKey] * species.Units.Nanokelvin;
            result.Notes.Add(Invariant($"It was damped by a reservoir at T = {temperature:G4} nK and μ = {mu:G4} nK."));
        }
    }
}
