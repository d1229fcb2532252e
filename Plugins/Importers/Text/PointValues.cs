using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>Tells what the columns of a list of points hold, beside the coordinates.</summary>
internal static partial class PointValues
{
    // Loose enough for numbers printed with three digits.
    private const double Agreement = 0.02;

    /// <summary>An array for each column. A phase with a density or an amplitude also gives psi.</summary>
    public static List<StoredArray> ByName(PointGrid grid, List<(string Name, ArrayFrame Values)> columns)
    {
        var arrays = columns.ConvertAll(column => Named(grid, column.Name, column.Values));
        ArrayFrame? Find(Regex name) => columns.Find(column => name.IsMatch(column.Name)).Values;
        var (phase, density) = (Find(Phase()), Find(Density()));
        var hasParts = ComplexPairs.Join(new(0, "", arrays)).Exists(array => array.IsComplex);
        if (!hasParts && phase is not null && (density?.Map(Roots) ?? Find(Amplitude())) is { } size)
        {
            Complex[] psi = [.. size.Real.Zip(phase.Real, Complex.FromPolarCoordinates)];
            var values = new ArrayFrame([.. psi.Select(z => z.Real)], [.. psi.Select(z => z.Imaginary)]);
            var note =
                $"The field is made from the {(density is null ? "amplitude" : "density")} and the phase in radians.";
            arrays.Add(grid.Arrange("psi", values) with { Notes = [note] });
        }

        return arrays;
    }

    /// <summary>
    /// One value, or real and imaginary parts, from the columns that start at <paramref name="first"/>.
    /// </summary>
    public static List<StoredArray> ByPlace(PointGrid grid, ArrayFrame[] columns, int first, ref double[]? times)
    {
        var rest = columns[first..];
        if (rest.Length == 1 || Array.Exists(rest, column => column.Imaginary is not null))
        {
            return [grid.Arrange("", Array.Find(rest, column => column.Imaginary is not null) ?? rest[0])];
        }

        for (var real = 0; real + 1 < rest.Length; real++)
        {
            var others = rest.Where((_, column) => column != real && column != real + 1);
            if (others.Any(size => IsSizeOf(size.Real, rest[real].Real, rest[real + 1].Real)))
            {
                return [Pair(grid, columns, first + real)];
            }
        }

        // A time or a constant z may follow x and y.
        var isThirdCoordinate = rest.Length > 2 || (grid.Frames > 1 && grid.ByFrame(rest[1]) is null);
        if (isThirdCoordinate && times is null && grid.ByFrame(rest[0]) is { } byFrame)
        {
            times = byFrame;
            return ByPlace(grid, columns, first + 1, ref times);
        }

        return rest.Length == 2
            ? [Pair(grid, columns, first)]
            : throw new InputException(
                $"it is a list of points with {rest.Length} columns after x and y. Name them all in a line above, "
                    + "such as '# x y re im other'."
            );
    }

    private static StoredArray Named(PointGrid grid, string name, ArrayFrame values)
    {
        var hasUnit = TextHeadings.UnitIn(name) is { } unit && StatedUnits.SizeOf(unit, "/um") is not null;
        var plain = hasUnit ? name[..name.LastIndexOfAny(['(', '['])].Trim() : name.Replace('/', '∕');
        return grid.Arrange(plain, values).WithUnit(hasUnit ? TextHeadings.UnitIn(name) : null);
    }

    private static StoredArray Pair(PointGrid grid, ArrayFrame[] columns, int first)
    {
        var (real, imaginary) = (columns[first].Real, columns[first + 1].Real);
        List<string> notes = [$"Columns {first + 1} and {first + 2} are taken for the real and imaginary parts."];
        var spread = imaginary.Max() - imaginary.Min();
        var mayBePhase = imaginary.Min() > -3.15 && imaginary.Max() < 6.29 && spread is > 5 and < 6.3;
        if (mayBePhase && real.Min() >= 0)
        {
            notes.Add(
                ArrayWarnings.Note(
                    $"columns {first + 1} and {first + 2} are taken for real and imaginary parts, "
                        + "but look like a density and a phase. "
                        + "Name them in a line above, as '# x y re im' or '# x y density phase'."
                )
            );
        }

        return grid.Arrange("", new(real, imaginary)) with
        {
            Notes = notes,
        };
    }

    /// <summary>Whether a column is |ψ|² or |ψ| of two others.</summary>
    private static bool IsSizeOf(double[] size, double[] real, double[] imaginary)
    {
        double[] squares = [.. real.Zip(imaginary, (re, im) => re * re + im * im)];
        var near = Agreement * size.Max();
        bool Agrees(double[] expected) => size.Zip(expected).All(pair => Math.Abs(pair.First - pair.Second) < near);
        return Agrees(squares) || Agrees(Roots(squares));
    }

    private static double[] Roots(double[] values) => Array.ConvertAll(values, Math.Sqrt);

    [GeneratedRegex(@"^(phase|arg|angle|theta|phi)(?![a-z])(?!.*deg)", RegexOptions.IgnoreCase)]
    private static partial Regex Phase();

    [GeneratedRegex(@"^(density|dens|rho|n|abs2)(?![a-z])|(\^2|\*\*2|²)$", RegexOptions.IgnoreCase)]
    private static partial Regex Density();

    [GeneratedRegex(@"^(amplitude|amp|abs|modulus|magnitude)(?![a-z])|^\|.*\|$", RegexOptions.IgnoreCase)]
    private static partial Regex Amplitude();
}
