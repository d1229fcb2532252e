using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// The box, modes and first guess for a ground state, from the Thomas-Fermi density n = (μ − V)/g. All is in working
/// units.
/// </summary>
internal sealed class ColdCloud
{
    private const double UsualSide = 50;

    // The box reaches V − min V = 2.25·(μ − min V): in a harmonic trap 1.5 radii, which leaves room to move.
    private const double Headroom = 2.25;

    // Beyond that the tail has died away within this many healing lengths.
    private const double TailLengths = 4;

    // Walls are cut off this many times μ − min V above the bottom, where less than 1e-6 of the atoms get.
    private const double HighestWall = 50;
    private const double QuantaBelowCeiling = 10;

    private const double CutoffTimesHealingLength = 4;

    private readonly GroundStateOptions options;
    private readonly Grid<double> potential;

    public ColdCloud(GroundStateOptions options)
    {
        this.options = options;
        Species = Species.Of(options);
        ChemicalPotential = options.ChemicalPotential / Species.Units.Nanokelvin;
        CheckAmount();

        var trap = new Trap(options.Potential, Species.Units);
        var fitted = options.Box is null && options.Density is null && trap.Parts.Count > 0 ? FitBox(trap) : null;
        Box = options.Box ?? fitted ?? Box.Square(UsualSide);
        Limits.CheckBox(Box);
        Atoms = options.Atoms ?? options.Density * Box.Area;

        potential = trap.On(Box, TrapExtent.Points, TrapExtent.Points);
        (Bottom, Level) = (potential.Values.Min(), LevelIn(potential));

        // The projected model's usual cutoff is that of a somewhat coarser lattice.
        var healingLength = 1 / Math.Sqrt(Depth);
        var usualCutoff = Math.Max(CutoffTimesHealingLength / healingLength, Limits.LeastCutoff(Box));
        var usual = IsLattice()
            ? LatticeChoice.Spacing(temperature: 0, Depth)
            : LatticeChoice.EquivalentSpacing(usualCutoff);
        var given = options.Cutoff is { } cutoff ? LatticeChoice.EquivalentSpacing(cutoff) : options.Spacing;
        var (spacing, fit) =
            trap.Parts.Count > 0
                ? PotentialSpacing.Choose(trap, Box, given, usual, (Level, 0, Depth))
                : (given ?? usual, default);
        var isRefined = given is null && spacing < usual;
        if (isRefined)
        {
            potential = trap.On(Box, PotentialSpacing.UnevenPoints, PotentialSpacing.UnevenPoints);
            (Bottom, Level) = (Math.Min(Bottom, potential.Values.Min()), LevelIn(potential));
        }

        if (ChemicalPotential <= Bottom)
        {
            var lowest = Invariant($"{Bottom * Species.Units.Nanokelvin:G4} nK");
            throw new InputException($"it must lie above the bottom of the potential, {lowest}", "chemicalPotential");
        }

        // In deep wells the zero-point energy lifts the atoms far above Thomas and Fermi's level.
        var ceiling = Bottom + HighestWall * Depth;
        var isClipped = ceiling < Math.Min(Bottom + QuantaBelowCeiling * fit.Frequency, potential.Values.Max());
        ceiling = isClipped ? Bottom + QuantaBelowCeiling * fit.Frequency : ceiling;
        Trap = trap.Parts.Count > 0 ? trap with { Ceiling = ceiling } : null;
        FollowsPotential = isRefined || isClipped;

        if (IsLattice())
        {
            Sites = LatticeChoice.Sites(Box, spacing, options.Spacing is null ? "box" : "spacing");
        }
        else
        {
            Cutoff = options.Cutoff ?? (isRefined ? LatticeChoice.EquivalentCutoff(spacing) : usualCutoff);
            Limits.CheckModes(Box, Cutoff.Value, options.Cutoff is null ? "box" : "cutoff");
        }
    }

    public Species Species { get; }

    public Box Box { get; }

    public Trap? Trap { get; }

    /// <summary>N, if that is what is fixed.</summary>
    public double? Atoms { get; }

    /// <summary>μ, if that is what is fixed.</summary>
    public double? ChemicalPotential { get; }

    /// <summary>Whether the potential's fine features set the grid or the ceiling.</summary>
    public bool FollowsPotential { get; }

    public LatticeSize? Sites { get; }

    public double? Cutoff { get; }

    /// <summary>About μ − min V, which is 1/ξ² at the densest point.</summary>
    public double Depth => Level - Bottom;

    private double Bottom { get; }

    private double Level { get; }

    public ModeBasis Basis() =>
        Sites is { } sites ? ModeBasis.Lattice(Box, sites.Columns, sites.Rows) : ModeBasis.Circle(Box, Cutoff!.Value);

    /// <summary>The gas, with Thomas and Fermi's μ and density.</summary>
    public Gas RoughGas() =>
        new(Box)
        {
            Units = Species.Units,
            Coupling = Species.Coupling,
            AxialLength = Species.AxialLength,
            Cutoff = Cutoff,
            Lattice = Sites,
            HasTime = false,
            Temperature = 0,
            ChemicalPotential = Level,
            CFieldDensity =
                Atoms / Box.Area ?? potential.Values.Average(v => Math.Max(Level - v, 0)) / Species.Coupling,
            Cloud = Trap is null ? null : new(potential) { Ceiling = Trap.Ceiling },
        };

    /// <summary>Whether the potential holds a gas of this μ, so that the box should reach beyond it.</summary>
    public bool IsConfinedAt(double mu) =>
        Trap is not null && TrapExtent.Find(Trap, probe => Math.Max(mu, probe.Values.Min())) is not null;

    /// <summary>The Thomas-Fermi field with a rounded edge. It is positive everywhere, as a ground state is.</summary>
    public ModeField FirstGuess(ModeBasis basis)
    {
        var (columns, rows) = basis.ModelGrid();
        var onGrid = Trap?.On(Box, columns, rows) ?? new(Box, columns, rows, new double[columns * rows]);
        var rounding = Depth / 10;
        double MeanField(double v) => Math.Max(Level - v, 0) + rounding * Math.Exp(-Math.Abs(Level - v) / rounding) / 2;

        var shape = onGrid.Map(v => new Complex(Math.Sqrt(MeanField(v)), 0)).ToModes(basis);
        var scale = Math.Sqrt(Atoms / shape.Norm() ?? 1 / Species.Coupling);
        return shape with { Amplitudes = Array.ConvertAll(shape.Amplitudes, c => scale * c) };
    }

    // Thomas and Fermi have ∫ (μ − V) d²x = g·N. Adding π gives an ideal gas its zero-point energy, ω in a round trap.
    private double LevelIn(Grid<double> potential)
    {
        var level = TrapExtent.Fill(potential, Species.Coupling * (Atoms ?? options.Atoms ?? 0) + Math.PI);
        return Math.Max(level, ChemicalPotential ?? level);
    }

    private Box? FitBox(Trap trap)
    {
        double Top(Grid<double> potential, double headroom) =>
            double.Lerp(potential.Values.Min(), LevelIn(potential), headroom);

        // Low walls hold the cloud, but do not reach the headroom. Its tail is then longer.
        var roomy = TrapExtent.Find(trap, potential => Top(potential, Headroom));
        if ((roomy ?? TrapExtent.Find(trap, potential => Top(potential, headroom: 1))) is not { } reach)
        {
            return null;
        }

        var inside = trap.On(reach, TrapExtent.Points, TrapExtent.Points);
        var healingLength = 1 / Math.Sqrt(LevelIn(inside) - inside.Values.Min());
        var margin = 2 * healingLength * (roomy is null ? 3 * TailLengths : TailLengths);
        return new(Math.Ceiling(reach.Width + margin), Math.Ceiling(reach.Height + margin));
    }

    private void CheckAmount()
    {
        if (new[] { options.Atoms, options.ChemicalPotential, options.Density }.Count(given => given is not null) != 1)
        {
            throw new InputException("give exactly one of 'atoms', 'chemicalPotential' and 'density'", "atoms");
        }

        if (ChemicalPotential is not null && Species.Coupling == 0)
        {
            throw new InputException(
                "an ideal gas has one μ for any number of atoms; give 'atoms'",
                "chemicalPotential"
            );
        }
    }

    private bool IsLattice()
    {
        var prefersLattice = options.Cutoff is null && (options.Spacing is not null || options.Potential.Count > 0);
        var isLattice = options.Model is { } model ? model == FieldModel.Lattice : prefersLattice;
        return (isLattice, options) switch
        {
            (true, { Cutoff: not null }) => throw new InputException(
                "a lattice has a 'spacing', not a cutoff",
                "cutoff"
            ),
            (false, { Spacing: not null }) => throw new InputException(
                "the projected model has a 'cutoff', not a spacing",
                "spacing"
            ),
            _ => isLattice,
        };
    }
}
