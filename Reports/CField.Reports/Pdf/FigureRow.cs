using SkiaSharp;

namespace CField.Reports;

/// <summary>One figure with its caption, or two small ones side by side.</summary>
internal sealed class FigureRow
{
    private const float Gutter = 14;
    private const float Gap = 12;
    private const float CaptionSize = 8;

    /// <summary>How far a figure may shrink to stay on the present page.</summary>
    private const float Squeeze = 0.85f;

    private readonly List<(FigureView View, List<StyledText> Caption)> cells;
    private readonly float cellWidth;

    private FigureRow(List<(int Index, Figure Figure)> figures)
    {
        cellWidth = (PageFlow.Width + Gutter) / figures.Count - Gutter;
        cells = figures.ConvertAll(entry =>
        {
            var caption =
                StyledText.Plain($"Figure {entry.Index + 1}. ", CaptionSize, bold: true)
                + StyledText.Marked(entry.Figure.Caption, CaptionSize)
                + StyledText.Plain(entry.Figure.Movie is null ? "" : " The movie plays in report.html.", CaptionSize);
            var width =
                figures.Count > 1 ? cellWidth
                : IsSmall(entry.Figure) ? 290
                : (float?)null;
            return (new FigureView(entry.Figure, width), caption.Wrap(cellWidth).Take(24).ToList());
        });
    }

    public static List<FigureRow> Of(IReadOnlyList<Figure> figures)
    {
        var rows = new List<FigureRow>();
        for (var i = 0; i < figures.Count; i++)
        {
            var isPair = i + 1 < figures.Count && IsSmall(figures[i]) && IsSmall(figures[i + 1]);
            rows.Add(new(isPair ? [(i, figures[i]), (i + 1, figures[i + 1])] : [(i, figures[i])]));
            i += isPair ? 1 : 0;
        }

        return rows;
    }

    public void AddTo(PageFlow flow, float scale)
    {
        var lineHeight = 1.4f * CaptionSize;
        var captions = cells.Max(cell => cell.Caption.Count) * lineHeight;
        var height = cells.Max(cell => cell.View.Height);
        flow.Skip(Gap);

        // A pair is small already.
        var least = cells.Count > 1 ? 0.95f : Math.Max(0.72f, Squeeze * scale);
        scale = Math.Min(cells.Count > 1 ? 1 : scale, (PageFlow.Height - captions - 1) / height);
        var fitting = (flow.Room - captions - 0.1f) / height;
        scale = fitting < scale && fitting >= least ? fitting : scale;
        flow.Add(height * scale + captions, Draw);

        void Draw(SKCanvas canvas, SKRect place)
        {
            foreach (var (index, (view, caption)) in cells.Index())
            {
                var left = place.Left + index * (cellWidth + Gutter);
                var bottom = place.Top + height * scale;
                view.Draw(
                    canvas,
                    new(left + (cellWidth - view.Width * scale) / 2, bottom - view.Height * scale),
                    scale
                );
                foreach (var (row, line) in caption.Index())
                {
                    line.Draw(canvas, left, bottom + (row + 0.5f) * lineHeight);
                }
            }
        }
    }

    private static bool IsSmall(Figure figure) => figure.Panels.Count == 1;
}
