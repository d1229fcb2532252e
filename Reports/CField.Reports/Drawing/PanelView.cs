using OxyPlot.Axes;
using SkiaSharp;

namespace CField.Reports;

/// <summary>One panel at a known size: its heading, axes, data and legend.</summary>
internal sealed class PanelView
{
    private const int MostHeadingLines = 3;

    private readonly Panel panel;
    private readonly PanelScales scales;
    private readonly float em;
    private readonly Curves curves;
    private readonly List<StyledText> heading;
    private readonly Legend legend;
    private readonly SKPoint? legendInside;

    public PanelView(Panel panel, PanelScales scales, string letter, float width, float fontSize)
    {
        (this.panel, this.scales, em) = (panel, scales, fontSize);
        Size = SizeOf(panel, scales, width);
        var looks = new Looks(panel);
        curves = new(panel, looks, scales, Size);
        var separator = string.IsNullOrEmpty(panel.Title) || string.IsNullOrEmpty(panel.Picture?.Title) ? "" : ", ";
        var title =
            StyledText.Plain(letter, em, bold: true)
            + StyledText.Marked((letter.Length > 0 ? " " : "") + panel.Title + separator, em)
            + StyledText.Plain(panel.Picture?.Title ?? "", em);
        heading = [.. title.Wrap(width).Take(MostHeadingLines)];

        // The legend goes inside the axes if some form of it finds free space there, and else above them.
        var entries = looks.Entries();
        var space = curves.FreeSpace();
        var abridged = Legend.Abridged(entries);
        var mostColumns = panel.Picture is null && entries.Count <= 16 ? 3 : 0;
        var inside = Enumerable
            .Range(1, mostColumns)
            .SelectMany(
                columns => new[] { entries, abridged }.Distinct(),
                (columns, list) => new Legend(list, columns, 0.9f * em, width)
            )
            .FirstOrDefault(candidate => space.Find(candidate.Size) is not null);
        legend = inside ?? Legend.Across(abridged, (entries.Count > 16 ? 0.75f : 0.9f) * em, width);
        legendInside = inside is null ? null : space.Find(inside.Size);
    }

    /// <summary>The size of the area within the axes.</summary>
    public SKSize Size { get; }

    /// <summary>The room needed above the axes.</summary>
    public float Above =>
        heading.Sum(line => line.LineHeight) + (legendInside is null ? legend.Size.Height : 0) + 0.6f * em;

    /// <summary>The room needed below the axes.</summary>
    public float Below => Frame.LabelGap(IsPicture) + 3.1f * em;

    private bool IsPicture => panel.Picture is not null;

    /// <summary>The room that a panel of about this width needs to the left of its axes.</summary>
    public static float Left(Panel panel, PanelScales scales, float width, float fontSize) =>
        Frame.LabelGap(panel.Picture is not null)
        + Math.Max(YTicks(scales, SizeOf(panel, scales, width), fontSize).Widest(fontSize), 2 * fontSize)
        + 2.2f * fontSize;

    /// <summary>
    /// Draws it with its axes at <paramref name="corner"/>, and its heading at the <paramref name="top"/> of its row.
    /// </summary>
    public void Draw(Surface surface, SKPoint corner, float top, ColourScale? colours, bool labelsY)
    {
        var area = SKRect.Create(corner, Size);
        var (xTicks, yTicks) = (Ticks.For(scales.X, Size.Width / em, horizontal: true), YTicks(scales, Size, em));
        var frame = new Frame(em, IsPicture)
            .With(AxisPosition.Bottom, xTicks)
            .With(AxisPosition.Left, labelsY ? yTicks : yTicks.Unlabelled());
        curves.AddTo(frame);
        if (panel.Picture is { } picture && colours is not null)
        {
            DrawPicture(surface, picture, colours, area);
            PictureMarks.AddOverlays(frame, picture, scales);
            frame.Draw(surface, area);
            PictureMarks.DrawMarkers(surface, picture, scales, area);
        }
        else
        {
            frame
                .With(AxisPosition.Top, xTicks.Unlabelled())
                .With(AxisPosition.Right, yTicks.Unlabelled())
                .Draw(surface, area);
        }

        var gap = Frame.LabelGap(IsPicture);
        AxisTitle(panel.X, Size.Width).Draw(surface.SkCanvas, area.MidX, area.Bottom + gap + 2 * em, 0.5f);
        if (labelsY)
        {
            AxisTitle(panel.Y, Size.Height)
                .DrawUpright(surface.SkCanvas, area.Left - gap - yTicks.Widest(em) - 1.15f * em, area.MidY);
        }

        DrawHeadingAndLegend(surface, area, top);
    }

    /// <summary>
    /// A picture keeps its shape, and narrows if it would be very tall. Past 4:1 it would be a sliver, so it is
    /// stretched.
    /// </summary>
    private static SKSize SizeOf(Panel panel, PanelScales scales, float width)
    {
        var aspect = panel.Picture is null
            ? 0.74f
            : (float)((scales.Y.Max - scales.Y.Min) / (scales.X.Max - scales.X.Min));
        aspect = aspect > 4 ? 2 : Math.Max(aspect, 0.25f);
        var height = Math.Clamp(aspect * width, 1, 1.5f * width);
        return new(Math.Clamp(height / aspect, 1, width), height);
    }

    private static Ticks YTicks(PanelScales scales, SKSize size, float fontSize) =>
        Ticks.For(scales.Y, size.Height / fontSize, horizontal: false);

    private StyledText AxisTitle(Axis axis, float length) =>
        StyledText.Marked(Symbols.WithUnit(axis.Label), em).Shorten(length + 6 * em);

    private void DrawPicture(Surface surface, Picture picture, ColourScale colours, SKRect area)
    {
        var (x, y) = PanelScales.Extent(picture);
        float Across(double value) => area.Left + (float)scales.X.Fraction(value) * area.Width;
        float Up(double value) => area.Bottom - (float)scales.Y.Fraction(value) * area.Height;
        using var restore = new SKAutoCanvasRestore(surface.SkCanvas);
        surface.SkCanvas.ClipRect(area);
        Raster.Draw(surface, picture, colours, new(Across(x.Min), Up(y.Max), Across(x.Max), Up(y.Min)));
    }

    private void DrawHeadingAndLegend(Surface surface, SKRect area, float top)
    {
        var y = top + 0.3f * em;
        foreach (var line in heading)
        {
            line.Draw(surface.SkCanvas, area.Left, y + line.LineHeight / 2);
            y += line.LineHeight;
        }

        var place = area.Location + legendInside ?? new SKPoint(area.Left, y);
        legend.Draw(surface, place.X, place.Y);
    }
}
