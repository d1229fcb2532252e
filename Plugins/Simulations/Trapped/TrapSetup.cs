using static System.FormattableString;

namespace CField.Simulations;

/// <summary>What is settled about a trapped gas before any sampling: its box, and a first guess at μ.</summary>
internal sealed class TrapSetup
{
    // V is cut off this many times max(T, μ) above μ, where 0.2% of a thermal gas's density is left.
    private const double CeilingEnergy = 6;

    private readonly double temperature;
    private readonly List<(double Potential, double Area)>? surroundings;
    private readonly bool confines;

    private TrapSetup(GasDescription gas, double temperature, AxialLevels? axial, double coupling)
    {
        var species = gas.Species;
        (this.temperature, Coupling) = (temperature, coupling);
        var walls = new Trap([.. gas.Potential.Select(part => part.Moves ? new Held(part) : part)], species.Units);
        var trap = walls.InVacuum(species.Terms);
        Local = new(trap, temperature, coupling, axial);
        Atoms = gas.Filling.Atoms ?? gas.Filling.Density * gas.Box?.Area;

        // μ − min V, for a given density in the bulk.
        double? ofBulk = gas.Filling.BulkDensity is { } bulk
            ? Local.ChemicalPotential(Local.InAllLevels, bulk, 0)
            : null;
        double MuFor(Func<double, double> atomsAt, double bottom) =>
            gas.Mu ?? bottom + ofBulk ?? Local.ChemicalPotential(atomsAt, Atoms!.Value, bottom);
        double MuOn(Grid<double> potential) => MuFor(mu => Local.AtomsOn(potential, mu), potential.Values.Min());

        // A given box may be all that the potential is defined on, so the search for a box runs only without one.
        var isQuantum = false;
        Box = gas.Box
            ?? Local.CoreBox(MuOn, out isQuantum)
            ?? throw new InputException(
                species.Rotation == 0
                    ? "this potential does not confine the gas at this temperature, so give 'box', or raise its walls"
                    : TermChoice.ThrownOut,
                "potential"
            );
        Probe = trap.On(Box, TrapExtent.Points, TrapExtent.Points);
        Bottom = Probe.Values.Min();
        var muInBox = MuOn(Probe);
        surroundings = gas.Filling.Density is null ? Local.Surroundings(Box, Math.Max(muInBox, Bottom)) : null;
        FirstMu = MuFor(RoughAtoms, Bottom);
        confines = surroundings is not null || gas.Box is null || Local.CoreBox(_ => FirstMu, out _) is not null;

        var usual = LatticeChoice.Spacing(temperature, coupling * Local.Density(FirstMu - Bottom));
        usual = LatticeChoice.Turning(usual, species.Rotation, Box);
        var given = gas.Grid.GivenSpacing;
        (Spacing, Fit) = PotentialSpacing.Choose(
            trap,
            Box,
            given,
            usual,
            (FirstMu, temperature, Math.Max(temperature, Depth))
        );
        var isRefined = given is null && Spacing < usual;
        if (isRefined)
        {
            Probe = trap.On(Box, PotentialSpacing.UnevenPoints, PotentialSpacing.UnevenPoints);
            Bottom = Math.Min(Bottom, Probe.Values.Min());
            FirstMu = MuFor(RoughAtoms, Bottom);
        }

        // In a cold gas of few atoms, or in deep wells, the zero-point energy takes the place of T.
        var ceiling = Bottom + Depth + CeilingEnergy * Math.Max(temperature, Depth);
        var isClipped = ceiling < Math.Min(Bottom + Depth + (CeilingEnergy - 1) * Fit.Frequency, Probe.Values.Max());
        ceiling = isClipped ? Bottom + Depth + 2 * CeilingEnergy * Fit.Frequency : ceiling;
        Trap = walls with { Ceiling = ceiling + species.Terms.CeilingLift(Box, species.Units) };
        Terms = species.Terms.Isolated(trap, Box, Bottom + Depth + 0.3 * Math.Max(temperature, Depth));
        FollowsPotential = isQuantum || isRefined || isClipped;
    }

    public Trap Trap { get; }

    /// <summary>The gas's terms, which now know whether the cloud ends within the box.</summary>
    public IReadOnlyList<EquationTerm> Terms { get; }

    /// <summary>The g of the plain gas that is most like this one.</summary>
    public double Coupling { get; }

    public Box Box { get; }

    /// <summary>V on a coarse grid over the box, as a lone atom sees it.</summary>
    public Grid<double> Probe { get; }

    public LocalDensity Local { get; }

    /// <summary>The atoms asked for; null at a given μ.</summary>
    public double? Atoms { get; }

    /// <summary>The least V.</summary>
    public double Bottom { get; }

    public double FirstMu { get; }

    /// <summary>μ − min V of the first guess, or 0.</summary>
    public double Depth => Math.Max(0, FirstMu - Bottom);

    /// <summary>The spacing that was given, or else one that follows both the gas and the potential.</summary>
    public double Spacing { get; }

    public PotentialFit Fit { get; }

    /// <summary>
    /// Whether the potential's fine features or its lowest level set the box, the grid or the ceiling.
    /// </summary>
    public bool FollowsPotential { get; }

    /// <summary>About the lowest level above the bottom, of one well or of many.</summary>
    public double ZeroPointEnergy => Math.Max(Fit.Frequency, TrapExtent.ZeroPointEnergy(Probe));

    /// <summary>With terms, a first setup gives the depth at which their coupling counts.</summary>
    public static TrapSetup Of(GasDescription gas, double temperature, AxialLevels? axial)
    {
        var interactions = gas.Species.Interactions(gas.Side);
        var first = new TrapSetup(gas, temperature, axial, interactions.CouplingAtDepth(temperature / 3));
        var coupling = interactions.CouplingAtDepth(Math.Max(first.Depth, temperature / 10));
        return coupling == first.Coupling ? first : new(gas, temperature, axial, coupling);
    }

    public double AtomsOutside(double mu) => Local.AtomsOutside(surroundings, mu);

    /// <summary>All atoms, in the local density approximation.</summary>
    public double RoughAtoms(double mu) => Local.AtomsOn(Probe, mu) + AtomsOutside(mu);

    /// <summary>∂N/∂μ, in the local density approximation.</summary>
    public double RoughSlope(double mu)
    {
        var nudge = 1e-3 * temperature;
        return (RoughAtoms(mu + nudge) - RoughAtoms(mu - nudge)) / (2 * nudge);
    }

    /// <summary>Says what was done with the walls and the edge of the box.</summary>
    public void Describe(double mu, StepResult result)
    {
        var nanokelvin = Trap.Units.Nanokelvin;
        var degeneracy = Local.Density(mu - LocalDensity.LowestOnEdge(Probe)) * 2 * Math.PI / temperature;
        if (confines && degeneracy > 1)
        {
            result.Warnings.Add(
                Invariant($"The cloud reaches the edge of the box, where n·λ² is still {degeneracy:G2}, ")
                    + "so it meets its periodic image. Raise 'box', or set it to auto."
            );
        }

        result.Notes.Add(
            surroundings is null
                ? "The potential leaves room for atoms far outside the box, so N counts only those inside."
                : "N includes N_outside, the thermal atoms beyond the box, by Hartree-Fock theory."
        );
        if (Probe.Values.Max() > Trap.Ceiling)
        {
            result.Notes.Add(
                Invariant($"V is cut off at {Trap.Ceiling * nanokelvin:G3} nK. Higher walls would only slow the run.")
            );
        }

        if (Trap.Parts.OfType<Held>().Any())
        {
            result.Notes.Add("The potential moves, and this equilibrium is that of its shape at t = 0.");
        }
    }

    /// <summary>A potential as it is at t = 0.</summary>
    private sealed class Held(IPotential moving) : IPotential
    {
        public double[] On(PotentialPoints points) => moving.On(points with { Time = 0 });
    }
}
