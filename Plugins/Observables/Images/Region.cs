namespace CField.Observables;

/// <summary>The part of each sample that is measured.</summary>
internal record RegionOptions
{
    [Option("The size of the part that is measured, about the centre; auto is all.", Unit = "um", Added = true)]
    public Box? Region { get; init; }

    [Option("Whether to subtract each shot's mean density outside the region, as a background.", Added = true)]
    public bool Background { get; init; }
}

/// <summary>The same, for a measurement that has no centre of its own.</summary>
internal record PlacedRegionOptions : RegionOptions
{
    [Option(
        "The centre of the region; auto follows the cloud in a camera's images, and is else the middle of the box.",
        Unit = "um",
        Count = 2,
        Added = true
    )]
    public IReadOnlyList<double>? Centre { get; init; }
}

/// <summary>The total density of a field or an image, in the part that is measured.</summary>
/// <param name="Density">In 1/µm².</param>
/// <param name="Left">The position of its first column.</param>
/// <param name="Bottom">The position of its first row.</param>
/// <param name="Centre">The centre, from its first point.</param>
internal sealed record Region(Grid<double> Density, double Left, double Bottom, (double X, double Y) Centre)
{
    /// <summary>Whether it is the whole of a field's box, so that the atoms outside the box belong to it.</summary>
    public bool IsWholeGas { get; init; }

    /// <summary>
    /// The region of a sample. Null if the sample cannot be used, which is then named in a warning.
    /// </summary>
    /// <param name="sample">A field or an image.</param>
    /// <param name="options">Its size and background.</param>
    /// <param name="centre">As an option gives it.</param>
    /// <param name="into">Hears of a sample that is left out.</param>
    /// <param name="recentre">
    /// Whether a cloud that is followed is moved onto the middle point, between pixels too. Positions then count from
    /// there, and what the frame lacks is NaN.
    /// </param>
    public static Region? Of(
        Sample sample,
        RegionOptions options,
        IReadOnlyList<double>? centre,
        Measurements into,
        bool recentre = false
    )
    {
        var density = sample.TotalDensity();
        var (columns, rows) = SizeOf(options, density);
        var isMeasured = sample is { Image: not null, Shows: ImageKind.MeasuredDensity };
        if (sample.Image is not null && !Array.TrueForAll(density.Values, double.IsFinite))
        {
            into.Skip("it has a pixel that is not a number");
            return null;
        }

        var follows = isMeasured && centre is null && (recentre || options.Region is not null);
        var middle = sample.Gas.OnGrid(centre);
        var (x, y) = (follows ? CloudFinder.CentreOf(sample) : null) ?? middle;
        var (left, bottom) = options.Region is null
            ? (0, 0)
            : ((int)Math.Round(x / density.Dx - columns / 2.0), (int)Math.Round(y / density.Dy - rows / 2.0));
        if (left < 0 || bottom < 0 || left + columns > density.Columns || bottom + rows > density.Rows)
        {
            into.Skip("the region about its centre leaves the frame");
            return null;
        }

        var part = options.Region is null ? density : Cut(density, left, bottom, columns, rows);
        var background = options.Background
            ? (density.Values.Sum() - part.Values.Sum()) / (density.Values.Length - part.Values.Length)
            : 0;
        if (isMeasured && ShotFlaws.Of(part, background) is { } flaw)
        {
            into.Skip(flaw);
            return null;
        }

        var origin = sample.Gas.Origin();
        var (across, up) = (left * density.Dx, bottom * density.Dy);
        if (follows && recentre)
        {
            part = Resampled(density, x / density.Dx - columns / 2, y / density.Dy - rows / 2, columns, rows);
            (x, y) = (columns / 2 * density.Dx, rows / 2 * density.Dy);
            (origin, across, up) = ((-x, -y), 0, 0);
        }

        part = background == 0 ? part : part.Map(n => n - background);
        return new(part, origin.X + across, origin.Y + up, (x - across, y - up))
        {
            IsWholeGas = sample.Image is null && options.Region is null,
        };
    }

    /// <summary>For a measurement that needs no region only in a uniform gas.</summary>
    public static void RequireUniform(Gas gas) => gas.Require(Assumptions.Uniform, instead: "region");

    /// <summary>A rectangle of a grid's points. It wraps round the grid.</summary>
    public static Grid<double> Cut(Grid<double> grid, int left, int bottom, int columns, int rows)
    {
        var part = new Grid<double>(new(columns * grid.Dx, rows * grid.Dy), columns, rows, new double[columns * rows]);
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                part[row, column] = grid[(bottom + row) % grid.Rows, (left + column) % grid.Columns];
            }
        }

        return part;
    }

    /// <summary>The points that a rectangle takes of a grid.</summary>
    /// <exception cref="InputException">It does not fit.</exception>
    public static (int Columns, int Rows) PointsIn(Box size, Grid<double> grid, string option)
    {
        var (columns, rows) = (Math.Round(size.Width / grid.Dx), Math.Round(size.Height / grid.Dy));
        return columns >= 2 && rows >= 2 && columns <= grid.Columns && rows <= grid.Rows
            ? ((int)columns, (int)rows)
            : throw new InputException(
                FormattableString.Invariant(
                    $"'{option}' must be from two pixels up to the {grid.Box.Width:G4} × {grid.Box.Height:G4} um there are"
                ),
                option
            );
    }

    private static (int Columns, int Rows) SizeOf(RegionOptions options, Grid<double> grid)
    {
        var (columns, rows) = options.Region is { } size ? PointsIn(size, grid, "region") : (grid.Columns, grid.Rows);
        return options.Background && columns * rows == grid.Values.Length
            ? throw new InputException("'background' needs a 'region' that is smaller than the frame", "background")
            : (columns, rows);
    }

    // Catmull-Rom interpolation, along x and then along y. Linear interpolation would widen the cloud.
    private static Grid<double> Resampled(Grid<double> grid, double left, double bottom, int columns, int rows)
    {
        static double[] Shift(double[] values, int lines, int length, double start, int count)
        {
            var (first, u) = ((int)Math.Floor(start), start - Math.Floor(start));
            double[] weights =
            [
                ((-0.5 * u + 1) * u - 0.5) * u,
                (1.5 * u - 2.5) * u * u + 1,
                ((-1.5 * u + 2) * u + 0.5) * u,
                (0.5 * u - 0.5) * u * u,
            ];
            var turned = new double[count * lines];
            for (var line = 0; line < lines; line++)
            {
                for (var i = 0; i < count; i++)
                {
                    var sum = start + i >= -0.5 && start + i <= length - 0.5 ? 0 : double.NaN;
                    for (var tap = 0; tap < weights.Length; tap++)
                    {
                        sum += weights[tap] * values[line * length + Math.Clamp(first + i + tap - 1, 0, length - 1)];
                    }

                    turned[i * lines + line] = sum;
                }
            }

            return turned;
        }

        var moved = Shift(Shift(grid.Values, grid.Rows, grid.Columns, left, columns), columns, grid.Rows, bottom, rows);
        return new(new(columns * grid.Dx, rows * grid.Dy), columns, rows, moved);
    }
}
