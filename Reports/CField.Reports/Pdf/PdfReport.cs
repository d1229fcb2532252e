using SkiaSharp;

namespace CField.Reports;

/// <summary>Writes the run's report: the answer first, then the figures, the table, warnings and methods.</summary>
[Plugin(
    "pdf-report",
    "Writes report.pdf, with the key numbers, captioned figures, a table of results, warnings and methods.",
    ResultsVersion = 1
)]
internal sealed class PdfReport(ReportOptions options) : IReportWriter
{
    private const float Small = 7.5f;
    private const int MostRemarks = 60;
    private const float NearlyEmpty = 0.25f;

    /// <summary>The sizes at which the figures are tried, to end on a page that is not nearly empty.</summary>
    private static readonly float[] Scales = [1, 0.95f, 0.9f, 0.85f, 0.8f];

    private static readonly SKColor Red = new(176, 32, 16);
    private static readonly SKColor Amber = new(166, 104, 0);

    public string FileName => "report.pdf";

    public byte[] Write(Report report)
    {
        var words = new ReportText(report);
        var results = new Results(report, options);
        var keyTables = results.KeyTables.Select(sheet => new SheetView(sheet)).ToList();
        var table = results.Table is { } sheet ? new SheetView(sheet) : null;
        var figures = FigureRow.Of(report.Figures);
        PageFlow Layout(float scale, int shortPage = -1)
        {
            var flow = new PageFlow(shortPage);
            AddOpening(flow, report, words);
            AddKeyNumbers(flow, words, results, keyTables);
            figures.ForEach(row => row.AddTo(flow, scale));
            AddTable(flow, results, table);
            AddRemarks(flow, "Warnings", words.Warnings);
            AddMethods(flow, words);
            AddNotes(flow, words.Notes);
            return flow;
        }

        var layouts = Scales
            .Take(figures.Count > 0 ? Scales.Length : 1)
            .Select(scale => (Scale: scale, Flow: Layout(scale)));
        var (scale, best) = layouts.MinBy(layout => Badness(layout.Flow.Filled, layout.Scale));
        if (best.Filled is [.., _, < NearlyEmpty])
        {
            PageFlow[] choices = [best, Layout(scale, shortPage: best.Filled.Count - 2)];
            best = choices.MinBy(flow => Badness(flow.Filled, scale))!;
        }

        return best.ToPdf(report.Title);
    }

    /// <summary>Fewer pages are better, and so are full pages and large figures.</summary>
    private static double Badness(IReadOnlyList<float> filled, float scale) =>
        filled.Count
        + 2 * filled.SkipLast(1).Count(part => part < 0.5f)
        + (filled[^1] < NearlyEmpty ? 1 : 0)
        + 4.5 * (1 - scale);

    private static void AddOpening(PageFlow flow, Report report, ReportText words)
    {
        flow.Paragraph(StyledText.Plain(report.Title, 17, bold: true));
        flow.Skip(3);
        flow.Paragraph(StyledText.Plain(report.Description, 9));
        flow.Skip(6);
        words.Grave.Take(MostRemarks).ToList().ForEach(remark => AddBanner(flow, remark));
        AddCount(flow, words.Grave.Count);
        flow.Grid(words.Parameters.Select(entry => Setting(entry, 8.5f)), across: 4, lineHeight: 13);
    }

    private static StyledText Setting((string Name, string Value) entry, float size) =>
        StyledText.Plain(entry.Name, size, bold: true) + StyledText.Plain("  " + entry.Value, size);

    private static void AddKeyNumbers(PageFlow flow, ReportText words, Results results, List<SheetView> tables)
    {
        if (results.KeyNumbers.Count + tables.Count + results.Missing.Count > 0)
        {
            flow.Heading("Key numbers", results.KeyNumbers.Count == 0 && tables.Count > 0 ? tables[0].Opening : 20);
        }

        flow.Grid(results.KeyNumbers.Select(number => StyledText.Marked(number, 10)), across: 3, lineHeight: 17);
        tables.ForEach(table => table.AddTo(flow));
        flow.Skip(4);
        flow.Paragraph(StyledText.Plain(results.ShowsSystematic ? Results.TwoErrors : "", Small), PageFlow.Grey);
        results.Missing.ForEach(text => flow.Paragraph(StyledText.Plain(text, 8), Amber));
        flow.Paragraph(StyledText.Plain(words.WarningCount ?? "", 8), Amber);
    }

    private static void AddTable(PageFlow flow, Results results, SheetView? table)
    {
        if (table is null && results.Constants.Count == 0)
        {
            return;
        }

        flow.Heading("Results", 15 + (results.Constants.Count > 0 ? 15 : table!.Opening));
        flow.Paragraph(StyledText.Plain("summary.csv has every column and every digit.", Small), PageFlow.Grey);
        flow.Grid(results.Constants.Select(number => StyledText.Marked(number, 8.5f)), across: 3, lineHeight: 14);
        table?.AddTo(flow);
    }

    private static void AddRemarks(PageFlow flow, string heading, List<Remark> remarks)
    {
        if (remarks.Count > 0)
        {
            flow.Heading(heading, following: 60, Amber);
            remarks.Take(MostRemarks).ToList().ForEach(remark => AddBanner(flow, remark));
            AddCount(flow, remarks.Count);
        }
    }

    /// <summary>A failure or warning, on a tinted ground.</summary>
    private static void AddBanner(PageFlow flow, Remark remark)
    {
        const float Indent = 8;
        var colour = remark.Severity == Severity.Failure ? Red : Amber;
        var place = remark.Place + (remark.Severity == Severity.Failure ? " failed: " : ": ");
        var text = StyledText.Plain(place, 8, bold: true) + StyledText.Plain(remark.Text, 8);
        var lines = text.Wrap(PageFlow.Width - 2 * Indent).Take(30).ToList();
        void Draw(SKCanvas canvas, SKRect box)
        {
            PageFlow.Fill(canvas, box, colour.WithAlpha(20));
            PageFlow.Fill(canvas, box with { Right = box.Left + 2.5f }, colour);
            foreach (var (index, line) in lines.Index())
            {
                line.Draw(canvas, box.Left + Indent, box.Top + 2.5f + (index + 0.5f) * text.LineHeight);
            }
        }

        flow.Add(lines.Count * text.LineHeight + 5, Draw);
        flow.Skip(3);
    }

    private static void AddMethods(PageFlow flow, ReportText words)
    {
        if (words.Methods.Length + words.Settings.Count == 0)
        {
            return;
        }

        flow.Heading("Methods", following: 50);
        flow.Paragraph(StyledText.Marked(words.Methods, 8));
        flow.Skip(4);
        flow.Grid(words.Settings.Select(entry => Setting(entry, 7)), across: 3, lineHeight: 10.5f);
        flow.Skip(words.Settings.Count > 0 ? 4 : 0);
        foreach (var (index, reference) in words.References.Index())
        {
            flow.Paragraph(StyledText.Plain($"[{index + 1}] {reference}", Small));
        }
    }

    private static void AddNotes(PageFlow flow, List<Remark> notes)
    {
        if (notes.Count > 0)
        {
            flow.Heading("Notes", following: 45);
        }

        foreach (var note in notes.Take(MostRemarks))
        {
            flow.Paragraph(StyledText.Plain(note.Place + ": ", Small, bold: true) + StyledText.Plain(note.Text, Small));
            flow.Skip(1.5f);
        }

        AddCount(flow, notes.Count);
    }

    private static void AddCount(PageFlow flow, int remarks)
    {
        if (remarks > MostRemarks)
        {
            flow.Paragraph(
                StyledText.Plain($"{remarks - MostRemarks} more are in tables/remarks.csv.", 8),
                PageFlow.Grey
            );
        }
    }
}
