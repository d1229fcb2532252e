using System.Runtime.InteropServices;
using SkiaSharp;

namespace CField.Reports;

/// <summary>Draws grids of values as pixels.</summary>
internal static class Raster
{
    /// <summary>About 160 an inch. Finer data would swell the files without showing more.</summary>
    private const float PixelsPerPoint = 2.2f;

    /// <summary>Draws a picture, with row 0 at the bottom.</summary>
    public static void Draw(SKCanvas canvas, Picture picture, ColourScale scale, SKRect target)
    {
        var grid = picture.Data;
        var columns = Math.Min(grid.Columns, (int)(target.Width * PixelsPerPoint) + 1);
        var rows = Math.Min(grid.Rows, (int)(target.Height * PixelsPerPoint) + 1);
        var pixels = new SKColor[rows * columns];
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                pixels[(rows - 1 - row) * columns + column] = scale[
                    Mean(picture, Share(row, rows, grid.Rows), Share(column, columns, grid.Columns))
                ];
            }
        }

        Draw(canvas, pixels, columns, target);
    }

    /// <summary>Draws rows of pixels, the first at the top, without smoothing.</summary>
    public static void Draw(SKCanvas canvas, SKColor[] pixels, int columns, SKRect target)
    {
        if (pixels.Length > 0)
        {
            var format = new SKImageInfo(columns, pixels.Length / columns, SKColorType.Bgra8888, SKAlphaType.Opaque);
            using var image = SKImage.FromPixelCopy(format, MemoryMarshal.AsBytes(pixels.AsSpan()));
            canvas.DrawImage(image, target, new SKSamplingOptions(SKFilterMode.Nearest));
        }
    }

    private static (int First, int End) Share(long pixel, int pixels, int points) =>
        ((int)(pixel * points / pixels), (int)((pixel + 1) * points / pixels));

    /// <summary>The mean over a block, leaving out NaN. Angles are averaged as directions, so that π and −π do not give 0.</summary>
    private static double Mean(Picture picture, (int First, int End) rows, (int First, int End) columns)
    {
        var sum = Complex.Zero;
        var count = 0;
        for (var row = rows.First; row < rows.End; row++)
        {
            for (var column = columns.First; column < columns.End; column++)
            {
                if (picture.Data[row, column] is var value && double.IsFinite(value))
                {
                    sum += picture.Cyclic ? Complex.FromPolarCoordinates(1, value) : value;
                    count++;
                }
            }
        }

        return count == 0 ? double.NaN
            : picture.Cyclic ? sum.Phase
            : sum.Real / count;
    }
}
