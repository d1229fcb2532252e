using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SkiaSharp;

namespace CField.Reports;

/// <summary>Draws grids of values as pixels.</summary>
internal static class Raster
{
    /// <summary>About 160 an inch. Finer data would swell the files without showing more.</summary>
    private const float PixelsPerPoint = 2.2f;

    /// <summary>
    /// A figure is drawn in several formats, so the pixels of each picture are kept for as long as it lives.
    /// </summary>
    private static readonly ConditionalWeakTable<
        Grid<double>,
        ConcurrentDictionary<(int, int, Scale, bool), SKColor[]>
    > Painted = [];

    /// <summary>Draws a picture, with row 0 at the bottom.</summary>
    public static void Draw(Surface surface, Picture picture, ColourScale scale, SKRect target)
    {
        var grid = picture.Data;
        var (columns, rows) = ((int)(target.Width * PixelsPerPoint) + 1, (int)(target.Height * PixelsPerPoint) + 1);
        var fitsOnPage = Math.Max(target.Width, target.Height) < 4 * FigureView.FullWidth;
        var isSmoothed = picture.Cyclic && fitsOnPage && grid.Columns < columns && grid.Rows < rows;
        if (!isSmoothed)
        {
            (columns, rows) = (Math.Min(grid.Columns, columns), Math.Min(grid.Rows, rows));
        }

        var pixels = Painted
            .GetOrCreateValue(grid)
            .GetOrAdd((columns, rows, scale.Range, picture.Cyclic), _ =>
                isSmoothed ? SmoothAngles(grid, columns, rows, scale) : Averaged(picture, columns, rows, scale)
            );
        Draw(surface, pixels, columns, target);
    }

    /// <summary>Draws rows of pixels, the first at the top, without smoothing.</summary>
    public static void Draw(Surface surface, SKColor[] pixels, int columns, SKRect target)
    {
        if (pixels.Length == 0 || target.IsEmpty || surface.SkCanvas.QuickReject(target))
        {
            return;
        }

        var format = new SKImageInfo(columns, pixels.Length / columns, SKColorType.Bgra8888, SKAlphaType.Opaque);
        using var image = SKImage.FromPixelCopy(format, MemoryMarshal.AsBytes(pixels.AsSpan()));
        using var standIn = surface.Pictures is null ? null : image.Subset(SKRectI.Create(1, 1));
        surface.Pictures?.Enqueue(PngRenderer.Encode(image.PeekPixels()));
        surface.SkCanvas.DrawImage(standIn ?? image, target, new SKSamplingOptions(SKFilterMode.Nearest));
    }

    private static SKColor[] Averaged(Picture picture, int columns, int rows, ColourScale scale)
    {
        var grid = picture.Data;
        var isWhole = (columns, rows) == (grid.Columns, grid.Rows);
        var pixels = new SKColor[rows * columns];
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                var value = isWhole
                    ? grid[row, column]
                    : Mean(picture, Share(row, rows, grid.Rows), Share(column, columns, grid.Columns));
                pixels[(rows - 1 - row) * columns + column] = scale[value];
            }
        }

        return pixels;
    }

    /// <summary>
    /// Interpolates exp(iθ) linearly between the grid's points. That keeps the winding round every cell, so each vortex
    /// stays a point where all colours meet.
    /// </summary>
    private static SKColor[] SmoothAngles(Grid<double> angles, int columns, int rows, ColourScale scale)
    {
        var directions = angles.Map(angle => new Vector2((float)Math.Cos(angle), (float)Math.Sin(angle)));
        var across = Neighbours(columns, angles.Columns);
        var line = new Vector2[angles.Columns];
        var pixels = new SKColor[rows * columns];
        foreach (var (row, (below, above, up)) in Neighbours(rows, angles.Rows).Index())
        {
            for (var column = 0; column < line.Length; column++)
            {
                line[column] = Between(directions[below, column], directions[above, column], up);
            }

            for (var column = 0; column < columns; column++)
            {
                var (left, right, part) = across[column];
                var direction = Between(line[left], line[right], part);
                pixels[(rows - 1 - row) * columns + column] = scale[MathF.Atan2(direction.Y, direction.X)];
            }
        }

        return pixels;
    }

    /// <summary>Beside a blank point, the nearer of the two counts alone.</summary>
    private static Vector2 Between(Vector2 first, Vector2 second, float part) =>
        float.IsNaN(first.X + second.X) ? (part < 0.5f ? first : second) : first + part * (second - first);

    /// <summary>For each pixel, the grid points to either side, and how far it lies from the first.</summary>
    private static (int First, int Second, float Part)[] Neighbours(int pixels, int points) =>
        [
            .. Enumerable
                .Range(0, pixels)
                .Select(pixel => Math.Clamp((pixel + 0.5f) * points / pixels - 0.5f, 0, points - 1))
                .Select(at => ((int)at, Math.Min((int)at + 1, points - 1), at - (int)at)),
        ];

    private static (int First, int End) Share(long pixel, int pixels, int points) =>
        ((int)(pixel * points / pixels), (int)((pixel + 1) * points / pixels));

    /// <summary>
    /// The mean over a block, leaving out NaN. Angles are averaged as directions, so that π and −π do not give 0.
    /// </summary>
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
