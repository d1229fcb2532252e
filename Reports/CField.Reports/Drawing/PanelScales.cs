using OxyPlot;

namespace CField.Reports;

/// <summary>The two scales of a panel.</summary>
internal sealed record PanelScales(Scale X, Scale Y)
{
    /// <summary>Scales that show a panel's picture, or else its data, errors and guides.</summary>
    public static PanelScales Fit(Panel panel)
    {
        if (panel.Picture is { } picture)
        {
            var (x, y) = Extent(picture);
            return new(
                new(panel.X.Min ?? x.Min, panel.X.Max ?? x.Max),
                new(panel.Y.Min ?? y.Min, panel.Y.Max ?? y.Max)
            );
        }

        var points = panel
            .Series.SelectMany(Readings)
            .Where(point => double.IsFinite(point.Y) && (!panel.Y.Logarithmic || point.Y > 0))
            .ToList();
        var sideways = panel
            .Series.Where(series => series is { XErrors: not null, Style: SeriesStyle.Points or SeriesStyle.Joined })
            .SelectMany(series => Readings(series with { X = series.Y, Y = series.X, Errors = series.XErrors }))
            .Where(point => double.IsFinite(point.X + point.Y));
        var xs = points.Select(point => point.X).Concat(WithErrors([.. sideways], panel.X.Logarithmic));
        var across = Scale.Fit(panel.X, xs.Concat(Positions(panel, vertical: true)));
        var visible = points.FindAll(point => across.Contains(point.X));
        return new(
            across,
            Scale.Fit(panel.Y, WithErrors(visible, panel.Y.Logarithmic).Concat(Positions(panel, vertical: false)))
        );
    }

    /// <summary>What a picture covers. Each value lies at the centre of its pixel.</summary>
    public static PanelScales Extent(Picture picture)
    {
        var grid = picture.Data;
        var (left, bottom) = (picture.Left - grid.Dx / 2, picture.Bottom - grid.Dy / 2);
        return new(new(left, left + grid.Box.Width), new(bottom, bottom + grid.Box.Height));
    }

    /// <summary>A series' points, with an unknown error as 0.</summary>
    public static IEnumerable<(double X, double Y, double Error)> Readings(Series series)
    {
        double ErrorAt(int i) =>
            series.Errors?.ElementAtOrDefault(i) is > 0 and < double.MaxValue and var error ? error : 0;
        return series.X.Zip(series.Y).Select((point, i) => (point.First, point.Second, ErrorAt(i)));
    }

    /// <summary>A point in fractions of the axes.</summary>
    public DataPoint Place(double x, double y) =>
        new DataPoint(Inside(X, x), Inside(Y, y)) is var point && point.IsDefined() ? point : DataPoint.Undefined;

    /// <summary>Keeps round-off from pushing a marker at the very end of an axis off the plot.</summary>
    private static double Inside(Scale scale, double value) =>
        scale.Contains(value) ? Math.Clamp(scale.Fraction(value), 1e-6, 1 - 1e-6) : scale.Fraction(value);

    private static IEnumerable<double> Positions(Panel panel, bool vertical) =>
        panel.Guides.Where(guide => guide.Vertical == vertical).Select(guide => guide.Position);

    /// <summary>
    /// The ends of the error bars. One wild error may run off the plot, rather than flatten the data.
    /// </summary>
    private static IEnumerable<double> WithErrors(List<(double X, double Y, double Error)> points, bool logarithmic)
    {
        if (points.Count == 0)
        {
            return [];
        }

        var errors = points.Select(point => point.Error).Where(error => error > 0).Order().ToList();
        var median = errors.ElementAtOrDefault((errors.Count - 1) / 2);
        var extent = points.Max(point => point.Y) - points.Min(point => point.Y);
        var longest = Math.Max(extent / 2, 3 * median);
        return points.SelectMany(point =>
            new[]
            {
                point.Y + Math.Min(point.Error, longest),
                point.Y - Math.Min(point.Error, logarithmic ? Math.Min(longest, point.Y / 2) : longest),
            }
        );
    }
}
