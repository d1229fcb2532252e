using OxyPlot;

namespace CField.Reports;

/// <summary>Decides how each series and guide of a panel looks, and what its legend lists.</summary>
internal sealed class Looks(Panel panel)
{
    private static readonly (MarkerType Shape, bool Filled)[] Markers =
    [
        (MarkerType.Circle, true),
        (MarkerType.Square, false),
        (MarkerType.Triangle, true),
        (MarkerType.Diamond, false),
        (MarkerType.Square, true),
        (MarkerType.Circle, false),
        (MarkerType.Diamond, true),
        (MarkerType.Triangle, false),
    ];

    private static readonly double[]?[] LinePatterns = [null, [6, 1.5, 1, 1.5], [1, 1.3], [8, 2]];
    private static readonly double[][] FitPatterns =
    [
        [3.5, 2.2],
        [1, 1.6],
        [5, 1.5, 1, 1.5, 1, 1.5],
    ];
    private static readonly double[][] GuidePatterns =
    [
        [8, 2.5, 1.3, 2.5],
        [1.3, 2.3],
        [10, 4],
        [6, 2, 1.3, 2, 1.3, 2],
        [3, 3],
    ];

    private readonly int[] colours = Number(panel.Series);

    public Look OfSeries(int index)
    {
        var series = panel.Series[index];
        return Shaped(series, Colour(colours[index]), series.Kind.Length > 0 ? null : colours[index]);
    }

    /// <summary>
    /// The series' colour and marker with no line, for a point that has no neighbour to be joined to.
    /// </summary>
    public Look OfLonePoints(int index) =>
        Shaped(panel.Series[index] with { Style = SeriesStyle.Points }, Colour(colours[index]), colours[index]);

    public Look OfGuide(Guide guide)
    {
        var pattern = panel.Guides.Select(other => other.Text).Distinct().ToList().IndexOf(guide.Text);
        return new(
            guide.Colour is { } colour ? Colour(colour) : Colours.Neutral,
            0.7,
            GuidePatterns[pattern % GuidePatterns.Length]
        );
    }

    /// <summary>Each name in its colour, then each kind and each guide in grey.</summary>
    public List<(Look? Look, string Text)> Entries()
    {
        var names = panel
            .Series.Index()
            .Where(entry => entry.Item.Name.Length > 0)
            .DistinctBy(entry => (entry.Item.Name, colours[entry.Index]))
            .Select(entry =>
                (
                    entry.Item.Kind.Length > 0 ? new Look(Colour(colours[entry.Index]), 3) : OfSeries(entry.Index),
                    entry.Item.Name
                )
            );
        var kinds = panel
            .Series.Where(series => series.Kind.Length > 0)
            .DistinctBy(series => series.Kind)
            .Select(series => (Shaped(series, Colours.Neutral, null), series.Kind));
        var guides = panel
            .Guides.Where(guide => guide.Text.Length > 0)
            .DistinctBy(guide => guide.Text)
            .Select(guide => (OfGuide(guide with { Colour = null }), guide.Text));
        return [.. names, .. kinds, .. guides];
    }

    private static bool HasMarkers(Series series) => series.Style is SeriesStyle.Joined or SeriesStyle.Points;

    private static int[] Number(IReadOnlyList<Series> all)
    {
        var taken = all.Select(series => series.Colour).ToHashSet();
        var free = new Queue<int>(Enumerable.Range(0, all.Count).Where(colour => !taken.Contains(colour)));
        return [.. all.Select(series => Math.Max(0, series.Colour ?? free.Dequeue()))];
    }

    private OxyColor Colour(int place) =>
        Colours.OfSeries(Math.Max(place, 0), Math.Max(place, colours.DefaultIfEmpty().Max()) + 1);

    private Look Shaped(Series series, OxyColor colour, int? marker)
    {
        var alike = panel.Series.Where(other =>
            other.Kind.Length > 0 && (HasMarkers(series) ? HasMarkers(other) : other.Style == series.Style)
        );
        var variant = Math.Max(0, alike.Select(other => other.Kind).Distinct().ToList().IndexOf(series.Kind));
        var (shape, filled) = Markers[(marker ?? variant) % Markers.Length];
        return series.Style switch
        {
            SeriesStyle.Line => new(colour, 1.1, LinePatterns[variant % LinePatterns.Length]),
            SeriesStyle.Dashed => new(
                OxyColor.Interpolate(colour, OxyColors.Black, 0.4),
                1.1,
                FitPatterns[variant % FitPatterns.Length]
            ),
            SeriesStyle.Dotted => new(colour, 1.1, [1, 1.6]),
            _ => new(colour, series.Style == SeriesStyle.Joined ? 0.6 : 0)
            {
                Marker = shape,
                Fill = filled ? colour : OxyColors.Transparent,
                MarkerSize = series.X.Length > 25 ? 1.7 : 2.3,
            },
        };
    }
}
