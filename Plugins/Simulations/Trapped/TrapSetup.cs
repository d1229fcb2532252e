using static System.FormattableString;

namespace CField.Simulations;

/// <summary>What is settled about a trapped gas before any sampling: its box, and a first guess at μ.</summary>
internal sealed class TrapSetup
{
    // V is cut off this many times max(T, μ) above μ, where 0.2% of a thermal gas's density is left.
    private const double CeilingEnergy = 6;

    // A hotter gas is three-dimensional.
    private const double MostAxialLevels = 10;

    private readonly double temperature;
    private readonly List<(double Potential, double Area)>? surroundings;
    private readonly bool confines;

    public TrapSetup(EquilibriumSimulation.Options options, Species species, double temperature, double? givenMu)
    {
        this.temperature = temperature;
        var trap = new Trap([.. options.Potential.Select(part => part.Moves ? new Held(part) : part)], species.Units);
        Axial = options.AxialLevels ? LevelsOf(species, temperature) : null;
        Local = new(trap, temperature, species.Coupling, Axial);
        Atoms = options.Atoms ?? options.Density * options.Box?.Area;

        double MuOn(Grid<double> potential) =>
            givenMu
            ?? Local.ChemicalPotential(mu => Local.AtomsOn(potential, mu), Atoms!.Value, potential.Values.Min());

        // A given box may be all that the potential is defined on, so the search for a box runs only without one.
        var isQuantum = false;
        Box = options.Box
            ?? Local.CoreBox(MuOn, out isQuantum)
            ?? throw new InputException(
                "this potential does not confine the gas at this temperature, so give 'box', or raise its walls",
                "potential"
            );
        Probe = trap.On(Box, TrapExtent.Points, TrapExtent.Points);
        Bottom = Probe.Values.Min();
        var muInBox = MuOn(Probe);
        surroundings = options.Density is null ? Local.Surroundings(Box, Math.Max(muInBox, Bottom)) : null;
        FirstMu = givenMu ?? Local.ChemicalPotential(RoughAtoms, Atoms!.Value, Bottom);
        confines = surroundings is not null || options.Box is null || Local.CoreBox(_ => FirstMu, out _) is not null;

        var usual = LatticeChoice.Spacing(temperature, species.Coupling * Local.Density(FirstMu - Bottom));
        var given = options.Cutoff is { } cutoff ? LatticeChoice.EquivalentSpacing(cutoff) : options.Spacing;
        var gas = (FirstMu, temperature, Math.Max(temperature, Depth));
        (Spacing, Fit) = PotentialSpacing.Choose(trap, Box, given, usual, gas);
        var isRefined = given is null && Spacing < usual;
        if (isRefined)
        {
            Probe = trap.On(Box, PotentialSpacing.UnevenPoints, PotentialSpacing.UnevenPoints);
            Bottom = Math.Min(Bottom, Probe.Values.Min());
            FirstMu = givenMu ?? Local.ChemicalPotential(RoughAtoms, Atoms!.Value, Bottom);
        }

        // In a cold gas of few atoms, or in deep wells, the zero-point energy takes the place of T.
        var ceiling = Bottom + Depth + CeilingEnergy * Math.Max(temperature, Depth);
        var isClipped = ceiling < Math.Min(Bottom + Depth + (CeilingEnergy - 1) * Fit.Frequency, Probe.Values.Max());
        Trap = trap with { Ceiling = isClipped ? Bottom + Depth + 2 * CeilingEnergy * Fit.Frequency : ceiling };
        FollowsPotential = isQuantum || isRefined || isClipped;
    }

    public Trap Trap { get; }

    public Box Box { get; }

    /// <summary>V on a coarse grid over the box.</summary>
    public Grid<double> Probe { get; }

    public LocalDensity Local { get; }

    public AxialLevels? Axial { get; }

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

    /// <summary>Whether the potential's fine features or its lowest level set the box, the grid or the ceiling.</summary>
    public bool FollowsPotential { get; }

    /// <summary>About the lowest level above the bottom, of one well or of many.</summary>
    public double ZeroPointEnergy => Math.Max(Fit.Frequency, TrapExtent.ZeroPointEnergy(Probe));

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

    private static AxialLevels LevelsOf(Species species, double temperature)
    {
        var frequency = species.AxialLength is { } length
            ? 1 / (length * length)
            : throw new InputException("'axialLevels' needs 'axialFrequency' or 'scatteringLength'", "axialLevels");
        return temperature <= MostAxialLevels * frequency
            ? new(frequency, temperature, species.Coupling)
            : throw new InputException(
                Invariant($"T is {temperature / frequency:G3} axial quanta, past the limit of {MostAxialLevels}: ")
                    + "this gas is not two-dimensional",
                "axialLevels"
            );
    }

    /// <summary>A potential as it is at t = 0.</summary>
    private sealed class Held(IPotential moving) : IPotential
    {
        public double[] On(PotentialPoints points) => moving.On(points with { Time = 0 });
    }
}
