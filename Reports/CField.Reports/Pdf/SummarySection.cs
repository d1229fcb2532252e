using SkiaSharp;

namespace CField.Reports;

/// <summary>Prints the summary: first what all rows share, then the other columns in groups that fit the page.</summary>
internal sealed class SummarySection(Table summary, int sweptColumns)
{
    private const int MostRows = 120;
    private const float LineHeight = 11;

    private readonly int rows = Math.Min(summary.RowCount, MostRows);

    public void AddTo(PageFlow flow)
    {
        if (rows == 0)
        {
            return;
        }

        var constant = summary.Columns.Where(IsConstant).ToList();
        var leading = Leading([.. summary.Columns.Take(sweptColumns).Except(constant)]);
        var groups = Groups(Printed(leading), Printed(summary.Columns.Except(leading).Except(constant)));
        flow.Heading("Summary", 90);
        flow.Paragraph(StyledText.Plain(Introduction(), 8), PageFlow.Grey);
        AddConstants(flow, constant);
        groups.ForEach(group => AddTable(flow, group));
    }

    /// <summary>Compares what would be printed, in all rows, and not only in those that are.</summary>
    private static bool IsConstant(Column column)
    {
        var texts = column.Text ?? column.Cells.Select(Numbers.Of);
        var first = texts.First();
        return texts.All(text => text == first);
    }

    private static List<List<SummaryColumn>> Groups(List<SummaryColumn> swept, List<SummaryColumn> others)
    {
        var groups = new List<List<SummaryColumn>>();
        foreach (var column in others)
        {
            if (groups.Count == 0 || groups[^1].Sum(member => member.Width) + column.Width > PageFlow.Width)
            {
                groups.Add([.. swept]);
            }

            groups[^1].Add(column);
        }

        return groups.Count == 0 && swept.Count > 0 ? [swept] : groups;
    }

    /// <summary>Adds a strip of a table, squeezed if the sweep's columns alone overfill the page.</summary>
    private static void AddStrip(
        PageFlow flow,
        List<SummaryColumn> group,
        float height,
        Action<SKCanvas, SKRect> behind,
        Action<SKCanvas, SummaryColumn> cell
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

    private static void AddHeader(PageFlow flow, List<SummaryColumn> group) =>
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

    private static void AddRow(PageFlow flow, List<SummaryColumn> group, int row)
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

    /// <summary>The first swept columns, as many as tell the rows apart. Only these are repeated in every group.</summary>
    private List<Column> Leading(List<Column> swept)
    {
        string Key(int row, int count) =>
            string.Join('\n', swept.Take(count).Select(column => column.Text?[row] ?? Numbers.Of(column.Cells[row])));
        var enough = Enumerable
            .Range(1, swept.Count)
            .FirstOrDefault(
                count => Enumerable.Range(0, rows).DistinctBy(row => Key(row, count)).Count() == rows,
                swept.Count
            );
        return swept[..(rows < summary.RowCount ? swept.Count : enough)];
    }

    private string Introduction() =>
        Markup.Sentences(
            "Errors are one standard error, and a dash stands for no value",
            rows < summary.RowCount
                ? $"These are the first {rows} of {summary.RowCount} rows; summary.csv has them all"
                : "summary.csv has every digit"
        );

    private List<SummaryColumn> Printed(IEnumerable<Column> columns) =>
        [.. columns.Select(column => new SummaryColumn(column, Symbol(column), rows))];

    /// <summary>Columns that would have the same symbol go by their names.</summary>
    private string Symbol(Column column) =>
        summary.Columns.Count(other => Symbols.WithUnit(other.Label) == Symbols.WithUnit(column.Label)) > 1
            ? Markup.Escape(column.Label.Name)
            : Symbols.Of(column.Label);

    private void AddConstants(PageFlow flow, List<Column> constant)
    {
        const int Across = 3;
        const float Size = 8;
        flow.Skip(6);
        if (constant.Count > 0 && summary.RowCount > 1)
        {
            flow.Paragraph(StyledText.Plain("The same in every row", Size, bold: true));
        }

        var entries = constant.Select(column =>
            StyledText.Marked(Symbol(column), Size)
            + column switch
            {
                { Text: [var text, ..] } => StyledText.Plain(" = " + text, Size),
                { Cells: [{ HasValue: true } cell, ..] } => StyledText.Marked(
                    $" = {Numbers.Of(cell)} {Symbols.Unit(column.Label.Unit)}",
                    Size
                ),
                _ => StyledText.Plain(": no value", Size),
            }
        );
        foreach (var row in entries.Select(entry => entry.Wrap(PageFlow.Width / Across - Size)).Chunk(Across))
        {
            foreach (var line in Enumerable.Range(0, row.Max(entry => entry.Count)))
            {
                flow.Add(1.6f * Size, (canvas, place) =>
                {
                    foreach (var (index, entry) in row.Index())
                    {
                        entry
                            .ElementAtOrDefault(line)
                            ?.Draw(canvas, place.Left + index * place.Width / Across, place.MidY);
                    }
                });
            }
        }
    }

    private void AddTable(PageFlow flow, List<SummaryColumn> group)
    {
        flow.Skip(12);

        // A table that fits on one page is not split.
        var height = (rows + group.Max(column => column.Heading.Count) + 1) * LineHeight;
        flow.Keep(height <= PageFlow.Height ? height : PageFlow.Height / 4);
        for (var row = 0; row < rows; row++)
        {
            AddRow(flow, group, row);
        }
    }
}
