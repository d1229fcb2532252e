using OxyPlot;
using SkiaSharp;

namespace CField.Reports;

/// <summary>Records where a plot has ink, on a coarse grid, to find room for its legend.</summary>
internal sealed class FreeSpace(SKSize area)
{
    private const int Cells = 80;
    private const float Inset = 7;
    private const float Clearance = 3;

    private readonly bool[] inked = new bool[Cells * Cells];

    /// <summary>Marks points, in fractions of the axes, and the lines between them.</summary>
    public void Mark(IReadOnlyList<DataPoint> points)
    {
        for (var i = 0; i < points.Count; i++)
        {
            var (from, to) = (points[i], i + 1 < points.Count && points[i + 1].IsDefined() ? points[i + 1] : points[i]);
            var steps = from.IsDefined() ? (int)Math.Min((to - from).Length * Cells * 2, 4000) + 1 : -1;
            for (var step = 0; step <= steps; step++)
            {
                var at = from + (to - from) * ((double)step / steps);
                if (at is { X: >= 0 and < 1, Y: > 0 and <= 1 })
                {
                    inked[Math.Min((int)((1 - at.Y) * Cells), Cells - 1) * Cells + (int)(at.X * Cells)] = true;
                }
            }
        }
    }

    /// <summary>
    /// The top left corner of an empty place of this size, as near a corner of the plot as there is one.
    /// </summary>
    public SKPoint? Find(SKSize size)
    {
        var slack = area - size - new SKSize(2 * Inset, 2 * Inset);
        float[] positions = [0, 1, 0.1f, 0.9f, 0.2f, 0.8f, 0.35f, 0.65f, 0.5f];
        return slack.Width < 0 || slack.Height < 0
            ? null
            : positions
                .SelectMany(down => positions.Select(across => (across, down)))
                .OrderByDescending(place => MathF.Round(Math.Abs(place.across - 0.5f) + Math.Abs(place.down - 0.5f), 2))
                .Select(place =>
                    (SKPoint?)new SKPoint(Inset + (1 - place.across) * slack.Width, Inset + place.down * slack.Height)
                )
                .FirstOrDefault(corner =>
                    IsEmpty(SKRect.Inflate(SKRect.Create(corner!.Value, size), Clearance, Clearance))
                );
    }

    private bool IsEmpty(SKRect box)
    {
        var (left, right) = ((int)(box.Left / area.Width * Cells), (int)(box.Right / area.Width * Cells));
        var (top, bottom) = ((int)(box.Top / area.Height * Cells), (int)(box.Bottom / area.Height * Cells));
        return Enumerable
            .Range(top, bottom - top + 1)
            .All(row => !inked.AsSpan(row * Cells + left, right - left + 1).Contains(true));
    }
}
