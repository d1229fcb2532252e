using static System.FormattableString;

namespace CField.Simulations;

[Plugin(
    "ground-state",
    "Finds the state of lowest energy of a gas at zero temperature, in a trap or uniform.",
    ResultsVersion = 1,
    Method = "The ground state of the Gross-Pitaevskii equation was found by preconditioned conjugate gradients.",
    Reference = "X. Antoine, A. Levitt and Q. Tang, J. Comput. Phys. 343, 92 (2017)",
    Gives = "box box_y spacing cutoff modes N mu E_per_atom E_kinetic E_potential E_interaction residual"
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

    private readonly ColdCloud cloud = new(options);

    public int Samples => 1;

    public double Interval => 1;

    public SimulationCost Cost()
    {
        var (modes, seconds) = cloud.Sites is { } sites
            ? (sites.Columns * sites.Rows, LatticeChoice.SecondsPerEvaluation(cloud.Box, Spacing(sites)))
            : (Limits.ModeCount(cloud.Box, Cutoff), MachineSpeed.SecondsPerCubicTerm(cloud.Box, Cutoff));
        return new((int)Math.Ceiling(modes), UsualWork * seconds, seconds, seconds);
    }

    private double Cutoff => cloud.Cutoff!.Value;

    public Preview Preview(IReadOnlyList<Preview> inputs) =>
        inputs.Count == 0
            ? new()
            {
                Gas = cloud.RoughGas(),
                Pictures = PotentialPictures.Of(cloud.Trap, cloud.Box),
                Correction = cloud.FollowsPotential ? CorrectedRuns.Potential : null,
            }
            : throw new InputException("a ground state starts from no other step, so it takes no \"of\"", "of");

    // The search takes seconds, so one that is interrupted starts again.
    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        var basis = cloud.Basis();
        using var descent = Descent(basis);
        var lowest = descent.Run(cloud.FirstGuess(basis), options.Tolerance, fraction =>
        {
            context.Progress(fraction);
            checkpoint();
        });
        state.Field = new(basis, lowest.Field);
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint) =>
        new Dictionary<string, double> { [SampleLog.Number] = state.Field!.Norm() };

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs)
    {
        var field = prepared.Field!;
        var basis = field.Basis;
        var atoms = cloud.Atoms ?? field.Norm();
        using var descent = Descent(basis);
        var state = descent.At(field.Amplitudes);
        var (columns, rows) = basis.ModelGrid();
        var density = field.ToGrid(columns, rows).Map(psi => FieldEnergy.Dot(psi, psi));

        var result = new StepResult
        {
            Gas = cloud.RoughGas() with
            {
                ChemicalPotential = state.ChemicalPotential,
                CFieldDensity = atoms / basis.Box.Area,
                Cloud = cloud.Trap is { } trap
                    ? new(trap.On(basis.Box, columns, rows)) { CFieldDensity = density, Ceiling = trap.Ceiling }
                    : null,
            },
        };

        var nanokelvin = cloud.Species.Units.Nanokelvin;
        var kinetic = field.KineticEnergy();
        var interaction = field.Energy(cloud.Species.Coupling) - kinetic;
        var potential = cloud.Trap is null ? 0 : state.Energy - kinetic - interaction;
        DescribeGrid(basis, result);
        result
            .Add(Quantities.Atoms, atoms)
            .Add(Quantities.ChemicalPotential, options.ChemicalPotential ?? state.ChemicalPotential * nanokelvin)
            .Add("E_per_atom [nK]", state.Energy / atoms * nanokelvin)
            .Add("E_kinetic [nK]", kinetic / atoms * nanokelvin)
            .Add("E_potential [nK]", potential / atoms * nanokelvin)
            .Add("E_interaction [nK]", interaction / atoms * nanokelvin)
            .Add("residual", state.Residual);
        result.Notes.Add(Invariant($"The ground state has a residual of {state.Residual:G2}. Energies are per atom."));
        cloud.Species.Describe(result);
        if (cloud.Trap is not null)
        {
            DescribeTrap(field, state, density, result);
        }

        return result;
    }

    private double Spacing(LatticeSize sites) => LatticeChoice.SpacingOf(cloud.Box, sites);

    private Dynamics DynamicsOn(ModeBasis basis) =>
        new(basis, cloud.Species.Coupling) { Units = cloud.Species.Units, Trap = cloud.Trap };

    private EnergyDescent Descent(ModeBasis basis) =>
        new(DynamicsOn(basis), (cloud.Atoms, cloud.ChemicalPotential, cloud.Depth));

    private void DescribeGrid(ModeBasis basis, StepResult result)
    {
        result.Add(Quantities.BoxSide, basis.Box.Width);
        if (basis.Box.Height != basis.Box.Width)
        {
            result.Add("box_y [um]", basis.Box.Height);
        }

        _ = basis.Sites is { } sites
            ? result.Add(Quantities.Spacing, Spacing(sites))
            : result.Add(Quantities.Cutoff, Cutoff);
        result.Add("modes", basis.Count);
    }

    private void DescribeTrap(ModeField field, EnergyDescent.Point state, Grid<double> density, StepResult result)
    {
        var trap = cloud.Trap!;
        var nanokelvin = cloud.Species.Units.Nanokelvin;
        result.Pictures.Add(PotentialPictures.At(trap, cloud.Box, time: 0));
        if (result.Gas!.Cloud!.Potential.Values.Max() >= trap.Ceiling)
        {
            result.Notes.Add(Invariant($"The potential is cut off at {trap.Ceiling * nanokelvin:G3} nK, far above μ."));
        }

        var firstRow = density.Values.Take(density.Columns);
        var firstColumn = Enumerable.Range(0, density.Rows).Select(row => density[row, 0]);
        var atEdge = firstRow.Concat(firstColumn).Max() / density.Values.Max();
        if (atEdge > DenseEdge && cloud.IsConfinedAt(state.ChemicalPotential))
        {
            result.Warnings.Add(
                Invariant($"The cloud reaches the edge of the box, with {100 * atEdge:G2}% of its peak density. ")
                    + "Give a larger 'box'."
            );
        }
        else if (atEdge > DenseEdge && options.Box is null && options.Density is null)
        {
            result.Warnings.Add(
                Invariant(
                    $"The potential does not hold the gas, which fills a periodic box of {cloud.Box.Width:G4} µm. "
                ) + "Give 'box' if that is meant."
            );
        }

        // The energy may be right on a grid that is too coarse for a vortex core or for sound.
        var pitch = cloud.Sites is { } sites ? Spacing(sites) : 2 / Cutoff;
        var healingLength = 1 / Math.Sqrt(cloud.Depth);
        if (
            pitch > 1.5 * healingLength
            || ErrorOfGrid(field, state) > Unresolved
            || ZoneEdge.Share(field) > ZoneEdge.Notable
        )
        {
            var remedy = field.Basis.IsLattice ? "a smaller 'spacing'" : "a higher 'cutoff'";
            result.Warnings.Add($"The grid is too coarse for this cloud or its potential. Give {remedy}.");
        }
    }

    /// <summary>
    /// About how far E/N is off, as a share of the depth. On a lattice twice as fine the same field has a different
    /// energy if V was sampled too coarsely, and a residual r that would lower it by Σ|r_k|²/(ε_k + 2·depth).
    /// </summary>
    private double ErrorOfGrid(ModeField field, EnergyDescent.Point state)
    {
        var (columns, rows) = (4 * field.Basis.MaxX + 2, 4 * field.Basis.MaxY + 2);
        var fine = ModeBasis.Lattice(cloud.Box, Fourier.GoodSize(columns), Fourier.GoodSize(rows));
        var sites = fine.Sites!.Value;
        using var descent = Descent(fine);
        var refined = descent.At(field.ToGrid(sites.Columns, sites.Rows).ToModes(fine).Amplitudes);
        var gain = refined.Gradient.Select((r, i) => FieldEnergy.Dot(r, r) / (fine.Energies[i] + 2 * cloud.Depth));
        return (Math.Abs(refined.Energy - state.Energy) + gain.Sum()) / (field.Norm() * cloud.Depth);
    }
}
