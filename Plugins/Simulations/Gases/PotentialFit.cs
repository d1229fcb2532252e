namespace CField.Simulations;

/// <summary>How well a lattice follows a potential where the atoms are. All is in working units.</summary>
/// <param name="Spacing">The lattice's a.</param>
/// <param name="Error">About how far an atom's energy is off, as a share of the gas's own.</param>
/// <param name="Frequency">ω = √(⟨∇²V⟩/2), the zero-point energy of the wells.</param>
/// <param name="Spread">The share of the atoms that lie where the lattice misses V.</param>
internal readonly record struct PotentialFit(double Spacing, double Error, double Frequency, double Spread)
{
    // V is compared with its interpolation this far between sites. No period of V is a simple multiple of these.
    private const double ShiftX = 0.382;
    private const double ShiftY = 0.586;

    // The interpolation takes the sites from −2 to 3.
    private const int Reach = 3;

    // The shape of V matters up to this many times the gas's energy.
    private const double Saturation = 3;

    /// <summary>Whether results are off by a per cent or more.</summary>
    public bool IsCoarse => Error > 0.01 || MissesWells;

    /// <summary>Whether only the atoms at an edge are affected. A hard wall stays sharp on any lattice.</summary>
    public bool IsLocal => Spread < 0.5 && !MissesWells;

    public bool IsFine => Error < 0.004 && Spacing * Math.Sqrt(Stiffest) < 0.8;

    // ω along the side where it is greater.
    private double Stiffest { get; init; }

    // A well's lowest level is 1/√ω wide.
    private bool MissesWells => Spacing * Math.Sqrt(Stiffest) > 1.35;

    /// <summary>For a gas at rest, whose density is about (μ − V)/g with a thermal tail.</summary>
    /// <param name="trap">The potential, which is taken at t = 0.</param>
    /// <param name="box">The box.</param>
    /// <param name="sites">The lattice.</param>
    /// <param name="gas">μ, T, and the greater of μ − min V and T.</param>
    public static PotentialFit AtRest(Trap trap, Box box, LatticeSize sites, (double Mu, double T, double Energy) gas)
    {
        var (onSites, between) = Sample(trap, box, sites, time: 0);
        var bottom = Math.Min(onSites.Values.Min(), between.Values.Min());
        var (level, tail) = (Math.Max(gas.Mu, bottom), Math.Max(gas.T, gas.Energy / 10));
        double Density(double v) =>
            Math.Max(level - v, 0) + tail * Math.Exp(-Math.Min(Math.Abs(level - v) / tail, 200)) / 2;

        // A hard wall would count as a deep well, so its top is left out.
        var spacing = LatticeChoice.SpacingOf(box, sites);
        var top = bottom + Saturation * Math.Max(gas.Energy, 1 / (spacing * spacing));
        var low = onSites.Map(v => Math.Min(v, top));
        var density = onSites.Map(Density);
        var alongX = Mean(density, (y, x) => (low[y, x - 1] - 2 * low[y, x] + low[y, x + 1]) / (low.Dx * low.Dx));
        var alongY = Mean(density, (y, x) => (low[y - 1, x] - 2 * low[y, x] + low[y + 1, x]) / (low.Dy * low.Dy));
        var frequency = Math.Sqrt(Math.Max(0, alongX + alongY) / 2);
        var (error, spread) = ErrorOf(onSites, between, between.Map(Density), bottom, Math.Max(gas.Energy, frequency));
        return new(spacing, error, frequency, spread) { Stiffest = Math.Sqrt(Math.Max(0, Math.Max(alongX, alongY))) };
    }

    /// <summary>The error for atoms of a given density that meet a potential at some time.</summary>
    public static double ErrorUnder(Grid<double> density, Trap trap, double time, double energy)
    {
        var (onSites, between) = Sample(trap, density.Box, new(density.Columns, density.Rows), time);
        var bottom = Math.Min(onSites.Values.Min(), between.Values.Min());
        var height = Mean(density, (y, x) => between[y, x] - bottom);
        return ErrorOf(onSites, between, density, bottom, Math.Max(energy, height)).Error;
    }

    /// <summary>The mean over the atoms, away from the box's edges, where V need not be periodic.</summary>
    public static double Mean(Grid<double> density, Func<int, int, double> atRowAndColumn)
    {
        double sum = 0;
        double atoms = 0;
        for (var y = Reach - 1; y < density.Rows - Reach; y++)
        {
            for (var x = Reach - 1; x < density.Columns - Reach; x++)
            {
                sum += density[y, x] * atRowAndColumn(y, x);
                atoms += density[y, x];
            }
        }

        return atoms > 0 ? sum / atoms : 0;
    }

    // W, the part of V that the sites miss, shifts an energy E by ⟨W⟩ at first order and about ⟨W²⟩/2E at second.
    private static (double Error, double Spread) ErrorOf(
        Grid<double> onSites,
        Grid<double> between,
        Grid<double> density,
        double bottom,
        double energy
    )
    {
        double Felt(double v) => Saturation * Math.Tanh((v - bottom) / (Saturation * energy));

        var guessed = Interpolate(Interpolate(onSites.Map(Felt), ShiftX, stride: 1), ShiftY, onSites.Columns);
        var missed = between with { Values = [.. between.Values.Zip(guessed.Values, (v, guess) => Felt(v) - guess)] };
        var firstOrder = Math.Abs(Mean(density, (y, x) => missed[y, x]));
        var secondOrder = Mean(density, (y, x) => missed[y, x] * missed[y, x]) / 2;
        return (firstOrder + secondOrder, Mean(density, (y, x) => Math.Abs(missed[y, x]) > 0.01 ? 1 : 0));
    }

    // Lagrange's formula along one axis. Values near the edges are not used.
    private static Grid<double> Interpolate(Grid<double> grid, double shift, int stride)
    {
        var nodes = Enumerable.Range(1 - Reach, 2 * Reach).ToList();
        var result = new double[grid.Values.Length];
        foreach (var node in nodes)
        {
            var weight = nodes
                .Where(other => other != node)
                .Aggregate(1.0, (w, other) => w * (shift - other) / (node - other));
            for (var i = (Reach - 1) * stride; i < result.Length - Reach * stride; i++)
            {
                result[i] += weight * grid.Values[i + node * stride];
            }
        }

        return grid with
        {
            Values = result,
        };
    }

    private static (Grid<double> OnSites, Grid<double> Between) Sample(
        Trap trap,
        Box box,
        LatticeSize sites,
        double time
    )
    {
        var onSites = trap.On(box, sites.Columns, sites.Rows, time);
        var shifted = trap with
        {
            Parts = [.. trap.Parts.Select(part => new Shifted(part, ShiftX * onSites.Dx, ShiftY * onSites.Dy))],
        };
        return (onSites, shifted.On(box, sites.Columns, sites.Rows, time));
    }

    private sealed class Shifted(IPotential part, double dx, double dy) : IPotential
    {
        public bool Moves => part.Moves;

        public double[] On(PotentialPoints points) =>
            part.On(
                points with
                {
                    X = Array.ConvertAll(points.X, x => x + dx),
                    Y = Array.ConvertAll(points.Y, y => y + dy),
                }
            );
    }
}
