namespace CField.Simulations;

/// <summary>Makes a spacing follow a potential, or says that it does not. All is in working units.</summary>
internal static class PotentialSpacing
{
    public const string Warning =
        "The grid is too coarse for the potential, which has finer features than it can hold.";

    /// <summary>The points along a side of a probe that no optical lattice is likely to be in step with.</summary>
    public const int UnevenPoints = 127;

    // A spacing shrinks in these steps, up to a limit, and no further than to this many sites.
    private const double Refinement = 1.2;
    private const int MostRefinements = 18;
    private const int MostRefinementsForAnEdge = 4;
    private const int MostSites = 1 << 19;

    // A moving potential is looked at in this many parts of its time, and between this many of its corners.
    private const int Looks = 4;
    private const int MostCorners = 40;

    /// <summary>
    /// The spacing, and how well it fits. An automatic one that is too coarse becomes fine enough, if any within the
    /// limits is.
    /// </summary>
    public static (double Spacing, PotentialFit Fit) Choose(
        Trap trap,
        Box box,
        double? given,
        double usual,
        (double Mu, double T, double Energy) gas
    )
    {
        PotentialFit FitOf(double spacing) => PotentialFit.AtRest(trap, box, LatticeChoice.Sites(box, spacing), gas);

        var first = given ?? usual;
        var fit = LatticeChoice.IsAllowed(box, first) ? FitOf(first) : default;
        var steps = fit.IsLocal ? MostRefinementsForAnEdge : MostRefinements;
        for (var step = 1; given is null && fit.IsCoarse && step <= steps; step++)
        {
            var spacing = fit.Spacing / Math.Pow(Refinement, step);
            if (box.Area > MostSites * spacing * spacing || !LatticeChoice.IsAllowed(box, spacing))
            {
                break;
            }

            if (FitOf(spacing) is { IsFine: true } fine)
            {
                return (spacing, fine);
            }
        }

        return (first, fit);
    }

    /// <summary>
    /// What is wrong, if a field that has this energy for each atom is left in a potential for a time.
    /// </summary>
    public static string? DoubtInMotion(Trap trap, ModeField field, double energy, (double Start, double End) times)
    {
        var (basis, (start, end)) = (field.Basis, times);
        if (trap.Parts.Count == 0 || end <= start)
        {
            return null;
        }

        // A lattice with the wave numbers of the projected field.
        var sites = basis.Sites ?? new(2 * basis.MaxX + 2, 2 * basis.MaxY + 2);
        var density = field.ToGrid(sites.Columns, sites.Rows).Map(psi => FieldEnergy.Dot(psi, psi));
        var parts = trap.Moves ? Looks : 1;
        var edges = Enumerable
            .Range(0, parts + 1)
            .Select(part => start + (end - start) * part / parts)
            .Concat(trap.Corners(start, end, 1 / basis.Energies.ToArray().Max()).Take(MostCorners))
            .Distinct()
            .Order()
            .ToList();
        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
        {
            // A potential that acts for a short time matters only as far as it turns the phase.
            var (time, length) = ((from + to) / 2, to - from);
            if (PotentialFit.ErrorUnder(density, trap, time, Math.Max(energy, 1 / length)) > 0.02)
            {
                return Warning;
            }

            if (length * energy < 3 && ShareThrown(density, trap, time, length) > 0.1)
            {
                return "A pulse gives the atoms more momentum than the grid holds, so they get a wrong velocity.";
            }
        }

        return null;
    }

    // The atoms whose phase then differs by more than π from that at the sites on both sides.
    private static double ShareThrown(Grid<double> density, Trap trap, double time, double length)
    {
        var v = trap.On(density.Box, density.Columns, density.Rows, time);
        bool IsSteep(double before, double here, double after) =>
            Math.Min(Math.Abs(here - before), Math.Abs(after - here)) * length > Math.PI;

        return PotentialFit.Mean(density, (y, x) =>
            IsSteep(v[y, x - 1], v[y, x], v[y, x + 1]) || IsSteep(v[y - 1, x], v[y, x], v[y + 1, x]) ? 1 : 0
        );
    }
}
