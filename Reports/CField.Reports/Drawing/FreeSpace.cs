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
            var from = points[i];
            if (!from.IsDefined())
            {
                continue;
            }

            var to = i + 1 < points.Count && points[i + 1].IsDefined() ? points[i + 1] : from;
            var steps = (int)Math.Min((to - from).Length * Cells * 2, 4000) + 1;
            for (var step = 0; step <= steps; step++)
            {
                var at = from + (to - from) * ((double)step / steps);
                if (at is { X: >= 0 and < 1, Y: > 0 and <= 1 })
                {
                    var row = Math.Min((int)((1 - at.Y) * Cells), Cells - 1);
                    var column = (int)(at.X * Cells);
                    inked[row * Cells + column] = true;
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
        if (slack.Width < 0 || slack.Height < 0)
        {
            return null;
        }

        // Places are fractions of the slack, from the right and from the top.
        float[] positions = [0, 1, 0.1f, 0.9f, 0.2f, 0.8f, 0.35f, 0.65f, 0.5f];
        var places = positions.SelectMany(down => positions.Select(across => (Across: across, Down: down)));
        static float FromMiddle((float Across, float Down) place) =>
            MathF.Round(Math.Abs(place.Across - 0.5f) + Math.Abs(place.Down - 0.5f), 2);

        foreach (var (across, down) in places.OrderByDescending(FromMiddle))
        {
            var corner = new SKPoint(Inset + (1 - across) * slack.Width, Inset + down * slack.Height);
            if (IsEmpty(SKRect.Inflate(SKRect.Create(corner, size), Clearance, Clearance)))
            {
                return corner;
            }
        }

        return null;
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
