using SkiaSharp;

namespace CField.Reports;

/// <summary>Prints a table, in groups of columns that fit the page. Each group is led by the sweep point.</summary>
internal sealed class SheetView
{
    private const int MostRows = 120;
    private const float LineHeight = 11;

    /// <summary>A table this much too wide is narrowed rather than split.</summary>
    private const float MostSqueeze = 1.1f;

    private readonly int allRows;
    private readonly int rows;
    private readonly List<List<SheetColumn>> groups;

    public SheetView(Sheet sheet)
    {
        (allRows, rows) = (sheet.RowCount, Math.Min(sheet.RowCount, MostRows));
        var columns = sheet.Columns.ConvertAll(column => new SheetColumn(sheet, column, sheet.Rows.Take(rows)));
        groups = Groups(columns[..sheet.Leading], columns[sheet.Leading..]);
    }

    /// <summary>
    /// The height that must stay together at its start: all of a short table, and the first rows of a long one.
    /// </summary>
    public float Opening =>
        (Math.Min(rows, rows > 16 ? 6 : 16) + groups[0].Max(column => column.Heading.Count) + 2) * LineHeight;

    public void AddTo(PageFlow flow)
    {
        foreach (var group in groups)
        {
            flow.Skip(6);
            flow.Keep(Opening - LineHeight);
            for (var row = 0; row < rows; row++)
            {
                AddRow(flow, group, row);
            }
        }

        if (rows < allRows)
        {
            var text = $"These are the first {rows} of {allRows} rows; summary.csv has them all.";
            flow.Paragraph(StyledText.Plain(text, 8), PageFlow.Grey);
        }
    }

    private static List<List<SheetColumn>> Groups(List<SheetColumn> swept, List<SheetColumn> others)
    {
        var groups = new List<List<SheetColumn>>();
        foreach (var column in others)
        {
            if (
                groups.Count == 0
                || groups[^1].Sum(member => member.Width) + column.Width > MostSqueeze * PageFlow.Width
            )
            {
                groups.Add([.. swept]);
            }

            groups[^1].Add(column);
        }

        return groups.Count == 0 && swept.Count > 0 ? [swept] : groups;
    }

    /// <summary>Adds a strip of a table, squeezed if it overfills the page.</summary>
    private static void AddStrip(
        PageFlow flow,
        List<SheetColumn> group,
        float height,
        Action<SKCanvas, SKRect> behind,
        Action<SKCanvas, SheetColumn> cell
    ) => flow.Add(height, (canvas, place) =>
        {
            var width = group.Sum(column => column.Width);
            behind(canvas, place with { Right = place.Left + Math.Min(width, place.Width) });
            using var restore = new SKAutoCanvasRestore(canvas);
            canvas.Translate(place.Location);
            canvas.Scale(Math.Min(1, place.Width / width), 1);
            foreach (var column in group)
            {
                cell(canvas, column);
                canvas.Translate(column.Width, 0);
            }
        });

    private static void AddHeader(PageFlow flow, List<SheetColumn> group) =>
        AddStrip(
            flow,
            group,
            group.Max(column => column.Heading.Count) * LineHeight + 6,
            (canvas, place) =>
            {
                PageFlow.Fill(canvas, place with { Bottom = place.Top + 0.8f }, SKColors.Black);
                PageFlow.Fill(canvas, place with { Top = place.Bottom - 0.4f }, SKColors.Black);
            },
            (canvas, column) =>
            {
                foreach (var (index, line) in column.Heading.Index())
                {
                    line.Draw(canvas, column.Width / 2, 3 + (index + 0.5f) * LineHeight, 0.5f);
                }
            }
        );

    private static void AddRow(PageFlow flow, List<SheetColumn> group, int row)
    {
        var height = Math.Max(1, group.Max(column => column.Cell(row).Count)) * LineHeight;
        if (flow.Keep(height) || row == 0)
        {
            AddHeader(flow, group);
        }

        AddStrip(
            flow,
            group,
            height,
            (canvas, place) => PageFlow.Fill(canvas, place, row % 2 == 0 ? SKColors.White : new(242, 242, 242)),
            (canvas, column) =>
            {
                foreach (var (index, (line, left)) in column.Cell(row).Index())
                {
                    line.Draw(canvas, left, (index + 0.5f) * LineHeight);
                }
            }
        );
    }
}
