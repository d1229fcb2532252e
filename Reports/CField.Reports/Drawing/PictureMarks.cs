using OxyPlot;
using SkiaSharp;

namespace CField.Reports;

/// <summary>
/// Draws vortices and overlays in black and white, each edged with the other, so that they show on any colour.
/// </summary>
internal static class PictureMarks
{
    private static readonly Dictionary<int, (Look Look, string Text)> BySign = new()
    {
        [1] = (new(OxyColors.Black, 0) { Marker = MarkerType.Circle, Fill = OxyColors.White }, "vortex (+)"),
        [-1] = (
            new(OxyColors.White, 0)
            {
                Marker = MarkerType.Triangle,
                Fill = OxyColors.Black,
                MarkerSize = 2.9,
            },
            "antivortex (−)"
        ),
        [0] = (
            new(OxyColors.White, 0)
            {
                Marker = MarkerType.Diamond,
                Fill = OxyColor.Parse("#D55E00"),
                MarkerSize = 2.9,
            },
            ""
        ),
    };

    /// <summary>The key to the vortices and named overlays of some pictures.</summary>
    public static List<(Look? Look, string Text)> Key(IReadOnlyList<Picture> pictures, bool? listsVortices = null)
    {
        var hasVortices = listsVortices ?? pictures.Any(picture => picture.Markers.Any(marker => marker.Sign != 0));
        var named = pictures
            .SelectMany(picture => picture.Overlays)
            .Where(series => series.Name.Length > 0)
            .DistinctBy(series => series.Name);
        return
        [
            .. hasVortices ? [BySign[1], BySign[-1]] : Array.Empty<(Look, string)>(),
            .. named.Select(series => (Overlay(series), series.Name)),
        ];
    }

    public static void AddOverlays(Frame frame, Picture picture, PanelScales scales)
    {
        foreach (var series in picture.Overlays)
        {
            var points = series.X.Zip(series.Y, scales.Place).ToList();
            var look = Overlay(series);
            frame.Add(new Look(OxyColor.FromAColor(200, OxyColors.White), 2.2 * look.Thickness).Through(points));
            frame.Add(look.Through(points));
        }
    }

    /// <summary>Markers shrink as they crowd. One in the half pixel beyond the picture is put on its edge.</summary>
    public static void DrawMarkers(Surface surface, Picture picture, PanelScales scales, SKRect area)
    {
        var shrink = Math.Clamp(
            Math.Sqrt(area.Width * area.Height / Math.Max(picture.Markers.Count, 1)) / 14,
            0.35,
            Math.Clamp(area.Width / 150, 0.65, 1)
        );
        var (slackX, slackY) = (1.0 / picture.Data.Columns, 1.0 / picture.Data.Rows);

        using var restore = new SKAutoCanvasRestore(surface.SkCanvas);
        surface.SkCanvas.ClipRect(area);

        // Triangles go on top: a disc would hide its partner, and a tight pair would look like a free vortex.
        foreach (
            var sign in picture.Markers.GroupBy(marker => Math.Sign(marker.Sign)).OrderByDescending(sign => sign.Key)
        )
        {
            var places = sign.Select(marker => scales.Place(marker.X, marker.Y))
                .Where(point => Math.Abs(point.X - 0.5) <= 0.5 + slackX && Math.Abs(point.Y - 0.5) <= 0.5 + slackY)
                .Select(point => new ScreenPoint(
                    area.Left + Math.Clamp(point.X, 0, 1) * area.Width,
                    area.Bottom - Math.Clamp(point.Y, 0, 1) * area.Height
                ));
            var look = BySign[sign.Key].Look;
            (look with { MarkerSize = look.MarkerSize * shrink }).DrawMarkers(surface, [.. places]);
        }
    }

    private static Look Overlay(Series series) =>
        series.Style switch
        {
            SeriesStyle.Points => BySign[0].Look,
            SeriesStyle.Dashed => new(OxyColors.Black, 0.5, [6, 4]),
            SeriesStyle.Dotted => new(OxyColors.Black, 0.5, [1.5, 2.5]),
            _ => new(OxyColors.Black, 0.5),
        };
}
