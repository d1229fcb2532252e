using CField.Engine.Store;

namespace CField.Engine.Tests;

/// <summary>Nothing is wrong in silence.</summary>
internal sealed class AuditTests : EngineFixture
{
    private const string Images = """
        { "steps": {
            "gas": { "use": "walk", "samples": 2048, "model": "owned" },
            "images": { "use": "pairs", "of": "gas" },
            "on-fields": { "use": "amplitude", "of": "gas" },
            "on-images": { "use": "amplitude", "of": "images" },
            "both": { "use": "combine", "of": ["on-fields", "on-images"] } } }
        """;

    [Test]
    public void Images_are_correlated_with_the_fields_that_they_came_from()
    {
        // The mean over the pairs is the mean over the samples, whose error is 1/√N.
        var summary = Run(Images).Summary;
        var error = 1 / Math.Sqrt(2048);
        Assert.That(summary.Find("difference").Cells[0].Error, Is.LessThan(1e-9));
        Assert.That(summary.Find("sum").Cells[0].Error, Is.EqualTo(2 * error).Within(30).Percent);
    }

    [Test]
    public void Images_of_another_gas_are_independent()
    {
        var other = Images.Replace(
            "\"images\": { \"use\": \"pairs\", \"of\": \"gas\" }",
            """
            "other": { "use": "walk", "samples": 2048, "seed": 2 }, "images": { "use": "pairs", "of": "other" }
            """
        );
        var error = Run(other).Summary.Find("difference").Cells[0].Error;
        Assert.That(error, Is.EqualTo(Math.Sqrt(2.0 / 2048)).Within(30).Percent);
    }

    [TestCase(12, "measure fit")]
    [TestCase(500, "")]
    public void Curves_and_fits_are_warned_of_a_short_run(int samples, string steps)
    {
        var warned = Run(Sweep, $"samples={samples}").Remarks.Where(remark => remark.Text.Contains("fewer than 20"));
        Assert.That(string.Join(' ', warned.Select(remark => remark.Place)), Is.EqualTo(steps));
    }

    [Test]
    public void One_sample_prints_no_nan()
    {
        Run(Sweep, "samples=1", "figure.y=slope");
        Assert.That(Folder.Read("out/report.txt"), Does.Contain("error unknown").And.Not.Contain("NaN"));
    }

    [Test]
    public void An_input_that_a_step_never_looks_at_is_named()
    {
        var warnings = Run(Images, "both.of=[\"on-fields\", \"on-images\", \"gas\"]")
            .Remarks.Select(remark => remark.Text);
        Assert.That(warnings, Has.One.Contains("made no use of").And.One.Contains("'combine' made no use of 'gas'"));
    }

    [Test]
    public void Every_plugin_that_is_built_is_disposed_of_once()
    {
        Spy.Calls.Clear();
        WorkflowRunner.Run(Load(Images), new(""), default);
        Assert.That(Calls("built"), Is.GreaterThan(5));
        Assert.That(Calls("disposed"), Is.EqualTo(Calls("built")));
    }

    [Test]
    public void A_rename_waits_for_a_reader_as_on_Windows_and_then_gives_a_clear_error()
    {
        var refusals = 3;
        AtomicFile.Replace("a.csv", () => _ = refusals-- > 0 ? throw new UnauthorizedAccessException() : 0);
        Assert.That(refusals, Is.EqualTo(-1));
        Assert.That(
            () => AtomicFile.Replace("a.csv", () => throw new UnauthorizedAccessException()),
            Throws.TypeOf<IOException>().With.Message.Contains("a.csv: it is open in another program")
        );
    }
}
