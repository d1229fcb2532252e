namespace CField;

/// <summary>
/// A figure, described rather than drawn, so that one description gives both a PNG and a vector page. Text may hold
/// _{sub} and ^{super} scripts.
/// </summary>
/// <param name="Caption">What the report prints below it.</param>
/// <param name="Panels">The panels, row after row. Several are lettered (a), (b) when drawn.</param>
/// <param name="Columns">The number of panels in a row.</param>
public sealed record Figure(string Caption, IReadOnlyList<Panel> Panels, int Columns = 1)
{
    /// <summary>An animated GIF, of which the panels are stills. The host writes it beside the figure.</summary>
    public byte[]? Movie { get; init; }
}

/// <summary>One pair of axes.</summary>
/// <param name="X">The horizontal axis.</param>
/// <param name="Y">The vertical axis.</param>
/// <param name="Series">The data.</param>
public sealed record Panel(Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    /// <summary>A short heading.</summary>
    public string? Title { get; init; }

    /// <summary>Reference lines.</summary>
    public IReadOnlyList<Guide> Guides { get; init; } = [];

    /// <summary>A picture that fills the axes, beneath the series.</summary>
    public Picture? Picture { get; init; }

    /// <summary>
    /// The number of panels in this panel's row, where it differs from the figure's. A change starts a new row.
    /// </summary>
    public int? Columns { get; init; }
}

/// <summary>An axis.</summary>
/// <param name="Label">Its quantity and unit.</param>
/// <param name="Logarithmic">Whether it is logarithmic.</param>
/// <param name="Min">Its lower end; null to fit the data.</param>
/// <param name="Max">Its upper end; null to fit the data.</param>
public sealed record Axis(Label Label, bool Logarithmic = false, double? Min = null, double? Max = null);

/// <summary>How a series is drawn.</summary>
public enum SeriesStyle
{
    /// <summary>Markers with error bars, joined by a thin line.</summary>
    Joined,

    /// <summary>Markers with error bars.</summary>
    Points,

    /// <summary>A solid line, with the error as a band.</summary>
    Line,

    /// <summary>A dashed line, for fits and theory.</summary>
    Dashed,

    /// <summary>A dotted line.</summary>
    Dotted,
}

/// <summary>One set of points. NaN leaves a gap.</summary>
/// <param name="Name">Its entry in the legend; empty for none.</param>
/// <param name="X">The horizontal positions.</param>
/// <param name="Y">The vertical positions.</param>
/// <param name="Errors">The standard errors of <paramref name="Y"/>.</param>
/// <param name="Style">How it is drawn.</param>
/// <param name="Colour">Its place in the palette; null for the next free one.</param>
public sealed record Series(
    string Name,
    double[] X,
    double[] Y,
    double[]? Errors = null,
    SeriesStyle Style = SeriesStyle.Joined,
    int? Colour = null
)
{
    /// <summary>
    /// What its marker or dash pattern stands for, where colour stands for <see cref="Name"/>. The legend lists each
    /// kind once.
    /// </summary>
    public string Kind { get; init; } = "";

    /// <summary>The standard errors of <see cref="X"/>, drawn on markers as horizontal bars.</summary>
    public double[]? XErrors { get; init; }
}

/// <summary>A reference line across a panel.</summary>
/// <param name="Position">Where it crosses its axis.</param>
/// <param name="Vertical">Whether it marks a value of x.</param>
/// <param name="Text">Its label.</param>
public sealed record Guide(double Position, bool Vertical, string Text = "")
{
    /// <summary>The place in the palette of the series that it belongs to; null for grey.</summary>
    public int? Colour { get; init; }
}
