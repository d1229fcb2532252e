using System.Text;
using CField.Engine.Output;

namespace CField.Engine.Tests;

internal sealed class ResultTests : EngineFixture
{
    [Test]
    public void A_fit_carries_the_correlation_between_its_points()
    {
        // Every point is a·x, so the slope is a, with a's error exactly.
        Run(Sweep);
        Assert.That(
            Folder.Column("out/summary.csv", "slope_err"),
            Is.EqualTo(Folder.Column("out/summary.csv", "a_err")).Within(1e-9).Percent
        );
        Assert.That(Folder.Column("out/summary.csv", "a_err"), Has.All.EqualTo(1 / Math.Sqrt(250)).Within(40).Percent);
    }

    [Test]
    public void A_fit_across_a_sweep_adds_independent_errors()
    {
        Run(Sweep, "fit.over=temperature", "fit.y=a");
        var errors = Folder.Column("out/summary.csv", "a_err");
        Assert.That(
            Folder.Column("out/summary.csv", "slope_err")[0],
            Is.EqualTo(double.Hypot(100 * errors[0], 200 * errors[1]) / (100 * 100 + 200 * 200)).Within(1e-6).Percent
        );
    }

    [Test]
    public void A_fit_that_does_not_hold_is_an_empty_cell_with_a_reason()
    {
        var result = Run(Sweep, "fit.range=[50 um, 60 um]");
        Assert.That(result.Succeeded);
        Assert.That(
            Folder.Column("out/summary.csv", "slope").Concat(Folder.Column("out/summary.csv", "slope_err")),
            Has.All.NaN
        );
        Assert.That(Folder.Read("out/report.txt"), Does.Contain("No value for slope: too few points"));
    }

    [Test]
    public void One_failed_point_leaves_the_others_and_is_named()
    {
        var failing = Sweep.Replace("200 nK", "666 nK", StringComparison.Ordinal);
        Assert.That(Run(failing).Succeeded, Is.False);
        Assert.That(Folder.Column("out/summary.csv", "a").Select(double.IsFinite), Is.EqualTo(new[] { true, false }));
        Assert.That(Folder.Read("out/report.txt"), Is.EqualTo("100\ngas (temperature = 666 nK): too hot"));
    }

    [Test]
    public void A_bug_in_one_observable_spares_the_others_and_shows_its_line()
    {
        var result = Run(
            Sweep.Replace(
                "\"fit\":",
                "\"broken\": { \"use\": \"amplitude\", \"of\": \"gas\", \"trouble\": \"throws\" }, \"fit\":",
                StringComparison.Ordinal
            )
        );
        Assert.That(result.Remarks.Single().Text, Does.Match(@"^IndexOutOfRangeException: .*\(ToyPlugins.cs:\d+\)$"));
        Assert.That(Folder.Column("out/summary.csv", "slope"), Has.None.NaN);
    }

    [Test]
    public void A_step_that_does_not_apply_is_left_out_with_all_that_follows()
    {
        var result = Run(Sweep, "measure.trouble=does-not-apply");
        Assert.That(result.Succeeded);
        Assert.That(
            result.Remarks.Select(remark => remark.Text),
            Is.EqualTo(Enumerable.Repeat("Left out: it needs luck.", 3))
        );
    }

    [TestCase("gas.memory=0.98", "too short for a")]
    [TestCase("gas.drift=4", "may not be in equilibrium")]
    [TestCase("measure.trouble=gives-nan", "a was not finite in 3 of 250 samples")]
    public void Doubtful_averages_get_a_warning(string change, string warning)
    {
        Assert.That(Run(Sweep).Remarks, Is.Empty);
        Assert.That(Run(Sweep, change).Remarks.Select(remark => remark.Text), Has.Some.Contains(warning));
    }

    [Test]
    public void A_series_lists_each_sample_against_time()
    {
        Run(Sweep, "measure.series=true", "temperature=100 nK");
        Assert.That(
            Folder.Column("out/tables/measure-series.csv", "t_ms")[1],
            Is.EqualTo(2 * Units.Rubidium87.Millisecond).Within(1e-8)
        );
        Assert.That(
            Folder.Column("out/tables/measure-series.csv", "a").Average(),
            Is.EqualTo(Folder.Column("out/summary.csv", "a")[0]).Within(1e-12)
        );
    }

    [Test]
    public void Two_steps_with_one_name_for_different_numbers_get_a_column_each()
    {
        Run(
            Sweep.Replace(
                "\"fit\":",
                "\"twice\": { \"use\": \"amplitude\", \"of\": \"gas\", \"scale\": 2 }, \"fit\":",
                StringComparison.Ordinal
            )
        );
        Assert.That(
            Folder.Column("out/summary.csv", "twice.a"),
            Is.EqualTo(Folder.Column("out/summary.csv", "a").Select(a => 2 * a).ToArray()).Within(1e-12)
        );
    }

    [Test]
    public void The_output_folder_loses_only_files_that_CField_wrote()
    {
        Folder.Write("out/summary.csv", "mine");
        Folder.Write("out/figures/photo.png", "mine");
        Run(Sweep);
        Folder.Write("out/tables/fit.csv", "edited");
        Folder.Write("base.json", Sweep);
        Run("""{ "include": "base", "steps": { "fit": null, "figure": null } }""");
        Assert.That(Folder.Files("out", "*.png").Select(Path.GetFileName), Is.EqualTo(new[] { "photo.png" }));
        Assert.That(
            (Folder.Read("out/summary.kept-1.csv"), Folder.Read("out/tables/fit.csv")),
            Is.EqualTo(("mine", "edited"))
        );
        Assert.That(Folder.Files("out", "*kept*"), Has.Length.EqualTo(1));
    }

    [Test]
    [SetCulture("de-DE")]
    public void Text_stays_text_in_a_spreadsheet()
    {
        using var stream = new MemoryStream();
        Csv.Write(
            stream,
            [new("t", [Column.OfText("name", ["=1+1", "a,\"b\""]), Column.Exact("k [/um]", [-1.5, double.NaN])])]
        );
        Assert.That(
            Encoding.UTF8.GetString(stream.ToArray()),
            Is.EqualTo("name,k_per_um\n'=1+1,-1.5\n\"a,\"\"b\"\"\",\n")
        );
    }
}
