using SkiaSharp;

namespace CField.Reports;

/// <summary>Writes the run's report, with what casts doubt on the results ahead of the results.</summary>
[Plugin(
    "pdf-report",
    "Writes report.pdf, with warnings, parameters, captioned figures and the summary table.",
    ResultsVersion = 1
)]
internal sealed class PdfReport : IReportWriter
{
    private const float TextSize = 9;
    private const int MostRemarks = 200;
    private const int MostPlaces = 20;
    private const int MostParameterLines = 12;

    public string FileName => "report.pdf";

    public byte[] Write(Report report)
    {
        var flow = new PageFlow();
        flow.Paragraph(StyledText.Plain(report.Title, 18, bold: true));
        flow.Skip(4);
        flow.Paragraph(StyledText.Plain(report.Description, 10));
        AddRemarks(flow, report, Severity.Failure, "Failures", new(176, 32, 16));
        AddRemarks(flow, report, Severity.Warning, "Warnings", new(166, 104, 0));
        AddParameters(flow, report.Parameters);
        foreach (var (index, figure) in report.Figures.Index())
        {
            AddFigure(flow, figure, index + 1);
        }

        new SummarySection(report.Summary, report.SweptColumns).AddTo(flow);
        AddRemarks(flow, report, Severity.Note, "Notes", PageFlow.Grey);
        return flow.ToPdf(report.Title);
    }

    private static void AddRemarks(PageFlow flow, Report report, Severity severity, string heading, SKColor colour)
    {
        const float Indent = 9;
        var remarks = report
            .Remarks.Where(remark => remark.Severity == severity)
            .GroupBy(remark => remark.Text)
            .SelectMany(alike => alike.Chunk(MostPlaces))
            .Select(alike => alike[0] with { Place = string.Join(", ", alike.Select(remark => remark.Place)) })
            .ToList();
        if (remarks.Count == 0)
        {
            return;
        }

        void AddTinted(float height, StyledText? line = null) => flow.Add(height, (canvas, place) =>
            {
                PageFlow.Fill(canvas, place, colour.WithAlpha(20));
                PageFlow.Fill(canvas, place with { Right = place.Left + 2.5f }, colour);
                line?.Draw(canvas, place.Left + Indent, place.MidY);
            });

        flow.Heading($"{heading} ({remarks.Count})", colour: severity == Severity.Note ? null : colour);
        AddTinted(4);
        foreach (var remark in remarks.Take(MostRemarks))
        {
            var text =
                StyledText.Plain(remark.Place.Length > 0 ? remark.Place + ": " : "", 8, bold: true)
                + StyledText.Plain(remark.Text, 8);
            text.Wrap(PageFlow.Width - 2 * Indent).ForEach(line => AddTinted(line.LineHeight, line));
            AddTinted(4);
        }

        if (remarks.Count > MostRemarks)
        {
            flow.Paragraph(StyledText.Plain($"{remarks.Count - MostRemarks} more are not shown.", TextSize), colour);
        }
    }

    private static void AddParameters(PageFlow flow, IReadOnlyList<KeyValuePair<string, string>> parameters)
    {
        if (parameters.Count == 0)
        {
            return;
        }

        flow.Heading("Parameters");
        var nameWidth = Math.Min(
            parameters.Max(parameter => StyledText.Plain(parameter.Key, TextSize).Width),
            PageFlow.Width / 3
        );
        var indent = nameWidth + 16;
        foreach (var (key, text) in parameters)
        {
            var name = StyledText.Plain(key, TextSize).Wrap(nameWidth);
            var value = StyledText.Plain(text, TextSize).Wrap(PageFlow.Width - indent);
            if (value.Count > MostParameterLines)
            {
                value =
                [
                    .. value.Take(MostParameterLines - 1),
                    StyledText.Plain("… (provenance.json has the rest)", TextSize),
                ];
            }

            foreach (var line in Enumerable.Range(0, Math.Max(name.Count, value.Count)))
            {
                flow.Add(1.45f * TextSize, (canvas, place) =>
                {
                    name.ElementAtOrDefault(line)?.Draw(canvas, place.Left, place.MidY, colour: PageFlow.Grey);
                    value.ElementAtOrDefault(line)?.Draw(canvas, place.Left + indent, place.MidY);
                });
            }
        }
    }

    private static void AddFigure(PageFlow flow, Figure figure, int number)
    {
        var view = new FigureView(figure);
        var caption =
            StyledText.Plain($"Figure {number}. ", 8.5f, bold: true) + StyledText.Marked(figure.Caption, 8.5f);
        var captionHeight = Math.Min(caption.Wrap(PageFlow.Width).Count * caption.LineHeight, PageFlow.Height / 3);
        var scale = Math.Min(1, (PageFlow.Height - captionHeight - 1) / view.Height);
        flow.Skip(18);
        flow.Keep(view.Height * scale + captionHeight);
        flow.Add(view.Height * scale, (canvas, place) =>
            view.Draw(canvas, new(place.MidX - view.Width * scale / 2, place.Top), scale)
        );
        flow.Paragraph(caption);
    }
}
