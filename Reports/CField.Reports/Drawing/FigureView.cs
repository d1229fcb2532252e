using SkiaSharp;

namespace CField.Reports;

/// <summary>A figure laid out in points, to be drawn on a bitmap or a page.</summary>
internal sealed class FigureView
{
    private const float OneColumn = 330;
    private const float FullWidth = 482;
    private const float Margin = 3;

    private readonly List<RowView> rows;
    private readonly Legend key;

    public FigureView(Figure figure)
    {
        var pictures = figure.Panels.Select(panel => panel.Picture).OfType<Picture>().ToList();
        var colours = pictures
            .GroupBy(picture => (picture.Quantity, picture.Cyclic))
            .ToDictionary(same => same.Key, same => new ColourScale([.. same]));
        int Columns(Panel panel) => Math.Clamp(panel.Columns ?? figure.Columns, 1, figure.Panels.Count);
        Width = figure.Panels.Any(panel => Columns(panel) > 1) ? FullWidth : OneColumn;

        var lines = new List<List<(Panel Panel, string Letter, ColourScale? Colours)>>();
        foreach (var (index, panel) in figure.Panels.Index())
        {
            if (lines.Count == 0 || lines[^1].Count == Columns(panel) || Columns(lines[^1][0].Panel) != Columns(panel))
            {
                lines.Add([]);
            }

            var letter = figure.Panels.Count > 1 ? Markup.PanelLetter(index) : "";
            lines[^1]
                .Add(
                    (panel, letter, panel.Picture is { } picture ? colours[(picture.Quantity, picture.Cyclic)] : null)
                );
        }

        rows = lines.ConvertAll(line => new RowView(line, Columns(line[0].Panel), Width));
        key = Legend.Across(PictureMarks.Key(pictures), 8, Width);
        Height = rows.Sum(row => row.Height) + key.Size.Height + 2 * Margin;
    }

    public float Width { get; }

    public float Height { get; }

    /// <summary>Draws it, enlarged by <paramref name="scale"/>, with its top left corner at a point.</summary>
    public void Draw(SKCanvas canvas, SKPoint corner, float scale)
    {
        using var restore = new SKAutoCanvasRestore(canvas);
        using var surface = new Surface(canvas);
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
