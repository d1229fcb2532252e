namespace CField;

/// <summary>Two-dimensional data to be shown in colour. Keep it to about 512 points a side.</summary>
/// <param name="Quantity">What the colour stands for. Plotters pick pictures by its name.</param>
/// <param name="Data">The values; row 0 is drawn at the bottom, and NaN is left blank.</param>
public sealed record Picture(Label Quantity, Grid<double> Data)
{
    /// <summary>
    /// What sets it apart from its step's other pictures, such as a file name. It is shown as plain text.
    /// </summary>
    public string Title { get; init; } = "";

    /// <summary>Whether the values are angles from −π to π.</summary>
    public bool Cyclic { get; init; }

    /// <summary>The horizontal axis.</summary>
    public Label X { get; init; } = "x [um]";

    /// <summary>The vertical axis.</summary>
    public Label Y { get; init; } = "y [um]";

    /// <summary>The position of row 0 on the vertical axis.</summary>
    public double Bottom { get; init; }

    /// <summary>
    /// The position of column 0 on the horizontal axis. Markers and overlays use the axes' positions.
    /// </summary>
    public double Left { get; init; }

    /// <summary>The value at the lower end of the colour scale; null to fit the data.</summary>
    public double? Lowest { get; init; }

    /// <summary>The value at the upper end of the colour scale; null to fit the data.</summary>
    public double? Highest { get; init; }

    /// <summary>Marked points, such as vortices.</summary>
    public IReadOnlyList<Marker> Markers { get; init; } = [];

    /// <summary>Curves drawn on top, such as fitted fringe crests.</summary>
    public IReadOnlyList<Series> Overlays { get; init; } = [];

    /// <summary>The this with at most this many points a side, as means over blocks of its own.</summary>
    public Picture Shrunk(int mostPoints)
    {
        var data = Data;
        var across = (data.Columns - 1) / mostPoints + 1;
        var down = (data.Rows - 1) / mostPoints + 1;
        var (columns, rows) = (data.Columns / across, data.Rows / down);
        var box = new Box(columns * across * data.Dx, rows * down * data.Dy);
        var small = new Grid<double>(box, columns, rows, new double[columns * rows]);
        for (var row = 0; row < rows * down; row++)
        {
            for (var column = 0; column < columns * across; column++)
            {
                small[row / down, column / across] += data[row, column] / (across * down);
            }
        }

        return this with
        {
            Data = small,
            Left = Left + (across - 1) * data.Dx / 2,
            Bottom = Bottom + (down - 1) * data.Dy / 2,
        };
    }
}

/// <summary>A marked point in a picture.</summary>
/// <param name="X">Its horizontal position.</param>
/// <param name="Y">Its vertical position.</param>
/// <param name="Sign">A vortex's charge, or 0 for a plain mark.</param>
public readonly record struct Marker(double X, double Y, int Sign);
