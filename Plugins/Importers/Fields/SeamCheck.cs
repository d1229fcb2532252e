namespace CField.Importers;

/// <summary>Looks for plain signs that a field said to be periodic is not.</summary>
internal static class SeamCheck
{
    // Across a true seam, the squared jump is about that between the lines on either side of it.
    private const double JumpRatio = 6;

    // Both are shares of the mean density.
    private const double EmptyEdge = 1e-3;
    private const double RoundOff = 1e-12;

    public static string? Warning(Grid<Complex> field)
    {
        var mean = field.Values.Average(FieldFile.Density);
        Seam[] seams =
        [
            Measure("x", field.Columns, field.Rows, (line, i) => field[i, line]),
            Measure("y", field.Rows, field.Columns, (line, i) => field[line, i]),
        ];
        if (seams.All(seam => seam.Density < EmptyEdge * mean))
        {
            return "The field vanishes at the edges of the box, like a trapped cloud. To analyse it, "
                + "set periodic=false, or round-off outside it counts as vortices. "
                + "To evolve it, give its potential.";
        }

        bool Jumps(Seam seam) => seam.Jump > JumpRatio * seam.Beside + RoundOff * mean;
        if (Array.Find(seams, Jumps) is { } broken)
        {
            return $"The field jumps across the edge of the box along {broken.Axis}, so it does not seem periodic. "
                + "If it is not, set periodic=false.";
        }

        bool Repeats(Seam seam) => seam.Jump < RoundOff * seam.Beside && seam.Beside > RoundOff * mean;
        return Array.Find(seams, Repeats) is { } repeated
            ? $"The last points along {repeated.Axis} repeat the first. A periodic grid leaves out its end point."
            : null;
    }

    private static Seam Measure(string axis, int lines, int length, Func<int, int, Complex> at)
    {
        double Jump(int a, int b) => Enumerable.Range(0, length).Average(i => FieldFile.Density(at(a, i) - at(b, i)));
        var density = Enumerable.Range(0, length).Average(i => FieldFile.Density(at(0, i)));
        var beside = (Jump(0, 1) + Jump(lines - 1, lines - 2)) / 2;
        return new(axis, Jump(0, lines - 1), beside, density);
    }

    /// <summary>The mean |Δψ|² across the edge of the box and beside it, and the mean |ψ|² on it.</summary>
    private sealed record Seam(string Axis, double Jump, double Beside, double Density);
}
