using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using SkiaSharp;

namespace CField.Reports;

/// <summary>
/// An OxyPlot model whose axes both run from 0 to 1, so that linear axes, logarithmic axes and colour bars are drawn
/// alike.
/// </summary>
internal sealed class Frame(float fontSize, bool ticksOutside)
{
    private const double Thickness = 0.6;
    private const float TickLength = 3.5f;

    private readonly PlotModel model = new()
    {
        DefaultFontSize = fontSize,
        Padding = new(0),
        PlotAreaBorderThickness = new(Thickness),
        IsLegendVisible = false,
    };

    /// <summary>The distance from an axis to its labels.</summary>
    public static float LabelGap(bool ticksOutside) => ticksOutside ? TickLength + 2 : 4;

    public Frame With(AxisPosition side, Ticks ticks)
    {
        model.Axes.Add(
            new FixedAxis(ticks)
            {
                Position = side,
                Minimum = 0,
                Maximum = 1,
                TickStyle = ticksOutside ? TickStyle.Outside : TickStyle.Inside,
                MajorTickSize = TickLength,
                MinorTickSize = TickLength / 2,
                MajorGridlineThickness = Thickness,
                MinorGridlineThickness = 0.7 * Thickness,
                AxisTickToLabelDistance = LabelGap(ticksOutside) - (ticksOutside ? TickLength : 0),
                Layer = AxisLayer.AboveSeries,
                LabelFormatter = at => Surface.Pass(ticks.Major.FirstOrDefault(tick => tick.At == at).Label ?? ""),
            }
        );
        return this;
    }

    public void Add(LineSeries series) => model.Series.Add(series);

    /// <summary>Shades an outline, beneath all lines.</summary>
    public void Shade(IEnumerable<DataPoint> outline, OxyColor colour)
    {
        var polygon = new PolygonAnnotation
        {
            Fill = colour,
            StrokeThickness = 0,
            MinimumSegmentLength = 0.3,
            Layer = AnnotationLayer.BelowSeries,
        };
        polygon.Points.AddRange(outline);
        model.Annotations.Add(polygon);
    }

    /// <summary>Draws the axes round <paramref name="area"/>, with their labels outside it.</summary>
    public void Draw(Surface surface, SKRect area)
    {
        const float Room = 100;
        model.PlotMargins = new(Room);
        IPlotModel plot = model;
        plot.Update(true);
        plot.Render(surface, new(area.Left - Room, area.Top - Room, area.Width + 2 * Room, area.Height + 2 * Room));

        // OxyPlot catches what goes wrong, and would print it in place of the figure.
        if (model.GetLastPlotException() is { } fault)
        {
            throw new InvalidOperationException($"the figure could not be drawn: {fault.Message}", fault);
        }
    }

    private sealed class FixedAxis(Ticks ticks) : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            majorLabelValues = majorTickValues = [.. ticks.Major.Select(tick => tick.At)];
            minorTickValues = [.. ticks.Minor];
        }
    }
}
