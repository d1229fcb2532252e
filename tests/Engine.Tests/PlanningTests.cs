using CField.Engine.Planning;

namespace CField.Engine.Tests;

internal sealed class PlanningTests : EngineFixture
{
    [Test]
    public void A_step_runs_once_for_each_combination_that_it_depends_on()
    {
        var study = Load(new RunRequest(Folder.Write("study.json", Sweep)) { Sweep = ["measure.scale=1,2,3"] });
        Assert.That(Counts(study), Is.EqualTo(new[] { 2, 6, 6, 3 }));
        Run(study);
        Assert.That(Calls("sample"), Is.EqualTo(500));
        Assert.That(Folder.Column("out/summary.csv", "measure_scale"), Is.EqualTo(new[] { 1, 2, 3, 1, 2, 3 }));
    }

    [Test]
    public void Set_pins_a_swept_parameter_and_shares_its_samples()
    {
        var swept = Load(Sweep).Plan.Steps[0].Tasks[1];
        Assert.That(
            Load(Sweep, "temperature=0.2uK").Plan.Steps[0].Tasks.Select(task => task.Key),
            Is.EqualTo(new[] { swept.Key })
        );
    }

    [Test]
    public void Each_seed_and_point_has_its_own_random_numbers()
    {
        var study = Load(new RunRequest(Folder.Write("study.json", Sweep)) { Sweep = ["seed=1,2"] });
        Assert.That(study.Plan.Steps[0].Tasks.Select(task => task.Seed).ToList(), Has.Count.EqualTo(4).And.Unique);
    }

    [Test]
    public void A_range_includes_both_ends([Values("linear", "log")] string scale)
    {
        var study = Load(
            Sweep.Replace(
                "[\"100 nK\", \"200 nK\"]",
                $$"""{ "from": "100 nK", "to": "0.4 uK", "count": 3, "scale": "{{scale}}" }""",
                StringComparison.Ordinal
            )
        );
        Assert.That(
            study.Plan.Steps[0].Tasks.Select(task => task.Point[0].Number),
            Is.EqualTo(new[] { 100, scale == "log" ? 200 : 250, 400 })
        );
    }

    [Test]
    public void Grids_unite_and_where_selects()
    {
        Folder.Write("base.json", Sweep);
        var study = Load(
            """
            { "include": "base.json",
              "sweep": [{ "temperature": ["1 nK", "2 nK", "3 nK"] }, { "temperature": "3 nK", "samples": [250, 20] }],
              "steps": { "measure": { "where": { "temperature": ["2 nK", "3nK"] } }, "figure": { "over": "all" } } }
            """
        );
        Assert.That(Counts(study), Is.EqualTo(new[] { 4, 3, 3, 1 }));
    }

    [Test]
    public void An_include_replaces_and_removes_by_name()
    {
        Folder.Write("base.json", Sweep);
        Run(
            """
            { "include": "base", "parameters": { "temperature": "50 nK" },
              "steps": { "gas": { "model": { "density": "7 /um^2" } }, "figure": null } }
            """
        );
        Assert.That(Folder.Column("out/summary.csv", "T_nK"), Is.EqualTo(new[] { 50 }));
        Assert.That(Folder.Column("out/summary.csv", "n_I"), Is.EqualTo(new[] { 7 }));
        Assert.That(Folder.Files("out", "*.png"), Is.Empty);
    }

    [Test]
    public void The_plan_says_why_a_step_runs_again()
    {
        Run(Sweep);
        Assert.That(
            Why(Load(Sweep, "fit.range=[2 um, 1 box]"), 2),
            Is.EqualTo("""range changed from ["0 um","1000 um"] to ["2 um","1 box"]""")
        );
        Assert.That(
            Why(Load(Sweep, "samples=300"), 0),
            Is.EqualTo("samples changed from 250 to 300; continues from 250 stored samples")
        );
        Assert.That(Why(Load(Sweep, "samples=300"), 1), Is.EqualTo("its input 'gas' runs"));
        Assert.That(Why(Load(Sweep, "temperature=5 nK"), 0), Is.EqualTo("new sweep point"));
        Run(Sweep, "temperature=100 nK");
        Assert.That(
            Why(Load(Sweep.Replace("[\"100 nK\"", "[\"5 nK\", \"100 nK\"", StringComparison.Ordinal)), 0),
            Is.EqualTo("new sweep point")
        );
        CodeHash = "edited";
        Assert.That(Why(Load(Sweep), 0), Is.EqualTo("the plugin 'flat' changed"));
    }

    [Test]
    public void A_run_that_would_not_fit_on_the_disk_is_refused_before_it_starts()
    {
        var error = Assert.Throws<InputException>(() => Run(Sweep, "gas.modes=1000000000", "samples=1000000"));
        Assert.That(error.Message, Does.Contain("is free"));
        Assert.That(Calls("warm-up"), Is.Zero);
    }

    private static int[] Counts(Study study) => [.. study.Plan.Steps.Select(step => step.Tasks.Count)];

    private static string Why(Study study, int step) =>
        new History(study.Plan, study.Store).Why(study.Plan.Steps[step].Tasks[0], study.Forecast);
}
