using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// The box, modes and first guess for a ground state, from the Thomas-Fermi density n = (μ − V)/g. With terms, V is
/// what a lone atom sees, and g that of the plain gas which is most like this one. All is in working units.
/// </summary>
internal sealed class ColdCloud
{
    // The box reaches V − min V = 2.25·(μ − min V): in a harmonic trap 1.5 radii, which leaves room to move.
    private const double Headroom = 2.25;

    // Beyond that the tail has died away within this many healing lengths.
    private const double TailLengths = 4;

    // Walls are cut off this many times μ − min V above the bottom, where less than 1e-6 of the atoms get.
    private const double HighestWall = 50;
    private const double QuantaBelowCeiling = 10;

    private const double CutoffTimesHealingLength = 4;

    private readonly GasDescription gas;
    private readonly Trap seen;
    private readonly Grid<double> potential;
    private readonly double coupling;

    private ColdCloud(GasDescription gas, double coupling, double binding)
    {
        (this.gas, this.coupling) = (gas, coupling);
        var (terms, units) = (gas.Species.Terms, gas.Species.Units);
        var trap = new Trap(gas.Potential, units);
        seen = trap.InVacuum(terms);
        var fitted = gas is { Box: null, Filling.Density: null, IsUniform: false } ? FitBox() : null;
        Box = fitted ?? gas.Side;
        Limits.CheckBox(Box);
        Atoms = gas.Filling.Atoms ?? gas.Filling.Density * Box.Area;

        potential = seen.On(Box, TrapExtent.Points, TrapExtent.Points);
        (Bottom, Level) = (potential.Values.Min(), LevelIn(potential));
        Binding = binding;

        // The projected model's usual cutoff is that of a somewhat coarser lattice.
        var healingLength = 1 / Math.Sqrt(Depth);
        var usualCutoff = Math.Max(CutoffTimesHealingLength / healingLength, Limits.LeastCutoff(Box));
        var usual = gas.Grid.IsLattice
            ? LatticeChoice.Turning(LatticeChoice.Spacing(temperature: 0, Depth), gas.Species.Rotation, Box)
            : LatticeChoice.EquivalentSpacing(usualCutoff);
        var given = gas.Grid.GivenSpacing;
        var (spacing, fit) = gas.IsUniform
            ? (given ?? usual, default)
            : PotentialSpacing.Choose(seen, Box, given, usual, (Level, 0, Depth));
        var isRefined = given is null && spacing < usual;
        if (isRefined)
        {
            potential = seen.On(Box, PotentialSpacing.UnevenPoints, PotentialSpacing.UnevenPoints);
            (Bottom, Level) = (Math.Min(Bottom, potential.Values.Min()), LevelIn(potential));
        }

        if (ChemicalPotential <= Bottom)
        {
            var lowest = Invariant($"{Bottom * units.Nanokelvin:G4} nK");
            throw new InputException($"it must lie above the bottom of the potential, {lowest}", "chemicalPotential");
        }

        // In deep wells the zero-point energy lifts the atoms far above Thomas and Fermi's level.
        var ceiling = Bottom + HighestWall * Depth;
        var isClipped = ceiling < Math.Min(Bottom + QuantaBelowCeiling * fit.Frequency, potential.Values.Max());
        ceiling = isClipped ? Bottom + QuantaBelowCeiling * fit.Frequency : ceiling;
        Trap = gas.IsUniform ? null : trap with { Ceiling = ceiling + terms.CeilingLift(Box, units) };
        FollowsPotential = isRefined || isClipped;
        Species = gas.Species with { Terms = terms.Isolated(seen, Box, Level) };
        Resolution = gas.Grid.Resolve(Box, spacing, isRefined ? null : usualCutoff);
    }

    public Species Species { get; }

    public Box Box { get; }

    public Trap? Trap { get; }

    public Resolution Resolution { get; }

    /// <summary>N, if that is what is fixed.</summary>
    public double? Atoms { get; }

    /// <summary>μ, if that is what is fixed.</summary>
    public double? ChemicalPotential => gas.Mu;

    /// <summary>Whether the potential's fine features set the grid or the ceiling.</summary>
    public bool FollowsPotential { get; }

    /// <summary>About μ − min V, which is 1/ξ² at the densest point, or the depth of a droplet's own well.</summary>
    public double Depth => Math.Max(Level - Bottom, Binding);

    private double Bottom { get; }

    private double Level { get; }

    private double Binding { get; }

    public static ColdCloud Of(GasDescription gas)
    {
        gas.Check();
        if (gas.Filling.Given != 1)
        {
            throw new InputException("give exactly one of 'atoms', 'chemicalPotential' and 'density'", "atoms");
        }

        // The coupling of a term depends on the depth, which depends on the coupling.
        var interactions = gas.Species.Interactions(gas.Side);
        var binding = interactions.BindingDensity() is { } n
            ? interactions.ChemicalPotential(0) - interactions.ChemicalPotential(n)
            : 0;
        var coupling = interactions.CouplingAtDepth(gas.Mu is > 0 and var mu ? mu : 1);
        if (gas.Mu is not null && coupling == 0)
        {
            throw new InputException(
                "without repulsion, μ does not fix the number of atoms; give 'atoms'",
                "chemicalPotential"
            );
        }

        var cloud = new ColdCloud(gas, coupling, binding);
        for (
            var round = 0;
            round < 2 && interactions.CouplingAtDepth(cloud.Depth) is > 0 and var next && next != cloud.coupling;
            round++
        )
        {
            cloud = new(gas, next, binding);
        }

        return cloud;
    }

    /// <summary>The gas, with Thomas and Fermi's μ and density.</summary>
    public Gas RoughGas() =>
        Species.GasIn(Resolution, coupling > 0 ? Depth / coupling : 1) with
        {
            HasTime = false,
            Temperature = 0,
            ChemicalPotential = Level,
            CFieldDensity = Atoms / Box.Area ?? potential.Values.Average(v => Math.Max(Level - v, 0)) / coupling,
            Cloud = Trap is null ? null : new(potential) { Ceiling = Trap.Ceiling },
        };

    /// <summary>Whether the potential holds a gas of this μ, so that the box should reach beyond it.</summary>
    public bool IsConfinedAt(double mu) =>
        Trap is not null
        && TrapExtent.Find(Trap.InVacuum(Species.Terms), probe => Math.Max(mu, probe.Values.Min())) is not null;

    /// <summary>The Thomas-Fermi field with a rounded edge. It is positive everywhere, as a ground state is.</summary>
    public ModeField FirstGuess(ModeBasis basis)
    {
        var (columns, rows) = basis.ModelGrid();
        var onGrid = (Trap?.InVacuum(Species.Terms) ?? seen).On(Box, columns, rows);
        var rounding = (Level - Bottom) / 10;
        double MeanField(double v) => Math.Max(Level - v, 0) + rounding * Math.Exp(-Math.Abs(Level - v) / rounding) / 2;

        var shape = onGrid.Map(v => new Complex(Math.Sqrt(MeanField(v)), 0)).ToModes(basis);
        var scale = Math.Sqrt(Atoms / shape.Norm() ?? 1 / coupling);
        return shape with { Amplitudes = Array.ConvertAll(shape.Amplitudes, c => scale * c) };
    }

    // Thomas and Fermi have ∫ (μ − V) d²x = g·N. Adding π gives an ideal gas its zero-point energy, ω in a round trap.
    private double LevelIn(Grid<double> potential)
    {
        var level = TrapExtent.Fill(potential, coupling * (Atoms ?? gas.Filling.Atoms ?? 0) + Math.PI);
        return Math.Max(level, ChemicalPotential ?? level);
    }

    private Box? FitBox()
    {
        double Top(Grid<double> potential, double headroom) =>
            double.Lerp(potential.Values.Min(), LevelIn(potential), headroom);

        // Low walls hold the cloud, but do not reach the headroom. Its tail is then longer.
        var roomy = TrapExtent.Find(seen, potential => Top(potential, Headroom));
        if ((roomy ?? TrapExtent.Find(seen, potential => Top(potential, headroom: 1))) is not { } reach)
        {
            return gas.Species.Rotation == 0 ? null : throw new InputException(TermChoice.ThrownOut, "terms");
        }

        var inside = seen.On(reach, TrapExtent.Points, TrapExtent.Points);
        var healingLength = 1 / Math.Sqrt(LevelIn(inside) - inside.Values.Min());
        var margin = 2 * healingLength * (roomy is null ? 3 * TailLengths : TailLengths);
        return new(Math.Ceiling(reach.Width + margin), Math.Ceiling(reach.Height + margin));
    }
}
