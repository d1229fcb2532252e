using System.Globalization;

namespace CField.Importers;

/// <summary>Which index of a stored field is x, which way each runs, and how large the box is.</summary>
internal sealed class FieldLayout
{
    private const string ByLayout = "as the file's layout shows";
    private const string ByAssumption = "by assumption; if the picture is transposed, set the option 'axes' to xy";

    private readonly FrameStack stack;
    private readonly FieldOptions options;
    private readonly bool transposed,
        flipX,
        flipY;
    private readonly string orderReason,
        coordinateNames;
    private readonly Box? fileBox;
    private readonly (double X, double Y) corner;
    private readonly List<string> doubts = [];

    public FieldLayout(ListedFile file, FrameStack stack, FieldOptions options)
    {
        (this.stack, this.options) = (stack, options);
        string? rowName = stack.NameOf(stack.RowAxis),
            columnName = stack.NameOf(stack.ColumnAxis);
        if (ArrayNames.Is(rowName, "kx", "ky") || ArrayNames.Is(columnName, "kx", "ky"))
        {
            throw stack.Error("its axes are wave numbers. Save the field in position space.");
        }

        Coordinates? Find(string? name) => name is null ? null : Coordinates.Find(name, file, stack);
        Coordinates? x = Find("x") ?? Find("xx"),
            y = Find("y") ?? Find("yy");
        (transposed, orderReason) = Order(rowName, columnName, x, y);
        if (orderReason == ByAssumption && SolverConventions.HasXmdsNames(file, stack.Array))
        {
            doubts.Add(
                "The arrays are named as in XMDS2, which stores [x, y], but nothing in the file shows their order. They are taken "
                    + "as [y, x]; the other order reverses every vortex's charge. Set the option 'axes' to xy or yx."
            );
        }

        (Columns, Rows) = transposed ? (stack.Rows, stack.Columns) : (stack.Columns, stack.Rows);
        x = Find(transposed ? rowName : columnName) ?? x ?? Coordinates.FromPitch("dx", Columns, file, stack);
        y = Find(transposed ? columnName : rowName) ?? y ?? Coordinates.FromPitch("dy", Rows, file, stack);

        // One list or one pitch often serves both sides.
        y ??= x?.Values.Length == Rows ? x : Coordinates.FromPitch("dx", Rows, file, stack);
        coordinateNames = x?.Name == y?.Name ? $"'{x?.Name}'" : $"'{x?.Name}' and '{y?.Name}'";
        doubts.AddRange(new[] { Misfit(x, Columns), Misfit(y, Rows) }.OfType<string>().Distinct());
        if (x is not null && y is not null && Pitch(x, Columns) is { } dx && Pitch(y, Rows) is { } dy)
        {
            (flipX, flipY) = (dx < 0, dy < 0);
            fileBox = new(Side(dx, Columns), Side(dy, Rows));
            corner = (x.Values.Min() * options.LengthUnit, y.Values.Min() * options.LengthUnit);
        }

        Box = options.Box ?? fileBox ?? new(Side(1, Columns), Side(1, Rows));
    }

    public int Columns { get; }

    public int Rows { get; }

    public Box Box { get; }

    public string Summary => Invariant($"{Columns} × {Rows} points in {Box.Width:G7} × {Box.Height:G7} µm");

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
                int x = flipX ? Columns - 1 - column : column,
                    y = flipY ? Rows - 1 - row : row;
                var at = transposed ? x * Rows + y : y * Columns + x;
                values[row * Columns + column] = new(frame.Real[at], frame.Imaginary?[at] ?? 0);
            }
        }

        return values;
    }

    public void Report(StepResult description)
    {
        var flipped = flipX || flipY ? " An axis whose coordinates fall is reversed." : "";
        description.Notes.Add($"The indices are {(transposed ? "[x, y]" : "[y, x]")}, {orderReason}.{flipped}");
        var origin =
            options.Box is not null ? "from the option 'box'"
            : fileBox is null ? "by assumption"
            : Invariant($"from {coordinateNames} in units of {options.LengthUnit:G6} µm");
        description.Notes.Add(
            Invariant(
                $"The grid is {Summary}, {origin}. The pitch is {Box.Width / Columns:G5} × {Box.Height / Rows:G5} µm."
            )
        );
        if (options.Box is null && corner != (0, 0))
        {
            description.Notes.Add(
                Invariant(
                    $"Positions count from the first point. Add ({corner.X:G6}, {corner.Y:G6}) µm for the file's own coordinates."
                )
            );
        }

        if (options.Box is { } given && fileBox is null && given.Width == given.Height && Columns != Rows)
        {
            description.Warnings.Add(
                "The box is square and the grid is not, so the cells are oblong. If they are square, give 'box' as \"WIDTH x HEIGHT\"."
            );
        }

        if (options.Box is null && fileBox is null)
        {
            description.Warnings.Add(
                Invariant(
                    $"The file has no coordinates and 'box' is not set, so lengths are in grid cells, taken as {options.LengthUnit:G6} µm."
                )
            );
        }

        doubts.ForEach(description.Warnings.Add);
        if (fileBox is { } own && !Agree(own, Box, 1e-3))
        {
            description.Warnings.Add(
                Invariant(
                    $"The option 'box' overrides the file's coordinates, which give {own.Width:G6} × {own.Height:G6} µm."
                )
            );
        }
    }

    private static bool Agree(Box a, Box b, double tolerance) =>
        Math.Abs(a.Width / b.Width - 1) < tolerance && Math.Abs(a.Height / b.Height - 1) < tolerance;

    private static int Fitting(Coordinates? x, int columns, Coordinates? y, int rows) =>
        (x?.Values.Length == columns ? 1 : 0) + (y?.Values.Length == rows ? 1 : 0);

    private static string? Misfit(Coordinates? coordinates, int points) =>
        coordinates is null ? null
        : coordinates.Values.Length != points
            ? $"'{coordinates.Name}' has {coordinates.Values.Length} values for {points} points, "
                + "so the file's coordinates are ignored. Check the options 'axes' and 'stack'."
        : EvenSpacing.Step(coordinates.Values) is null
            ? $"'{coordinates.Name}' is not evenly spaced, so the file's coordinates are "
                + "ignored. The grid is taken as regular; if it is not, positions and atom numbers are wrong."
        : null;

    private (bool Transposed, string Reason) Order(
        string? rowName,
        string? columnName,
        Coordinates? x,
        Coordinates? y
    ) =>
        options.Axes is { } given ? (given == AxisOrder.Xy, "as the option 'axes' says")
        : ArrayNames.Is(rowName, "x") || ArrayNames.Is(columnName, "z") ? (true, ByLayout)
        : ArrayNames.Is(columnName, "x") || ArrayNames.Is(rowName, "z") ? (false, ByLayout)
        : x?.AlongRows is { } alongRows ? (alongRows, "as its coordinate mesh shows")
        : Fitting(x, stack.Rows, y, stack.Columns) - Fitting(x, stack.Columns, y, stack.Rows) is not 0 and var lead
            ? (lead > 0, "as the lengths of its coordinates show")
        : (false, ByAssumption);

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
        var side = double.Parse(
            Invariant($"{Math.Abs(pitch) * points * options.LengthUnit:G12}"),
            CultureInfo.InvariantCulture
        );
        return options.Box is not null || side is > Limits.LeastSide and < Limits.GreatestSide
            ? side
            : throw stack.Error(
                Invariant(
                    $"its coordinates give a side of {side:G4} µm. If they are not in µm, set the option 'lengthUnit' (such as \"1 m\")."
                )
            );
    }
}
