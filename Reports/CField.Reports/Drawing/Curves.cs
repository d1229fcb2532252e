using OxyPlot;
using SkiaSharp;

namespace CField.Reports;

/// <summary>A panel's guides, error bars, bands and series, as strokes in fractions of its axes.</summary>
internal sealed class Curves
{
    private const double CapWidth = 1.6;

    private readonly List<(Look Look, List<DataPoint> Points)> strokes = [];
    private readonly List<(OxyColor Colour, List<DataPoint> Outline)> bands = [];
    private readonly PanelScales scales;
    private readonly SKSize size;

    public Curves(Panel panel, Looks looks, PanelScales scales, SKSize size)
    {
        this.scales = scales;
        this.size = size;
        foreach (var guide in panel.Guides)
        {
            var at = (guide.Vertical ? scales.X : scales.Y).Fraction(guide.Position);
            strokes.Add((looks.OfGuide(guide), guide.Vertical ? [new(at, 0), new(at, 1)] : [new(0, at), new(1, at)]));
        }

        foreach (var (index, series) in panel.Series.Index())
        {
            Add(series, looks.OfSeries(index), looks.OfLonePoints(index));
        }
    }

    public void AddTo(Frame frame)
    {
        bands.ForEach(band => frame.Shade(band.Outline, band.Colour));

        // Measured points lie on top of fits and theory.
        foreach (var (look, points) in strokes.OrderBy(stroke => stroke.Look.Marker != MarkerType.None))
        {
            frame.Add(look.Through(points));
        }
    }

    public FreeSpace FreeSpace()
    {
        var space = new FreeSpace(size);
        foreach (var points in strokes.Select(stroke => stroke.Points).Concat(bands.Select(band => band.Outline)))
        {
            space.Mark(points);
        }

        return space;
    }

    private void Add(Series series, Look look, Look lone)
    {
        var spans = PanelScales.Readings(series).Select(point => Span(point.X, point.Y, point.Error)).ToList();
        var runs = Runs(spans);
        var isLine = look.Marker == MarkerType.None;
        foreach (var run in runs.Where(run => isLine && run.Count > 1 && run.Any(span => span.High > span.Low)))
        {
            var upper = run.Select(span => new DataPoint(span.Centre.X, span.High));
            var lower = run.Select(span => new DataPoint(span.Centre.X, span.Low)).Reverse();
            bands.Add((OxyColor.FromAColor(60, look.Colour), [.. upper, .. lower]));
        }

        // Markers have error bars, unless they would hide them. A line's lone points count as markers.
        var marked = runs.Where(run => !isLine || run.Count == 1).SelectMany(run => run).ToList();
        var withBars = marked.Where(span => (span.High - span.Low) * size.Height > look.MarkerSize);
        var barLook = new Look(look.Colour, Thickness: 0.6);
        strokes.Add((barLook, [.. withBars.SelectMany(Bar)]));
        if (!isLine && series.XErrors is { } xErrors)
        {
            var bars = series.X.Zip(series.Y, xErrors).SelectMany(point => BarAcross(point, look.MarkerSize));
            strokes.Add((barLook, [.. bars]));
        }

        strokes.Add((look, spans.ConvertAll(span => span.Centre)));
        if (isLine)
        {
            strokes.Add((lone, [.. marked.SelectMany(span => new[] { span.Centre, DataPoint.Undefined })]));
        }
    }

    private ErrorSpan Span(double x, double y, double error) =>
        new(scales.Place(x, y), LowerEnd(scales.Y, y - error), scales.Y.Fraction(y + error));

    /// <summary>On a logarithmic axis, an error that reaches zero runs off the plot.</summary>
    private static double LowerEnd(Scale scale, double value)
    {
        var fraction = scale.Fraction(value);
        return double.IsNaN(fraction) ? -1000 : fraction;
    }

    /// <summary>The stretches of points between gaps.</summary>
    private static List<List<ErrorSpan>> Runs(List<ErrorSpan> spans)
    {
        List<List<ErrorSpan>> runs =
        [
            [],
        ];
        foreach (var span in spans)
        {
            if (span.Centre.IsDefined())
            {
                runs[^1].Add(span);
            }
            else if (runs[^1].Count > 0)
            {
                runs.Add([]);
            }
        }

        return runs;
    }

    private DataPoint[] Bar(ErrorSpan span)
    {
        var (x, cap, gap) = (span.Centre.X, CapWidth / size.Width, DataPoint.Undefined);
        DataPoint[] Cap(double y) => [new(x - cap, y), new(x + cap, y), gap];
        return [new(x, span.Low), new(x, span.High), gap, .. Cap(span.Low), .. Cap(span.High)];
    }

    private DataPoint[] BarAcross((double X, double Y, double Error) point, double markerSize)
    {
        var centre = scales.Place(point.X, point.Y);
        var left = LowerEnd(scales.X, point.X - point.Error);
        var right = scales.X.Fraction(point.X + point.Error);
        var (y, cap, gap) = (centre.Y, CapWidth / size.Height, DataPoint.Undefined);
        DataPoint[] Cap(double x) => [new(x, y - cap), new(x, y + cap), gap];
        var shows = centre.IsDefined() && (right - left) * size.Width > markerSize;
        return shows ? [new(left, y), new(right, y), gap, .. Cap(left), .. Cap(right)] : [];
    }

    private readonly record struct ErrorSpan(DataPoint Centre, double Low, double High);
}
