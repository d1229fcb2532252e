using static System.FormattableString;

namespace CField.Simulations;

[Plugin(
    "ground-state",
    "Finds the state of lowest energy of a gas at zero temperature, in a trap or uniform.",
    ResultsVersion = 1,
    Method = "The ground state of the Gross-Pitaevskii equation was found by preconditioned conjugate gradients.",
    Reference = "X. Antoine, A. Levitt and Q. Tang, J. Comput. Phys. 343, 92 (2017)",
    Gives = "box box_y spacing cutoff modes N mu E_per_atom E_kinetic E_potential E_interaction E_rotation residual component"
)]
internal sealed class GroundStateSimulation(GroundStateOptions options, ITaskContext context)
    : ISimulation,
        IPreviewable
{
    // In evaluations of the nonlinear term, with the arithmetic round them.
    private const double UsualWork = 2000;

    // Shares of the peak density, and of μ − min V.
    private const double DenseEdge = 1e-4;
    private const double Unresolved = 2e-3;

    private const string MetastableKey = "ground-state.metastable";

    // With terms the first guess can be far too wide, so an automatic spacing shrinks until the state is resolved.
    private const int MostRefinements = 3;
    private const int MostHalvings = 2;
    private const int SmallLattice = 10_000;
    private const double Refinement = 1.5;
    private const double ResolvedShare = 1e-5;

    private readonly ColdCloud? single = options.Components.Count == 0 ? ColdCloud.Of(options.Gas()) : null;
    private readonly MixedGround? mixed = options.Components.Count > 0 ? new(options.Gas()) : null;

    public int Samples => 1;

    public double Interval => 1;

    private ColdCloud Cloud => single!;

    private (double?, double?, double) Scales => (Cloud.Atoms, Cloud.ChemicalPotential, Cloud.Depth);

    private bool MayRefine => options is { Terms.Count: > 0, Spacing: null, SpacingFactor: 1 };

    public SimulationCost Cost()
    {
        if (mixed is { Resolution: { Modes: var modes, SecondsPerEvaluation: var each } })
        {
            var count = options.Components.Count;
            return new(count * modes, 4 * count * UsualWork * each, each, each);
        }

        var (seconds, starts) = (
            Cloud.Resolution.SecondsPerEvaluation,
            Cloud.Species.Rotation == 0 ? 1 + Cloud.Species.Terms.Count : 25
        );
        return new(Cloud.Resolution.Modes, starts * UsualWork * seconds, seconds, seconds);
    }

    public IReadOnlyList<EquationTerm> Terms(IReadOnlyList<StepInput> inputs) => mixed?.Terms ?? Cloud.Species.Terms;

    public Preview Preview(IReadOnlyList<Preview> inputs) =>
        inputs.Count == 0 && mixed is not null ? new() { Gas = mixed.RoughGas }
        : inputs.Count == 0
            ? new()
            {
                Gas = Cloud.RoughGas(),
                Pictures = PotentialPictures.Of(Cloud.Trap, Cloud.Box),
                Correction = Cloud.FollowsPotential ? CorrectedRuns.Potential : null,
            }
        : throw new InputException("a ground state starts from no other step, so it takes no \"of\"", "of");

    // The search takes seconds, so one that is interrupted starts again.
    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        void Report(double fraction)
        {
            context.Progress(fraction);
            checkpoint();
        }

        if (mixed is not null)
        {
            state.Field = mixed.Find(options.Tolerance, Report);
            return;
        }

        var (field, isMetastable) = Search(Cloud.Resolution, MostHalvings, Report);
        for (var round = 0; round < MostRefinements && Finer(field) is { } finer; round++)
        {
            using var descent = new EnergyDescent(DynamicsOn(finer.Basis), Scales);
            field = finer with { Amplitudes = descent.Run(finer, options.Tolerance, Report).Field };
        }

        state.Field = field;
        state[MetastableKey] = isMetastable ? 1 : null;
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint) =>
        new Dictionary<string, double> { [SampleLog.Number] = state.Field!.Norm() };

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs) =>
        mixed?.Describe(prepared.Field!) ?? Describe(prepared);

    private StepResult Describe(ChainState prepared)
    {
        var field = prepared.Field!;
        var basis = field.Basis;
        var atoms = Cloud.Atoms ?? field.Norm();
        using var descent = Descent(basis);
        var state = descent.At(field.Amplitudes);
        var (columns, rows) = basis.ModelGrid();
        var density = field.ToGrid(columns, rows).Map(psi => FieldEnergy.Dot(psi, psi));

        var result = new StepResult
        {
            Gas = Cloud.RoughGas().In(basis) with
            {
                ChemicalPotential = state.ChemicalPotential,
                CFieldDensity = atoms / basis.Box.Area,
                Cloud = Cloud.Trap is { } trap
                    ? new(trap.On(basis.Box, columns, rows)) { CFieldDensity = density, Ceiling = trap.Ceiling }
                    : null,
            },
        };

        var nanokelvin = Cloud.Species.Units.Nanokelvin;
        var kinetic = field.KineticEnergy();
        var (ofTerms, turning) = (
            EnergyOf(field, term => term is not RotationTerm),
            EnergyOf(field, term => term is RotationTerm)
        );
        var interaction = field.Energy(Cloud.Species.Coupling) - kinetic + ofTerms;
        var potential = Cloud.Trap is null ? 0 : state.Energy - kinetic - interaction - turning;
        DescribeGrid(basis, result);
        result
            .Add(Quantities.Atoms, atoms)
            .Add(Quantities.ChemicalPotential, options.ChemicalPotential ?? state.ChemicalPotential * nanokelvin)
            .Add("E_per_atom [nK]", state.Energy / atoms * nanokelvin)
            .Add("E_kinetic [nK]", kinetic / atoms * nanokelvin)
            .Add("E_potential [nK]", potential / atoms * nanokelvin)
            .Add("E_interaction [nK]", interaction / atoms * nanokelvin)
            .Add("residual", state.Residual);
        if (Cloud.Species.Terms.Count > 0)
        {
            DescribeTerms(prepared, turning / atoms * nanokelvin, result);
        }

        result.Notes.Add(Invariant($"The ground state has a residual of {state.Residual:G2}. Energies are per atom."));
        Cloud.Species.Describe(result);
        if (Cloud.Trap is not null)
        {
            DescribeTrap(field, state, density, result);
        }

        return result;
    }

    private Dynamics DynamicsOn(ModeBasis basis) => Cloud.Species.AtRest(basis) with { Trap = Cloud.Trap };

    private EnergyDescent Descent(ModeBasis basis) => new(DynamicsOn(basis), Scales);

    // What looks like a collapse may be a state that is narrower than the first lattice.
    private (ModeField Field, bool IsMetastable) Search(Resolution resolution, int halvingsLeft, Action<double> report)
    {
        var basis = resolution.Basis();
        try
        {
            using var search = new GroundSearch(DynamicsOn(basis), Scales);
            return (
                new(basis, search.Run(Cloud.FirstGuess(basis), options.Tolerance, report).Field),
                search.Failure is not null
            );
        }
        catch (StepFailedException) when (MayRefine && halvingsLeft > 0 && resolution.Modes < SmallLattice)
        {
            return Search(
                new OnLattice(Cloud.Box, LatticeChoice.Sites(Cloud.Box, resolution.Pitch / 2)),
                halvingsLeft - 1,
                report
            );
        }
    }

    private double EnergyOf(ModeField field, Func<EquationTerm, bool> isMeant)
    {
        var dynamics = Cloud.Species.AtRest(field.Basis);
        if (!dynamics.Terms.Any(isMeant))
        {
            return 0;
        }

        using var energy = new FieldEnergy(dynamics with { Terms = [.. dynamics.Terms.Where(isMeant)] });
        _ = energy.Of(field.Amplitudes);
        return energy.Terms.Energy;
    }

    // The field on a finer lattice, if it needs one and may have one.
    private ModeField? Finer(ModeField field)
    {
        var spacing = Resolution.Of(field.Basis).Pitch / Refinement;
        if (!MayRefine || ZoneEdge.Share(field) < ResolvedShare || !LatticeChoice.IsAllowed(Cloud.Box, spacing))
        {
            return null;
        }

        return field.In(new OnLattice(Cloud.Box, LatticeChoice.Sites(Cloud.Box, spacing)).Basis());
    }

    private void DescribeTerms(ChainState prepared, double turning, StepResult result)
    {
        var (gas, field) = (result.Gas!, prepared.Field!);
        if (Cloud.Species.Rotation != 0)
        {
            result.Add("E_rotation [nK]", turning);
            result.Notes.Add(
                "This is the lowest of several arrangements of vortices. Others may lie within 0.1% of it."
            );
        }

        if (prepared[MetastableKey] is not null)
        {
            result.Warnings.Add(
                "This state may be only metastable: from another start the gas collapses, or finds no rest."
            );
        }

        if (Cloud.Trap is null && new UniformTerms(gas).Instability(field.Basis, gas.Density!.Value) is { } instability)
        {
            result.Warnings.Add($"{instability} So this state is a pattern or a droplet, which the box may shape.");
        }

        if (Cloud.Trap is null && ZoneEdge.Share(field) > ZoneEdge.Notable)
        {
            result.Warnings.Add($"{ZoneEdge.Warning} Give a finer 'spacing'.");
        }
    }

    private static void DescribeGrid(ModeBasis basis, StepResult result)
    {
        result.Add(Quantities.BoxSide, basis.Box.Width);
        if (basis.Box.Height != basis.Box.Width)
        {
            result.Add("box_y [um]", basis.Box.Height);
        }

        Resolution.Of(basis).Describe(result);
        result.Add("modes", basis.Count);
    }

    private void DescribeTrap(ModeField field, EnergyDescent.Point state, Grid<double> density, StepResult result)
    {
        var trap = Cloud.Trap!;
        var nanokelvin = Cloud.Species.Units.Nanokelvin;
        result.Pictures.Add(PotentialPictures.At(trap, Cloud.Box, time: 0));
        if (result.Gas!.Cloud!.Potential.Values.Max() >= trap.Ceiling)
        {
            result.Notes.Add(Invariant($"The potential is cut off at {trap.Ceiling * nanokelvin:G3} nK, far above μ."));
        }

        var firstRow = density.Values.Take(density.Columns);
        var firstColumn = Enumerable.Range(0, density.Rows).Select(row => density[row, 0]);
        var atEdge = firstRow.Concat(firstColumn).Max() / density.Values.Max();
        if (atEdge > DenseEdge && Cloud.IsConfinedAt(state.ChemicalPotential))
        {
            result.Warnings.Add(
                Invariant($"The cloud reaches the edge of the box, with {100 * atEdge:G2}% of its peak density. ")
                    + "Give a larger 'box'."
            );
        }
        else if (atEdge > DenseEdge && options is { Box: null, Density: null, Potential.Count: > 0 })
        {
            result.Warnings.Add(
                Invariant(
                    $"The potential does not hold the gas, which fills a periodic box of {Cloud.Box.Width:G4} µm. "
                ) + "Give 'box' if that is meant."
            );
        }

        // The energy may be right on a grid that is too coarse for a vortex core or for sound.
        var resolution = Resolution.Of(field.Basis);
        var healingLength = 1 / Math.Sqrt(Cloud.Depth);
        if (
            options.SpacingFactor == 1
            && (
                resolution.Pitch > 1.5 * healingLength
                || ErrorOfGrid(field, state) > Unresolved
                || ZoneEdge.Share(field) > ZoneEdge.Notable
            )
        )
        {
            result.Warnings.Add($"The grid is too coarse for this cloud or its potential. Give {resolution.Finer}.");
        }
    }

    /// <summary>
    /// About how far E/N is off, as a share of the depth. On a lattice twice as fine the same field has a different
    /// energy if V was sampled too coarsely, and a residual r that would lower it by Σ|r_k|²/(ε_k + 2·depth).
    /// </summary>
    private double ErrorOfGrid(ModeField field, EnergyDescent.Point state)
    {
        var (columns, rows) = (4 * field.Basis.MaxX + 2, 4 * field.Basis.MaxY + 2);
        var fine = ModeBasis.Lattice(Cloud.Box, Fourier.GoodSize(columns), Fourier.GoodSize(rows));
        var sites = fine.Sites!.Value;
        using var descent = Descent(fine);
        var refined = descent.At(field.ToGrid(sites.Columns, sites.Rows).ToModes(fine).Amplitudes);
        var gain = refined.Gradient.Select((r, i) => FieldEnergy.Dot(r, r) / (fine.Energies[i] + 2 * Cloud.Depth));
        return (Math.Abs(refined.Energy - state.Energy) + gain.Sum()) / (field.Norm() * Cloud.Depth);
    }
}
