using OxyPlot;
using OxyPlot.Series;

namespace CField.Reports;

/// <summary>The line and marker of a series, shared by the plot and its legend.</summary>
/// <param name="Colour">The colour of the line and of the markers' edges.</param>
/// <param name="Thickness">The line's thickness in points; 0 for no line.</param>
/// <param name="Dashes">The lengths of dashes and gaps, in thicknesses; null for a solid line.</param>
internal sealed record Look(OxyColor Colour, double Thickness, double[]? Dashes = null)
{
    public MarkerType Marker { get; init; } = MarkerType.None;

    public OxyColor Fill { get; init; } = OxyColors.Transparent;

    public double MarkerSize { get; init; } = 2.3;

    private double Radius =>
        Marker is MarkerType.Square or MarkerType.Triangle or MarkerType.Diamond ? 0.92 * MarkerSize : MarkerSize;

    private double Edge => 0.3 * MarkerSize;

    /// <summary>Points drawn with this look. They are in fractions of the axes, and NaN leaves a gap.</summary>
    public LineSeries Through(IEnumerable<DataPoint> points)
    {
        var series = new LineSeries
        {
            Color = Colour,
            StrokeThickness = Thickness,
            Dashes = Dashes,
            LineJoin = LineJoin.Round,
            MinimumSegmentLength = 0.3,
            MarkerType = Marker,
            MarkerSize = Radius,
            MarkerFill = Fill,
            MarkerStroke = Colour,
            MarkerStrokeThickness = Edge,
        };
        series.Points.AddRange(points);
        return series;
    }

    /// <summary>Draws a legend's sample of it.</summary>
    public void DrawSample(IRenderContext context, double left, double right, double y)
    {
        context.DrawLine(
            [new(left, y), new(right, y)],
            Colour,
            Thickness,
            EdgeRenderingMode.PreferGeometricAccuracy,
            Dashes
        );
        DrawMarkers(context, [new((left + right) / 2, y)]);
    }

    /// <summary>Draws its marker at places on the page.</summary>
    public void DrawMarkers(IRenderContext context, IList<ScreenPoint> places) =>
        context.DrawMarkers(places, Marker, [], Radius, Fill, Colour, Edge, EdgeRenderingMode.PreferGeometricAccuracy);
}
