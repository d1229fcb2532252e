using System.Globalization;

namespace CField.Importers;

/// <summary>Which way each axis of a stored field runs, how large the box is, and in what units.</summary>
internal sealed class FieldLayout
{
    private readonly FrameStack stack;
    private readonly FieldOptions options;
    private readonly FieldAxes axes;
    private readonly (bool X, bool Y) isReversed;
    private readonly (double X, double Y) unit;
    private readonly (double X, double Y) corner;
    private readonly Box? fileBox;

    public FieldLayout(ListedFile file, FrameStack stack, FieldOptions options)
    {
        (this.stack, this.options) = (stack, options);
        axes = new(file, stack, options);
        unit = (UnitOf(axes.X), UnitOf(axes.Y ?? axes.X));
        if (axes is { X: { } x, Y: { } y } && Pitch(x, Columns) is { } dx && Pitch(y, Rows) is { } dy)
        {
            isReversed = (dx < 0, dy < 0);
            fileBox = new(Side(dx * unit.X, Columns), Side(dy * unit.Y, Rows));
            corner = (x.Values.Min() * unit.X, y.Values.Min() * unit.Y);
        }

        Box = options.Box ?? fileBox ?? new(Side(options.LengthUnit, Columns), Side(options.LengthUnit, Rows));
    }

    public int Columns => axes.Columns;

    public int Rows => axes.Rows;

    public Box Box { get; }

    /// <summary>The length in µm whose inverse is the unit of the stored ψ.</summary>
    public double FieldLength =>
        !IsUnitGiven && StatedUnits.SizeOf(StatedUnits.UnitOf(stack.Array), "/um") is { } inverse ? 1 / inverse
        : unit.X == unit.Y ? unit.X
        : Math.Sqrt(unit.X * unit.Y);

    public string Summary => Invariant($"{Columns} × {Rows} points in {Box.Width:G7} × {Box.Height:G7} µm");

    private bool IsUnitGiven => options.LengthUnit != 1;

    public bool Matches(FieldLayout other) =>
        (Columns, Rows) == (other.Columns, other.Rows) && Agree(Box, other.Box, 1e-6);

    /// <summary>ψ[y, x] with both coordinates rising, in the file's units.</summary>
    public Complex[] Arrange(ArrayFrame frame)
    {
        var values = new Complex[Columns * Rows];
        for (var row = 0; row < Rows; row++)
        {
            for (var column = 0; column < Columns; column++)
            {
                var x = isReversed.X ? Columns - 1 - column : column;
                var y = isReversed.Y ? Rows - 1 - row : row;
                var at = axes.IsTransposed ? x * Rows + y : y * Columns + x;
                values[row * Columns + column] = new(frame.Real[at], frame.Imaginary?[at] ?? 0);
            }
        }

        return values;
    }

    public void Report(StepResult description)
    {
        var reversed = isReversed.X || isReversed.Y ? " An axis whose coordinates fall is reversed." : "";
        description.Notes.Add($"The indices are {(axes.IsTransposed ? "[x, y]" : "[y, x]")}, {axes.Reason}.{reversed}");

        var names = axes.X?.Name == axes.Y?.Name ? $"'{axes.X?.Name}'" : $"'{axes.X?.Name}' and '{axes.Y?.Name}'";
        var origin =
            options.Box is not null ? "from the option 'box'"
            : fileBox is null ? "by assumption"
            : Invariant($"from {names} in units of {unit.X:G6} µm");
        var pitch = Invariant($"{Box.Width / Columns:G5} × {Box.Height / Rows:G5} µm");
        description.Notes.Add($"The grid is {Summary}, {origin}. The pitch is {pitch}.");
        if (options.Box is null && corner != (0, 0))
        {
            var shift = Invariant($"({corner.X:G6}, {corner.Y:G6}) µm");
            description.Notes.Add($"Positions count from the first point. Add {shift} for the file's own coordinates.");
        }

        foreach (var warning in Warnings().OfType<string>().Distinct())
        {
            description.Warnings.Add(warning);
        }
    }

    private static bool Agree(Box a, Box b, double tolerance) =>
        Math.Abs(a.Width / b.Width - 1) < tolerance && Math.Abs(a.Height / b.Height - 1) < tolerance;

    private static string? Misfit(Coordinates? coordinates, int points)
    {
        if (coordinates is null)
        {
            return null;
        }

        if (coordinates.Values.Length != points)
        {
            return $"'{coordinates.Name}' has {coordinates.Values.Length} values for {points} points, "
                + "so the file's coordinates are ignored. Check the options 'axes' and 'stack'.";
        }

        return EvenSpacing.Step(coordinates.Values) is null
            ? $"'{coordinates.Name}' is not evenly spaced, so the file's coordinates are "
                + "ignored. The grid is taken as regular; if it is not, positions and atom numbers are wrong."
            : null;
    }

    private IEnumerable<string?> Warnings()
    {
        var mayBeFrames = stack.Rows > stack.Columns && stack.Rows % stack.Columns == 0;
        var framesHint = mayBeFrames
            ? $" If square frames follow one another, set 'frameRows' to {stack.Columns}."
            : "";
        if (options.Box is { } given && fileBox is null && given.Width == given.Height && Columns != Rows)
        {
            yield return "The box is square and the grid is not, so the cells are oblong. "
                + $"If they are square, give 'box' as \"WIDTH x HEIGHT\".{framesHint}";
        }
        else if (options is { Box: { } oblong, FrameRows: null } && fileBox is null && !axes.IsTransposed)
        {
            // With square cells, the box would hold this many of the rows.
            var rows = Math.Round(Columns * oblong.Height / oblong.Width, 6);
            if (double.IsInteger(rows) && rows > 1 && rows < Rows && Rows % rows == 0)
            {
                yield return Invariant($"The cells are {Rows / rows} times as wide as high. ")
                    + Invariant($"If frames follow one another, set 'frameRows' to {rows}; if not, to {Rows}.");
            }
        }

        if (options.Box is null && fileBox is null)
        {
            yield return "The file has no coordinates and 'box' is not set, so lengths are in grid cells, "
                + Invariant($"taken as {options.LengthUnit:G6} µm.{framesHint}");
        }

        foreach (var warning in axes.Warnings)
        {
            yield return warning;
        }

        yield return Misfit(axes.X, Columns);
        yield return Misfit(axes.Y, Rows);
        yield return UnitDoubt(axes.X);
        if (fileBox is { } own && !Agree(own, Box, 1e-3))
        {
            yield return "The option 'box' overrides the file's coordinates, "
                + Invariant($"which give {own.Width:G6} × {own.Height:G6} µm.");
        }
    }

    private double UnitOf(Coordinates? coordinates) =>
        IsUnitGiven ? options.LengthUnit : StatedUnits.SizeOf(coordinates?.Unit, "um") ?? 1;

    private string? UnitDoubt(Coordinates? coordinates) =>
        (coordinates?.Unit, StatedUnits.SizeOf(coordinates?.Unit, "um")) switch
        {
            ({ } name, null) when !IsUnitGiven && options.Box is null =>
                $"The file gives its coordinates in '{name}', which is taken for 1 µm. Set the option 'lengthUnit'.",
            ({ } name, { } size) when IsUnitGiven && Math.Abs(size / options.LengthUnit - 1) > 1e-6 =>
                $"The option 'lengthUnit' overrides the file's own unit, '{name}'.",
            _ => null,
        };

    private double? Pitch(Coordinates coordinates, int points)
    {
        var step = coordinates.Values.Length == points ? EvenSpacing.Step(coordinates.Values) : null;
        return step is not null || options.Box is not null
            ? step
            : throw stack.Error(
                $"'{coordinates.Name}' is not a list of {points} evenly spaced coordinates. Check the option 'axes', "
                    + "or set 'box' if the grid is regular."
            );
    }

    // Rounding to 12 digits keeps the round-off of the coordinates out of the box.
    private double Side(double pitch, int points)
    {
        var side = double.Parse(Invariant($"{Math.Abs(pitch) * points:G12}"), CultureInfo.InvariantCulture);
        return options.Box is not null || side is > Limits.LeastSide and < Limits.GreatestSide
            ? side
            : throw stack.Error(
                Invariant($"its coordinates give a side of {side:G4} µm. ")
                    + "If they are not in µm, set the option 'lengthUnit' (such as \"1 m\")."
            );
    }
}
