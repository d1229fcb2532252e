using SkiaSharp;

namespace CField.Reports;

/// <summary>Draws a figure on a white bitmap.</summary>
[Plugin("png", "Draws a figure as a PNG file, 1600 pixels wide.", ResultsVersion = 1)]
internal sealed class PngRenderer : IFigureRenderer
{
    private const int Width = 1600;
    private const int MostHeight = 12000;

    public byte[] Render(Figure figure)
    {
        var view = new FigureView(figure);
        var scale = Math.Min(Width / view.Width, MostHeight / view.Height);
        using var bitmap = new SKBitmap(
            (int)Math.Round(view.Width * scale),
            (int)Math.Ceiling(view.Height * scale),
            SKColorType.Rgba8888,
            SKAlphaType.Opaque
        );
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        view.Draw(canvas, SKPoint.Empty, scale);

        // Figures have few colours, which repeat exactly; PNG's filters would turn them into many differences.
        using var pixels = bitmap.PeekPixels();
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, 7));
        return data?.ToArray() ?? throw new InvalidOperationException("the figure could not be encoded as PNG");
    }
}
