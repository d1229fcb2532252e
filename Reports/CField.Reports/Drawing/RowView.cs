using SkiaSharp;

namespace CField.Reports;

/// <summary>
/// One row of panels, with their axes aligned. Pictures of one quantity share a colour bar, and their y labels if those
/// are equal.
/// </summary>
internal sealed class RowView
{
    private const float WidestCell = 330;
    private const float Gutter = 10;

    private readonly List<(PanelView View, float Left, ColourScale? Colours, bool LabelsY, bool HasBar)> cells = [];
    private readonly float em;

    public RowView(IReadOnlyList<(Panel Panel, string Letter, ColourScale? Colours)> panels, int columns, float width)
    {
        em = columns switch
        {
            1 => width < FigureView.OneColumn ? 8 : 9,
            2 => 8.5f,
            <= 4 => 7.5f,
            _ => 6.5f,
        };
        var scales = panels.Select(entry => PanelScales.Fit(entry.Panel)).ToList();
        var used = Math.Min(width, columns * WidestCell);
        var sheet = panels.All(entry => entry.Colours == panels[0].Colours) ? panels[0].Colours : null;
        if (sheet is not null && scales.TrueForAll(scale => Near(scale.X, scales[0].X) && Near(scale.Y, scales[0].Y)))
        {
            scales = scales.ConvertAll(_ => scales[0]);
        }

        var sharesY =
            sheet is not null
            && scales.Distinct().Count() == 1
            && panels.All(entry => entry.Panel.Y == panels[0].Panel.Y);
        var left = panels
            .Zip(scales, (entry, scale) => PanelView.Left(entry.Panel, scale, 0.8f * used / columns, em))
            .Max();

        // The pitch is the distance from one panel's axes to the next one's.
        var pitch = (used - (sheet?.Room(em) - Gutter ?? 0) - (sharesY ? left : 0)) / columns;
        foreach (var (index, (panel, letter, colours)) in panels.Index())
        {
            var hasBar = colours is not null && (sheet is null || index == panels.Count - 1);
            var right = hasBar && sheet is null ? colours!.Room(em) : Gutter;
            var view = new PanelView(
                panel,
                scales[index],
                letter,
                Math.Max(pitch - right - (sharesY ? 0 : left), Gutter),
                em
            );
            cells.Add((view, (width - used) / 2 + left + index * pitch, colours, !sharesY || index == 0, hasBar));
        }
    }

    public float Height => Above + cells.Max(cell => cell.View.Size.Height + cell.View.Below);

    private float Above => cells.Max(cell => cell.View.Above);

    public void Draw(Surface surface, float top)
    {
        foreach (var (view, left, colours, labelsY, hasBar) in cells)
        {
            var corner = new SKPoint(left, top + Above);
            view.Draw(surface, corner, top, colours, labelsY);
            if (hasBar)
            {
                colours!.DrawBar(surface, SKRect.Create(corner, view.Size), em);
            }
        }
    }

    // Pictures that differ by a pixel or two are cropped alike, and then need only one labelled axis.
    private static bool Near(Scale one, Scale other) =>
        Math.Abs(one.Min - other.Min) + Math.Abs(one.Max - other.Max) <= 0.03 * (other.Max - other.Min);
}
