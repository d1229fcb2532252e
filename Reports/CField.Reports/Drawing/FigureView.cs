using SkiaSharp;

namespace CField.Reports;

/// <summary>A figure laid out in points, to be drawn on a bitmap or a page.</summary>
internal sealed class FigureView
{
    public const float OneColumn = 330;
    public const float FullWidth = 482;
    private const float Margin = 3;

    private readonly List<RowView> rows;
    private readonly Legend key;

    /// <param name="figure">What to draw.</param>
    /// <param name="width">Its width; null for one that suits its columns.</param>
    /// <param name="frames">What the frames of a movie or a slider share, so that nothing jumps between them.</param>
    public FigureView(Figure figure, float? width = null, FrameStyle? frames = null)
    {
        var pictures = figure.Panels.Select(panel => panel.Picture).OfType<Picture>().ToList();
        var colours = frames?.Colours ?? ColourScale.For(pictures);
        int Columns(Panel panel) => Math.Clamp(panel.Columns ?? figure.Columns, 1, figure.Panels.Count);
        Width = width ?? (IsWide(figure) ? FullWidth : OneColumn);

        var lines = new List<List<(Panel Panel, string Letter, ColourScale? Colours)>>();
        foreach (var (index, panel) in figure.Panels.Index())
        {
            if (lines.Count == 0 || lines[^1].Count == Columns(panel) || Columns(lines[^1][0].Panel) != Columns(panel))
            {
                lines.Add([]);
            }

            var letter = figure.Panels.Count > 1 ? Markup.PanelLetter(index) : "";
            var scale = panel.Picture is { } picture ? colours[(picture.Quantity, picture.Cyclic)] : null;
            lines[^1].Add((panel, letter, scale));
        }

        rows = lines.ConvertAll(line => new RowView(line, Columns(line[0].Panel), Width));
        key = Legend.Across(PictureMarks.Key(pictures, frames?.HasVortices), 8, Width);
        Height = rows.Sum(row => row.Height) + key.Size.Height + 2 * Margin;
    }

    public float Width { get; }

    public float Height { get; }

    /// <summary>Whether the figure has panels side by side.</summary>
    public static bool IsWide(Figure figure) =>
        figure.Panels.Count > 1 && figure.Panels.Any(panel => (panel.Columns ?? figure.Columns) > 1);

    /// <summary>Draws it on a white bitmap.</summary>
    public SKBitmap ToBitmap(float scale)
    {
        var (columns, rows) = ((int)Math.Round(Width * scale), (int)Math.Ceiling(Height * scale));
        var bitmap = new SKBitmap(columns, rows, SKColorType.Bgra8888, SKAlphaType.Opaque);
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        Draw(canvas, SKPoint.Empty, scale);
        return bitmap;
    }

    /// <summary>Draws it, enlarged by <paramref name="scale"/>, with its top left corner at a point.</summary>
    public void Draw(SKCanvas canvas, SKPoint corner, float scale, Queue<byte[]>? pictures = null)
    {
        using var restore = new SKAutoCanvasRestore(canvas);
        using var surface = new Surface(canvas) { Pictures = pictures };
        canvas.Translate(corner);
        canvas.Scale(scale);
        var top = Margin;
        foreach (var row in rows)
        {
            row.Draw(surface, top);
            top += row.Height;
        }

        key.Draw(surface, (Width - key.Size.Width) / 2, top);
    }
}

/// <summary>The colour scales of a series of frames, and whether their key lists vortices.</summary>
internal sealed record FrameStyle(Dictionary<(Label Quantity, bool Cyclic), ColourScale> Colours, bool HasVortices);
