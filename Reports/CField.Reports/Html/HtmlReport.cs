using System.Text;

namespace CField.Reports;

/// <summary>Writes the report as one web page that needs no other file and no network.</summary>
[Plugin(
    "html-report",
    "Writes report.html, with figures, movies, a slider through the sweep and sortable tables. Every report has one.",
    ResultsVersion = 1
)]
internal sealed class HtmlReport(ReportOptions options) : IReportWriter
{
    private const int MostRows = 2000;

    public string FileName => "report.html";

    public byte[] Write(Report report)
    {
        var words = new ReportText(report);
        var results = new Results(report, options);
        var files = new Attachments();
        var figures = new HtmlFigures(report, files);
        string[] body =
        [
            $"<h1>{Html.Text(report.Title)}</h1><p class=\"lead\">{Html.Text(report.Description)}</p>",
            Remarks(words.Grave),
            Settings(words.Parameters),
            Section("Key numbers", KeyNumbers(results)),
            words.WarningCount is { } count ? $"<p><a class=\"doubt\" href=\"#warnings\">{count}</a></p>" : "",
            .. figures.Figures(),
            Section("Through the sweep", string.Concat(figures.Sliders())),
            Section("Results", Tables(results)),
            Section("Warnings", Remarks(words.Warnings)),
            Section("Methods", Methods(words)),
            Section("Notes", Remarks(words.Notes)),
        ];
        var font = files.Add("font/ttf", Resource("DejaVuSans.ttf"));
        return files.Fill(Page(report.Title, string.Join('\n', body), font));
    }

    /// <summary>The page's policy lets the browser run only the page's own script, and fetch nothing.</summary>
    private static string Page(string title, string body, string font)
    {
        var script = Encoding.UTF8.GetString(Resource("report.js")).ReplaceLineEndings("\n");
        var hash = Convert.ToBase64String(Sha256.Of(Encoding.UTF8.GetBytes(script)));
        var policy =
            $"default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; script-src 'sha256-{hash}'";
        return $$"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{{policy}}">
            <title>{{Html.Text(title)}}</title>
            <link rel="icon" href="data:,">
            <style>
            {{Encoding.UTF8.GetString(Resource("report.css"))}}
            @font-face { font-family: "Figure"; src: url({{font}}); }
            </style>
            </head>
            <body>
            <main>
            {{body}}
            </main>
            <script>{{script}}</script>
            </body>
            </html>

            """;
    }

    private static byte[] Resource(string name)
    {
        using var stream = typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static string Section(string heading, string content) =>
        content.Length == 0
            ? ""
            : $"<section id=\"{heading.ToLowerInvariant().Replace(' ', '-')}\"><h2>{heading}</h2>{content}</section>";

    private static string List(string kind, IEnumerable<string> items) =>
        string.Concat(items) is { Length: > 0 } all ? $"<ul class=\"{kind}\">{all}</ul>" : "";

    private static string Settings(List<(string Name, string Value)> entries) =>
        List("settings", entries.Select(entry => $"<li><b>{Html.Text(entry.Name)}</b> {Html.Text(entry.Value)}</li>"));

    private static string Remarks(List<Remark> remarks) =>
        List(
            "remarks",
            remarks.Select(remark =>
                $"<li class=\"{remark.Severity.ToString().ToLowerInvariant()}\"><b>{Html.Text(remark.Place)}"
                + $"{(remark.Severity == Severity.Failure ? " failed" : "")}:</b> {Html.Text(remark.Text)}</li>"
            )
        );

    private static string KeyNumbers(Results results) =>
        List("key", results.KeyNumbers.Select(number => $"<li>{Html.Marked(number)}</li>"))
        + string.Concat(results.KeyTables.Select(Table))
        + (results.ShowsSystematic ? $"<p class=\"settings\">{Results.TwoErrors}</p>" : "")
        + string.Concat(results.Missing.Select(text => $"<p class=\"doubt\">{Html.Text(text)}</p>"));

    private static string Tables(Results results)
    {
        var everything = results.Everything;
        if (everything.Columns.Count == everything.Leading)
        {
            return "";
        }

        return List("settings", results.Constants.Select(number => $"<li>{Html.Marked(number)}</li>"))
            + (results.Table is { } table ? Table(table) : "")
            + $"<details><summary>Every column</summary>{Table(everything)}</details>";
    }

    private static string Table(Sheet sheet)
    {
        string Cell(Column column, int row) =>
            column.Text is { } text ? $"<td>{Html.Text(Symbols.Typeset(text[row]))}</td>"
            : column.Cells[row] is { HasValue: true } cell
                ? FormattableString.Invariant(
                    $"<td data-value=\"{cell.Value:R}\">{Html.Marked(sheet.Number(column, row))}</td>"
                )
            : $"<td data-value=\"\" title=\"{Html.Text(column.Cells[row].Reason ?? "")}\">—</td>";

        var headings = sheet.Columns.Select(column =>
            "<th scope=\"col\"><button "
            + $"title=\"{Html.Text(column.Label.Heading)}\">{Html.Marked(sheet.Heading(column))}</button></th>"
        );
        var rows = sheet
            .Rows.Take(MostRows)
            .Select(row => $"<tr>{string.Concat(sheet.Columns.Select(column => Cell(column, row)))}</tr>\n");
        var more =
            sheet.RowCount > MostRows
                ? $"<p>These are the first {MostRows} of {sheet.RowCount} rows; summary.csv has them all.</p>"
                : "";
        return $"<div class=\"table\"><table><thead><tr>{string.Concat(headings)}</tr></thead>"
            + $"<tbody>{string.Concat(rows)}</tbody></table></div>{more}";
    }

    private static string Methods(ReportText words) =>
        (words.Methods.Length > 0 ? $"<p>{Html.Marked(words.Methods)}</p>" : "")
        + Settings(words.Settings)
        + List("references", words.References.Select((reference, i) => $"<li>[{i + 1}] {Html.Text(reference)}</li>"));
}
