namespace CField.Numerics;

/// <summary>
/// Where the <see cref="TrappedCloud.AtomsOutside"/> are: a Hartree-Fock gas in the potential round the box,
///     n = −(T/2π)·ln(1 − z),    z = exp[−(V + 2g·n − μ)/T].
/// </summary>
public sealed class Surroundings
{
    // Past this many T above μ lie 1e-4 of a harmonic trap's thermal atoms.
    private const double EmptyEnergy = 12;
    private const int MostGrowths = 24;
    private const int Points = 192;
    private const int FugacityNodes = 4;

    // Only a box that cuts into the degenerate gas has more just outside it.
    private const double MostFugacity = 0.95;

    private readonly Gas gas;
    private readonly Trap trap;
    private readonly double temperature;
    private readonly double mu;

    private Surroundings(Gas gas, Trap trap, double temperature, double mu)
    {
        (this.gas, this.trap, this.temperature, this.mu) = (gas, trap, temperature, mu);
        Reach = FindReach();
        var density = Density(Reach, Points, Points);
        double Mean(Func<double, double, double> quantity) =>
            density.Values.Select((n, i) => n * quantity(X(density, i), Y(density, i))).Sum() / density.Values.Sum();
        MeanSquare = (Mean((x, _) => x * x), Mean((_, y) => y * y));
        var potential = trap.On(Reach, Points, Points).Values;
        MeanPotential = density.Values.Zip(potential, (n, v) => n * v).Sum() / density.Values.Sum();
        MeanPotential += Math.Pow(gas.Terms.Rotation(gas.Units), 2) * (MeanSquare.X + MeanSquare.Y) / 2;
    }

    /// <summary>The number of atoms.</summary>
    public double Atoms => gas.Cloud!.AtomsOutside;

    /// <summary>A box about the same middle that holds them.</summary>
    public Box Reach { get; }

    /// <summary>Their ⟨x²⟩ and ⟨y²⟩ about the middle, in µm².</summary>
    public (double X, double Y) MeanSquare { get; }

    /// <summary>The potential that they feel on average.</summary>
    public double MeanPotential { get; }

    /// <summary>
    /// Their density on a grid about the middle of the box, which must cover the <see cref="Reach"/>.
    /// </summary>
    public Grid<double> Density(Box box, int columns, int rows) => Density(Fugacity(box, columns, rows));

    /// <summary>The same in phase space.</summary>
    public IReadOnlyList<PhaseSpaceLayer> Layers(Box box, int columns, int rows)
    {
        var fugacity = Fugacity(box, columns, rows);
        var density = Density(fugacity).Values;
        var t = temperature;
        PhaseSpaceLayer Layer(double z, Grid<double> share)
        {
            var weights = share with { Values = [.. share.Values.Zip(density, (part, n) => part * n / Bose(z))] };
            var dilogarithm = Enumerable.Range(1, 200).Sum(j => Math.Pow(z, j) / (j * j));
            return new(weights, (energy, _) => z / (Math.Exp(energy / t) - z), Bose(z))
            {
                KineticEnergy = t * t / (2 * Math.PI) * dilogarithm,
            };
        }

        return WholeGas.Interpolation(fugacity, FugacityNodes).ConvertAll(part => Layer(part.Node, part.Weights));
    }

    internal static Surroundings? Of(Gas gas, StepInput? source)
    {
        if (gas is not { Cloud.AtomsOutside: > 0, Temperature: > 0 and var t, ChemicalPotential: { } mu })
        {
            return null;
        }

        return gas.FirstTrap(source) is { } trap ? new(gas, trap, t, mu) : null;
    }

    private static double X(Grid<double> grid, int point) => (point % grid.Columns - grid.Columns / 2.0) * grid.Dx;

    private static double Y(Grid<double> grid, int point) => (point / grid.Columns - grid.Rows / 2.0) * grid.Dy;

    private double Bose(double z) => temperature / (2 * Math.PI) * (z < 1e-8 ? z : -Math.Log(1 - z));

    private Grid<double> Density(Grid<double> fugacity)
    {
        // The box is the cells of its own grid, whose first point lies at −L/2.
        var own = gas.Cloud!.Potential;
        static double Inside(double at, double pitch, double side, double ownPitch) =>
            Math.Clamp((side / 2 - Math.Abs(at + ownPitch / 2)) / pitch + 0.5, 0, 1);
        double Share(int i) =>
            1
            - Inside(X(fugacity, i), fugacity.Dx, own.Box.Width, own.Dx)
                * Inside(Y(fugacity, i), fugacity.Dy, own.Box.Height, own.Dy);

        double[] density = [.. fugacity.Values.Select((z, i) => Bose(z) * Share(i))];
        var scale = Atoms / Math.Max(double.Epsilon, density.Sum() * fugacity.Dx * fugacity.Dy);
        return fugacity with { Values = Array.ConvertAll(density, n => n > 0 ? n * scale : 0) };
    }

    private Grid<double> Fugacity(Box box, int columns, int rows)
    {
        // Points well inside the box are not used. They take the greatest z outside, so as not to widen its range.
        var potential = trap.On(box, columns, rows);
        bool IsNearOrOutside(double _, int i) =>
            Math.Abs(X(potential, i)) > gas.Box.Width / 2 - 2 * potential.Dx
            || Math.Abs(Y(potential, i)) > gas.Box.Height / 2 - 2 * potential.Dy;
        var lowest = potential.Values.Where(IsNearOrOutside).Min();
        return potential.Map(v =>
        {
            var bare = Math.Exp(Math.Clamp((mu - Math.Max(v, lowest)) / temperature, -300, 0));
            var z = Math.Min(bare, MostFugacity);
            for (var round = 0; round < 4 && z > 1e-4; round++)
            {
                z = Math.Min(bare * Math.Exp(-2 * (gas.Coupling ?? 0) * Bose(z) / temperature), MostFugacity);
            }

            return z;
        });
    }

    private Box FindReach()
    {
        const int Probe = 48;
        var box = new Box(1.1 * gas.Box.Width, 1.1 * gas.Box.Height);
        var empty = Math.Max(mu, gas.Cloud!.Potential.Values.Min()) + EmptyEnergy * temperature;
        for (var growth = 0; growth < MostGrowths; growth++)
        {
            var v = trap.On(box, Probe, Probe);
            var wider = Enumerable.Range(0, Probe).Min(i => Math.Min(v[i, 0], v[i, Probe - 1])) < empty;
            var higher = Enumerable.Range(0, Probe).Min(i => Math.Min(v[0, i], v[Probe - 1, i])) < empty;
            if (!wider && !higher)
            {
                break;
            }

            box = new(box.Width * (wider ? 1.2 : 1), box.Height * (higher ? 1.2 : 1));
        }

        return box;
    }
}
