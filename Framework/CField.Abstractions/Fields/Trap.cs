namespace CField;

/// <summary>The sum of external potentials that a c-field feels.</summary>
/// <param name="Parts">The potentials, which add up.</param>
/// <param name="Units">Converts their nK and ms to working units.</param>
public sealed record Trap(IReadOnlyList<IPotential> Parts, Units Units)
{
    /// <summary>
    /// The sum of the parts that stand still is cut off at this energy, in working units. Higher walls would only
    /// shorten the time step.
    /// </summary>
    public double Ceiling { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// The I-region's mean field 2g·n_I(x), in working units, which the c-field feels on top of the parts. It is
    /// smooth and periodic, and on a lattice it is given at the sites.
    /// </summary>
    public Grid<double>? MeanField { get; init; }

    /// <summary>Whether any part changes with time.</summary>
    public bool Moves => Parts.Any(part => part.Moves);

    /// <summary>The <see cref="IPotential.Corners"/> of all parts, in no order. All is in working units.</summary>
    public IEnumerable<double> Corners(double start, double finish, double timeStep) =>
        from part in Parts
        where part.Moves
        let ms = Units.Millisecond
        from corner in part.Corners(start * ms, finish * ms, timeStep * ms)
        select corner / ms;

    /// <summary>
    /// V on a grid whose first point is at −L/2, without the mean field. Both V and the time are in working units.
    /// </summary>
    /// <exception cref="InputException">A potential is not finite somewhere.</exception>
    public Grid<double> On(Box box, int columns, int rows, double time = 0)
    {
        var points = PotentialPoints.OfGrid(box, columns, rows, time * Units.Millisecond, Units);
        var sum = new double[columns * rows];
        AddParts(sum, points, moving: false);
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = Math.Min(sum[i], Ceiling);
        }

        AddParts(sum, points, moving: true);
        return new(box, columns, rows, sum);
    }

    /// <summary>
    /// Along which sides V stays above an energy everywhere beyond a box, so that a gas ends within it.
    /// </summary>
    public (bool AlongX, bool AlongY) Confines(Box box, double energy)
    {
        // The box is the middle third of a wider one.
        const int Points = 96;
        static bool IsBeyond(int index) => Math.Abs(index - Points / 2) >= Points / 6;
        bool Holds(Box wider, Func<int, int> index) =>
            On(wider, Points, Points).Values.Where((_, i) => IsBeyond(index(i))).Min() > energy;

        return (
            Holds(new(3 * box.Width, box.Height), i => i % Points),
            Holds(new(box.Width, 3 * box.Height), i => i / Points)
        );
    }

    private void AddParts(double[] sum, PotentialPoints points, bool moving)
    {
        var nanokelvin = Units.Nanokelvin;
        foreach (var part in Parts.Where(part => part.Moves == moving))
        {
            var values = part.On(points);
            if (values.Length != sum.Length)
            {
                throw new StepFailedException($"a potential gave {values.Length} values for {sum.Length} points");
            }

            for (var i = 0; i < sum.Length; i++)
            {
                sum[i] += double.IsFinite(values[i]) ? values[i] / nanokelvin : throw NotFinite(points, i);
            }
        }
    }

    private static InputException NotFinite(PotentialPoints points, int index)
    {
        var x = points.X[index % points.X.Length];
        var y = points.Y[index / points.X.Length];
        var place = FormattableString.Invariant($"x = {x:G4} um, y = {y:G4} um, t = {points.Time:G4} ms");
        return new($"the potential has no finite value at {place}", "potential");
    }
}

/// <summary>What is known of a gas in an external potential, in working units. Its grids share their points.</summary>
/// <param name="Potential">V at the start, without the I-region's mean field.</param>
public sealed record TrappedCloud(Grid<double> Potential)
{
    /// <summary>The mean c-field density n_C(x), if the gas is in equilibrium.</summary>
    public Grid<double>? CFieldDensity { get; init; }

    /// <summary>n_I(x), with any atoms in excited axial levels. It is held fixed in time.</summary>
    public Grid<double>? IRegionDensity { get; init; }

    /// <summary>The mean field of those atoms, as <see cref="Trap.MeanField"/> had it in equilibrium.</summary>
    public Grid<double>? MeanField { get; init; }

    /// <summary>
    /// The I-region's gap Δ(x) in a gas with terms. Without them it is V + 2g·n − μ, and this is null.
    /// </summary>
    public Grid<double>? Gap { get; init; }

    /// <summary>
    /// The energy at which V was cut off in equilibrium, as <see cref="Trap.Ceiling"/>; null if nowhere.
    /// </summary>
    public double? Ceiling { get; init; }

    /// <summary>The thermal atoms beyond the box, by Hartree-Fock theory.</summary>
    public double AtomsOutside { get; init; }
}
