namespace CField.Simulations;

/// <summary>Finds the box, centred on the origin, that holds a cloud.</summary>
internal static class TrapExtent
{
    /// <summary>The points along each side of a probe of the potential.</summary>
    public const int Points = 96;

    private const double FirstSide = 2;
    private const double LongestSide = 4096;

    // A wall is taken for the cloud's end only if this many times further out there is still no other well.
    private const double LookAhead = 3;

    /// <summary>
    /// The least box outside which V exceeds an energy; null if the potential does not confine the gas that high.
    /// </summary>
    /// <param name="trap">The potential, which is taken at t = 0.</param>
    /// <param name="topOfCloud">
    /// That energy, for V on a trial box. It may depend on the box, as the μ of a given number of atoms does, and must
    /// lie above the least V.
    /// </param>
    public static Box? Find(Trap trap, Func<Grid<double>, double> topOfCloud)
    {
        var box = Box.Square(FirstSide);
        while (Math.Max(box.Width, box.Height) <= LongestSide)
        {
            var potential = trap.On(box, Points, Points);
            var top = topOfCloud(potential);
            var reach = Reach(potential, top);
            var wide = Reach(trap.On(new(LookAhead * box.Width, LookAhead * box.Height), Points, Points), top);
            var tooNarrow = Math.Max(reach.Width, wide.Width) >= box.Width;
            var tooLow = Math.Max(reach.Height, wide.Height) >= box.Height;
            if (!tooNarrow && !tooLow)
            {
                return reach;
            }

            box = new(box.Width * (tooNarrow ? 2 : 1), box.Height * (tooLow ? 2 : 1));
        }

        return null;
    }

    /// <summary>The energy E at which ∫ (E − V) d²x, over the points below it, has a given value.</summary>
    public static double Fill(Grid<double> potential, double volume)
    {
        double[] rising = [.. potential.Values.Order()];
        var sum = volume / (potential.Dx * potential.Dy);
        var covered = 0;
        while (covered < rising.Length && (covered == 0 || sum / covered > rising[covered]))
        {
            sum += rising[covered++];
        }

        return sum / covered;
    }

    /// <summary>The lowest level of a single well above its bottom, roughly. In a round trap it is ω.</summary>
    public static double ZeroPointEnergy(Grid<double> potential) => Fill(potential, Math.PI) - potential.Values.Min();

    // The box that holds every point with V below the energy, and one pitch more.
    private static Box Reach(Grid<double> potential, double energy)
    {
        var (columns, rows) = (0, 0);
        for (var row = 0; row < Points; row++)
        {
            for (var column = 0; column < Points; column++)
            {
                if (potential[row, column] <= energy)
                {
                    columns = Math.Max(columns, Math.Abs(column - Points / 2));
                    rows = Math.Max(rows, Math.Abs(row - Points / 2));
                }
            }
        }

        return new(2 * (columns + 1) * potential.Dx, 2 * (rows + 1) * potential.Dy);
    }
}
