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
        using var bitmap = view.ToBitmap(Math.Min(Width / view.Width, MostHeight / view.Height));

        using var pixels = bitmap.PeekPixels();
        return Encode(pixels);
    }

    // Figures have few colours, which repeat exactly; PNG's filters would turn them into many differences.
    public static byte[] Encode(SKPixmap pixels)
    {
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, 4));
        return data?.ToArray() ?? throw new InvalidOperationException("the figure could not be encoded as PNG");
    }
}
