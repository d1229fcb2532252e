using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace CField.Reports.Tests;

internal sealed class PdfReportTests
{
    private static readonly Report Small = new(
        "Run_{1} of Жуков",
        "Costs $5 and x^{2}.",
        [new("input", "/" + string.Concat(Enumerable.Repeat("folder/", 40)) + "last.h5")],
        [new("Decay of g^{(1)}.", [new(new("r [um]"), new("alpha"), [new("legend entry", [1, 2], [3, 4])])])],
        Gallery.Summary(20, 44),
        2,
        [
            new(Severity.Failure, "gas", "it diverged"),
            new(Severity.Warning, "g1", "too short"),
            new(Severity.Note, "fields", "rows are y"),
        ]
    );

    [Test]
    public void The_same_report_has_the_same_bytes_and_no_date()
    {
        var bytes = new PdfReport(new()).Write(Small);

        Assert.That(new PdfReport(new()).Write(Small).SequenceEqual(bytes));
        Assert.That(
            Encoding.Latin1.GetString(bytes),
            Does.StartWith("%PDF").And.Contain("/FontFile2").And.Not.Contain("Date")
        );
    }

    [Test]
    public void The_first_page_has_the_users_text_as_written_and_what_is_grave()
    {
        var text = TextOf(
            Small with
            {
                Remarks = [.. Small.Remarks, new(Severity.Warning, "gas", "try predict") { IsGrave = true }],
            }
        );
        string[] inOrder =
        [
            "Run_{1} of Жуков",
            "Costs $5 and x^{2}.",
            "gas failed: it diverged",
            "gas: try predict",
            "last.h5",
            "One warning follows",
            "legend entry",
            "Figure 1.",
            "Results",
            "g1: too short",
            "fields: rows are y",
        ];
        Assert.That(
            inOrder.Select(part => text.IndexOf(part, StringComparison.Ordinal)),
            Is.Ordered.And.All.Not.Negative
        );
        Assert.That(text.Split('\f')[0], Does.Contain("Figure 1."));
    }

    [Test]
    public void A_wide_table_repeats_the_sweep_and_states_constants_once()
    {
        var text = TextOf(Small, new() { Columns = ["all"] });
        var headers = text.Split('\n').Where(line => Regex.IsMatch(line, @"result\d")).ToList();
        Assert.That(headers, Has.Count.GreaterThan(3).And.All.Contain("box (µm)"));
        Assert.That(
            Enumerable.Range(12, 32).Where(i => !text.Contains($"result{i}", StringComparison.Ordinal)),
            Is.Empty
        );
        Assert.That(Regex.Count(text, "cutoff"), Is.EqualTo(1));
    }

    [Test]
    public void A_key_number_is_given_once_for_each_value_of_what_it_depends_on()
    {
        Estimate small = Inputs.Measured(215, 1),
            large = Inputs.Measured(211, 2),
            none = double.NaN;
        Table summary = new(
            "summary",
            [
                Column.Exact("box [um]", [50, 50, 100, 100]),
                Column.Exact("T [nK]", [190, 220, 190, 220]),
                new("T_KT [nK]", [small, small, large, large]),
                new("limit [nK]", [large, large, large, large]),
                new("alone", [none, none, small, small]),
            ]
        );
        var results = new Results(Small with { Summary = summary }, new() { Key = ["limit", "T_KT", "alone", "TKT"] });
        Assert.That(results.KeyNumbers, Is.EqualTo(new[] { "limit = 211.0 ± 2.0 nK" }));
        var table = results.KeyTables.Single();
        Assert.That(table.Columns.Select(column => column.Label.Name), Is.EqualTo(new[] { "box", "T_KT", "alone" }));
        Assert.That(table.Rows, Is.EqualTo(new[] { 0, 2 }));
        Assert.That(results.Missing.Single(), Does.Contain("Did you mean 'T_KT'?"));
    }

    [Test]
    public void A_long_summary_points_to_the_csv_file() =>
        Assert.That(
            TextOf(Small with { Summary = Gallery.Summary(500, 2) }),
            Does.Contain("first 120 of 500 rows; summary.csv")
        );

    [Test]
    public void An_empty_run_still_has_a_page() =>
        Assert.That(TextOf(new("", "", [], [], new("summary", []), 0, [])), Does.Contain("Page 1 of 1"));

    /// <summary>The files stay in the test's output folder, under <c>gallery</c>, to be looked at.</summary>
    [Test]
    public void A_study_the_size_of_the_paper_takes_under_8_MB()
    {
        var report = Gallery.Report();
        var files = report
            .Figures.Select((figure, i) => (Name: $"{i + 1:00}.png", Bytes: new PngRenderer().Render(figure)))
            .ToList();
        files.Add(("report.pdf", new PdfReport(new()).Write(report)));
        var folder = Directory.CreateDirectory(Path.Combine(TestContext.CurrentContext.WorkDirectory, "gallery"));
        files.ForEach(file => File.WriteAllBytes(Path.Combine(folder.FullName, file.Name), file.Bytes));

        Assert.That(report.Figures, Has.Count.GreaterThanOrEqualTo(16));
        Assert.That(
            report.Figures.Sum(figure => figure.Panels.Count(panel => panel.Picture is not null)),
            Is.GreaterThanOrEqualTo(25)
        );
        Assert.That(files.Sum(file => file.Bytes.Length), Is.LessThan(8_000_000));
    }

    /// <summary>The text as an independent reader, Poppler, extracts it.</summary>
    private static string TextOf(Report report, ReportOptions options = null)
    {
        try
        {
            using var reader = Process.Start(
                new ProcessStartInfo("pdftotext", "-layout -enc UTF-8 - -")
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    StandardOutputEncoding = Encoding.UTF8,
                }
            );
            reader.StandardInput.BaseStream.Write(new PdfReport(options ?? new()).Write(report));
            reader.StandardInput.Close();
            return reader.StandardOutput.ReadToEnd();
        }
        catch (Win32Exception)
        {
            Assert.Ignore("pdftotext, from poppler-utils, is not installed");
            throw;
        }
    }
}
