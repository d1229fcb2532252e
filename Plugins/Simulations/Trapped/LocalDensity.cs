using MathNet.Numerics.RootFinding;

namespace CField.Simulations;

/// <summary>
/// A trapped gas in the local density approximation: at each point a uniform gas with μ − V. It chooses the box and
/// the first μ, and counts the thermal atoms beyond the box. All is in working units.
/// </summary>
internal sealed class LocalDensity(Trap trap, double temperature, double coupling, AxialLevels? axial)
{
    // The box ends this many T above μ. There n·λ² is 0.25, and Hartree-Fock theory holds.
    private const double EdgeEnergy = 1.5;

    // Past this many T above μ there are no more atoms to count.
    private const double EmptyEnergy = 14;
    private const int MostDoublings = 6;

    private readonly RoughEquationOfState rough = new(temperature, coupling);
    private readonly RoughEquationOfState hartreeFock = new(temperature, coupling, hartreeFock: true);

    /// <summary>The density in the lowest axial level, roughly.</summary>
    public double Density(double localMu) => rough.Density(localMu);

    /// <summary>The same with any excited axial levels.</summary>
    public double InAllLevels(double localMu) => AllLevels(rough, localMu);

    /// <summary>The atoms on a grid of V, roughly.</summary>
    public double AtomsOn(Grid<double> potential, double mu) =>
        potential.Values.Sum(energy => AllLevels(rough, mu - energy)) * potential.Dx * potential.Dy;

    /// <summary>The μ at which a function that counts atoms gives this many.</summary>
    public double ChemicalPotential(Func<double, double> atomsAt, double atoms, double bottom)
    {
        // μ = bottom + T·sinh(s) spans both the classical gas and the deepest condensate.
        double Mu(double s) => bottom + temperature * Math.Sinh(s);
        return Mu(Brent.FindRoot(s => Math.Log(atomsAt(Mu(s)) / atoms), -4.3, 25, 1e-7, 200));
    }

    /// <summary>The box that holds the degenerate gas; null if the potential does not confine it.</summary>
    /// <param name="muOn">μ, for V on a trial box.</param>
    /// <param name="isQuantum">Whether the zero-point motion sets its size, and neither T nor μ.</param>
    public Box? CoreBox(Func<Grid<double>, double> muOn, out bool isQuantum)
    {
        var margin = 0.0;
        var byZeroPoint = false;
        double TopOfCloud(Grid<double> potential)
        {
            var bottom = potential.Values.Min();
            var depth = Math.Max(0, muOn(potential) - bottom);
            var zeroPoint = TrapExtent.ZeroPointEnergy(potential);
            byZeroPoint = zeroPoint > 1.5 * Math.Max(temperature, depth);
            if (byZeroPoint)
            {
                margin = 3 / Math.Sqrt(zeroPoint);
                return bottom + depth + 2 * zeroPoint;
            }

            // The field dies away over a healing length, or a thermal wavelength where that is shorter.
            margin = Math.Min(2 * Math.Sqrt(2 * Math.PI / temperature), 6 / Math.Sqrt(depth));
            return bottom + depth + Math.Max(EdgeEnergy * temperature, 0.3 * depth);
        }

        var found = TrapExtent.Find(trap, TopOfCloud);
        isQuantum = byZeroPoint;
        return found is { } core ? new(RoundUp(core.Width + 2 * margin), RoundUp(core.Height + 2 * margin)) : null;
    }

    /// <summary>
    /// V round the box, with the area that each value stands for, as far out as there are atoms at this energy.
    /// It is null if V never rises that far, so that the atoms outside would have no end.
    /// </summary>
    public List<(double Potential, double Area)>? Surroundings(Box box, double energy)
    {
        const int Points = TrapExtent.Points;
        List<(double, double)> cells = [];
        for (var doubling = 0; doubling < MostDoublings; doubling++)
        {
            box = new(2 * box.Width, 2 * box.Height);
            var potential = trap.On(box, Points, Points);
            for (var row = 0; row < Points; row++)
            {
                for (var column = 0; column < Points; column++)
                {
                    var outside = 1 - InnerShare(row) * InnerShare(column);
                    if (outside > 0)
                    {
                        cells.Add((potential[row, column], outside * potential.Dx * potential.Dy));
                    }
                }
            }

            if (LowestOnEdge(potential) > energy + EmptyEnergy * temperature)
            {
                return cells;
            }
        }

        return null;

        // The last box is the middle half of this one, and a point on its edge lies half inside.
        static double InnerShare(int index) => Math.Clamp(Points / 4 - Math.Abs(index - Points / 2) + 0.5, 0, 1);
    }

    /// <summary>The atoms in <see cref="Surroundings"/>, by Hartree-Fock theory.</summary>
    public double AtomsOutside(List<(double Potential, double Area)>? surroundings, double mu) =>
        surroundings?.Sum(cell => cell.Area * AllLevels(hartreeFock, mu - cell.Potential)) ?? 0;

    /// <summary>The least V on the grid's outermost rows and columns.</summary>
    public static double LowestOnEdge(Grid<double> potential)
    {
        var (lastRow, lastColumn) = (potential.Rows - 1, potential.Columns - 1);
        var rows = Enumerable.Range(0, potential.Columns).Min(x => Math.Min(potential[0, x], potential[lastRow, x]));
        var sides = Enumerable.Range(0, potential.Rows).Min(y => Math.Min(potential[y, 0], potential[y, lastColumn]));
        return Math.Min(rows, sides);
    }

    // Two digits, which a report can state.
    private static double RoundUp(double side)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(side)) - 1);
        return Math.Round(Math.Ceiling(side / unit) * unit, 6);
    }

    private double AllLevels(RoughEquationOfState gas, double localMu)
    {
        var lowest = gas.Density(localMu);
        return lowest + (axial?.At(localMu, lowest).Density ?? 0);
    }
}
