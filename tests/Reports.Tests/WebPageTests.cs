using System.ComponentModel;
using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using CField.Tests;
using static CField.Reports.Tests.Inputs;

namespace CField.Reports.Tests;

internal sealed class WebPageTests
{
    private const string Markup = "</title><b id=\"bold\">a & b</b> <script>x</script> url(#i0) \"q\"";

    /// <summary>Shows the report at a desk's and a phone's width, uses it, and prints what it saw.</summary>
    private const string Reader = """
        <iframe src="report.html" width="1100" height="700"></iframe>
        <iframe src="report.html" width="360" height="700"></iframe>
        <pre></pre>
        <script>
        function read(frame) {
          const page = frame.contentDocument;
          const all = (selector) => [...page.querySelectorAll(selector)];
          const shown = () => all(".slider figure").filter((f) => f.offsetHeight).map((f) => f.textContent).join();
          const firstColumn = () => [...all("table")[0].tBodies[0].rows].map((row) => row.cells[0].textContent).join();
          const seen = { title: page.title, heading: all("h1")[0].textContent, before: shown() };
          const slider = all("input")[0];
          slider.value = 2;
          slider.dispatchEvent(new Event("input"));
          seen.after = shown();
          all("th button")[1].click();
          seen.rising = firstColumn();
          all("th button")[1].click();
          seen.falling = firstColumn();
          all("details")[0].open = true;
          seen.overflow = page.documentElement.scrollWidth - page.documentElement.clientWidth;
          seen.images = all("img").filter((image) => image.naturalWidth > 0).length;
          seen.legend = all("svg text").map((text) => text.textContent).join("").includes("<script>");
          seen.intruders = all("#bold").length + all("script").length - 1;
          seen.fetched = frame.contentWindow.performance.getEntriesByType("resource").length;
          return seen;
        }
        const views = [...document.querySelectorAll("iframe")];
        onload = () => (document.querySelector("pre").textContent = JSON.stringify(views.map(read)));
        </script>
        """;

    private static Figure Plot => new(Markup, [new(new("r [um]"), new("alpha"), [new(Markup, [1, 2], [3, 4])])]);

    [Test]
    public void An_svg_figure_is_well_formed_has_its_text_as_text_and_is_the_same_each_time()
    {
        var figure = Plot with { Panels = [.. Plot.Panels, .. Show(new(), Field(150)).Panels] };
        var bytes = new SvgRenderer().Render(figure);
        var elements = XDocument
            .Parse(Encoding.UTF8.GetString(bytes))
            .Descendants()
            .ToLookup(element => element.Name.LocalName);
        Assert.That(
            string.Concat(elements["text"].Select(text => text.Value)),
            Does.Contain("<script>").And.Contain("(µm)")
        );
        Assert.That(elements["image"].Count(), Is.EqualTo(2), "The picture and its colour bar");
        Assert.That(new SvgRenderer().Render(figure).SequenceEqual(bytes));
    }

    [Test]
    public void In_a_browser_the_page_sorts_slides_fits_a_phone_and_keeps_text_as_text()
    {
        Table summary = new(
            "summary",
            [
                Column.Exact("T [nK]", [150, 180, 210, 240]),
                new("f", [Measured(10, 1), Estimate.None(Markup), Measured(-2, 1), Measured(9, 1)]),
                .. Enumerable.Range(0, 20).Select(i => Column.OfText($"note{i}", [Markup, "b", "c", "d"])),
            ]
        );
        Figure[] figures = [Plot, MovieTests.Film(new() { Width = 200 })];
        var report = new Report(
            Markup,
            Markup,
            [new(Markup, new string('x', 300))],
            figures,
            summary,
            1,
            [new(Severity.Warning, Markup, Markup)]
        )
        {
            SweptPictures =
            [
                [Field(150), Field(180), Field(210)],
            ],
        };
        using var folder = new Scratch();
        File.WriteAllBytes(folder.PathOf("report.html"), new HtmlReport(new()).Write(report));
        var views = Browse(folder.Write("reader.html", Reader), folder.PathOf("profile"));
        Assert.That(views, Has.Count.EqualTo(2));
        foreach (var seen in views)
        {
            Assert.That(new[] { (string)seen["title"], (string)seen["heading"] }, Has.All.EqualTo(Markup));
            Assert.That((string)seen["before"], Does.Contain("150 nK").And.Not.Contain("210"));
            Assert.That((string)seen["after"], Does.Contain("210 nK").And.Not.Contain("150"));
            Assert.That((string)seen["rising"], Is.EqualTo("210,240,150,180"));
            Assert.That((string)seen["falling"], Is.EqualTo("150,240,210,180"));
            Assert.That((int)seen["images"], Is.EqualTo(4), "A movie and three pictures");
            Assert.That((bool)seen["legend"]);
            Assert.That(new[] { (int)seen["overflow"], (int)seen["intruders"], (int)seen["fetched"] }, Has.All.Zero);
        }
    }

    private static StepInput Field(double temperature) =>
        Gas(temperature)
            .Then(
                "fields",
                new() { Pictures = { Picture("density", Box.Square(8), 8, 8, (x, y) => x * y + temperature) } }
            );

    private static JsonArray Browse(string page, string profile)
    {
        string[] arguments =
        [
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--allow-file-access-from-files",
            $"--user-data-dir={profile}",
            "--dump-dom",
            new Uri(page).AbsoluteUri,
        ];
        try
        {
            using var browser = Process.Start(
                new ProcessStartInfo("chromium", arguments)
                {
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            );
            browser.BeginErrorReadLine();
            var output = browser.StandardOutput.ReadToEndAsync();
            var hasEnded = browser.WaitForExit(TimeSpan.FromMinutes(3));
            browser.Kill(entireProcessTree: true);
            Assert.That(hasEnded, "The browser did not end.");
            return JsonNode
                .Parse(WebUtility.HtmlDecode(Regex.Match(output.Result, "<pre>(.*)</pre>").Groups[1].Value))
                .AsArray();
        }
        catch (Win32Exception) when (Environment.GetEnvironmentVariable("CI") != "true")
        {
            Assert.Ignore("chromium is not installed");
            throw;
        }
    }
}
