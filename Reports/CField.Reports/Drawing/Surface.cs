using OxyPlot;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace CField.Reports;

/// <summary>Lets OxyPlot draw on a canvas, in points, with the embedded font in place of the system's.</summary>
internal sealed class Surface : SkiaRenderContext, IRenderContext
{
    public Surface(SKCanvas canvas)
    {
        SkCanvas = canvas;
        RenderTarget = RenderTarget.VectorGraphic;
    }

    /// <summary>
    /// If set, it receives each picture as PNG, and the canvas gets one pixel in its place. Skia's own way of putting
    /// pictures into SVG is slower, and gives larger files.
    /// </summary>
    public Queue<byte[]>? Pictures { get; init; }

    /// <summary>Hides figure text from OxyPlot's own handling of scripts, so that it arrives here whole.</summary>
    public static string Pass(string text) => Markup.Escape(text);

    void IRenderContext.DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string? fontFamily,
        double fontSize,
        double fontWeight,
        double rotation,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize
    )
    {
        // Both alignments count −1, 0, 1, from the left and from the top.
        var middle = p.Y - (int)verticalAlignment * fontSize / 2;
        Receive(text, fontSize)
            .Draw(SkCanvas, (float)p.X, (float)middle, ((int)horizontalAlignment + 1) / 2f, fill.ToSKColor());
    }

    OxySize IRenderContext.MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Receive(text, fontSize).Width, fontSize);

    private static StyledText Receive(string? text, double fontSize) =>
        StyledText.Marked(Markup.Unescape(text ?? ""), (float)fontSize);
}
