using CField.Engine.Store;

namespace CField.Engine.Tests;

internal sealed class ReuseTests : EngineFixture
{
    [Test]
    public void A_second_run_computes_nothing_and_writes_the_same()
    {
        Run(Sweep);
        var first = Folder.Read("out/summary.csv") + Folder.Read("out/tables/measure.csv");
        Assert.That(Run(Sweep).Computed, Is.Zero);
        Assert.That(Spy.Calls, Is.Empty);
        Assert.That(Folder.Read("out/summary.csv") + Folder.Read("out/tables/measure.csv"), Is.EqualTo(first));
    }

    [TestCase("fit.range=[2 um, 3 um]", 0, 0)]
    [TestCase("measure.scale=2", 0, 500)]
    [TestCase("temperature=300 nK", 250, 250)]
    [TestCase("samples=310", 120, 620)]
    [TestCase("samples=130", 0, 260)]
    public void A_change_computes_only_what_is_new_and_equals_a_fresh_run(string change, int samples, int measured)
    {
        Run(Sweep);
        Run(Sweep, change);
        Assert.That((Calls("sample"), Calls("measure")), Is.EqualTo((samples, measured)));
        Assert.That(Folder.Read("out/summary.csv"), Is.EqualTo(FreshSummary(Sweep, change)));
    }

    [Test]
    public void An_input_file_counts_by_its_content()
    {
        var set = "measure.input=" + Folder.Write("data.txt", "1");
        Run(Sweep, set);
        Folder.Write("data.txt", "1");
        Assert.That(Run(Sweep, set).Computed, Is.Zero);
        Folder.Write("data.txt", "2");
        Run(Sweep, set);
        Assert.That((Calls("sample"), Calls("measure")), Is.EqualTo((0, 500)));
    }

    [Test]
    public void Threads_change_no_number()
    {
        Settings = Settings with { Threads = 7 };
        Run(Sweep);
        Assert.That(Folder.Read("out/summary.csv"), Is.EqualTo(FreshSummary(Sweep)));
    }

    [TestCase("warm-up", 3)]
    [TestCase("sample", 1)]
    [TestCase("sample", 100)]
    [TestCase("sample", 137)]
    [TestCase("measure", 77)]
    public void An_interrupted_run_carries_on_where_it_stopped(string phase, int call)
    {
        using var stop = new CancellationTokenSource();
        Spy.OnCall = (what, count) =>
        {
            if (what == phase && count == call)
            {
                stop.Cancel();
            }
        };
        Assert.Throws<OperationCanceledException>(() => Run(Load(Sweep), stop.Token));
        Spy.OnCall = null;
        Run(Sweep);

        // A measurement repeats its unfinished block, of 4 samples.
        Assert.That(Calls(phase) + call - (phase == "warm-up" ? 10 : 500), Is.InRange(0, phase == "measure" ? 4 : 0));
        Assert.That(Folder.Read("out/summary.csv"), Is.EqualTo(FreshSummary(Sweep)));
    }

    [Test]
    public void A_checkpoint_at_every_chance_changes_no_number()
    {
        Settings = Settings with { CheckpointInterval = TimeSpan.Zero };
        Run(Sweep, "samples=20");
        Assert.That(Folder.Read("out/summary.csv"), Is.EqualTo(FreshSummary(Sweep, "samples=20")));
    }

    [Test]
    public void A_damaged_file_is_made_again(
        [Values("start*", "samples-000000100*", "*.result")] string pattern,
        [Values] bool cutOff
    )
    {
        Run(Sweep);
        var expected = Folder.Read("out/summary.csv");
        foreach (var path in Folder.Files("cache", pattern))
        {
            var bytes = File.ReadAllBytes(path);
            bytes[bytes.Length / 2] ^= 1;
            File.WriteAllBytes(path, cutOff ? bytes[..(bytes.Length / 2)] : bytes);
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddSeconds(1));
        }

        Assert.That(Run(Sweep).Succeeded);
        Assert.That(Lines, Has.Some.Contains("damaged or cut off"));
        Assert.That(Calls("sample"), Is.EqualTo(pattern.StartsWith("samples", StringComparison.Ordinal) ? 200 : 0));
        Assert.That(Folder.Read("out/summary.csv"), Is.EqualTo(expected));
    }

    [Test]
    public void Silent_decay_is_found_before_samples_are_read()
    {
        Run(Sweep);
        var path = Folder.Files("cache", "samples-*")[0];
        var (written, bytes) = (File.GetLastWriteTimeUtc(path), File.ReadAllBytes(path));
        bytes[^20] ^= 1;
        File.WriteAllBytes(path, bytes);
        File.SetLastWriteTimeUtc(path, written);
        Run(Sweep, "measure.scale=2");
        Assert.That(Calls("sample"), Is.EqualTo(100));
        Assert.That(Folder.Read("out/summary.csv"), Is.EqualTo(FreshSummary(Sweep, "measure.scale=2")));
    }

    [Test]
    public void A_target_error_stops_early_and_at_the_same_count_from_a_longer_store()
    {
        string[] sets = ["samples=5000", "gas.target=0.05", "temperature=100 nK"];
        var fresh = FreshSummary(Sweep, sets);
        Assert.That(Calls("sample"), Is.InRange(300, 700));
        Run(Sweep, "samples=1000");
        Run(Sweep, sets);
        Assert.That(Folder.Read("out/summary.csv"), Is.EqualTo(fresh));
    }

    [Test]
    public void Pruning_keeps_what_a_workflow_needs()
    {
        Run(Sweep);
        var kept = Load(Sweep, "temperature=100 nK");
        var (chains, _, _) = new StoreInventory(kept.Store).Prune(
            DateTime.UtcNow.AddMinutes(1),
            [kept.Plan],
            dryRun: false
        );
        Run(Sweep);
        Assert.That((chains, Calls("sample")), Is.EqualTo((1, 250)));
    }

    [Test]
    public void Pruning_leaves_files_that_are_not_ours()
    {
        string[] theirs =
        [
            Folder.Write("cache/samples/experiment/a.tif", "x"),
            Folder.Write("cache/results/fit.result", "x"),
        ];
        new StoreInventory(Load(Sweep).Store).Prune(DateTime.UtcNow.AddMinutes(1), [], dryRun: false);
        Assert.That(theirs, Has.All.Exist);
    }

    [Test]
    public void A_run_neither_removes_nor_replaces_its_own_input()
    {
        Run(Sweep);
        var summary = Folder.Read("out/summary.csv");
        Run(
            Sweep.Replace("\"fit\"", "\"line\"", StringComparison.Ordinal),
            "gas.level=3",
            "measure.input=" + Folder.PathOf("out/*/fit.csv")
        );
        Assert.That(Folder.PathOf("out/tables/fit.csv"), Does.Exist);

        Run(Sweep);
        Run(Sweep, "gas.level=3", "measure.input=" + Folder.PathOf("out/summary.csv"));
        Assert.That(Folder.Read("out/summary.kept-1.csv"), Is.EqualTo(summary));
    }

    [Test]
    public void A_plot_that_misses_a_failed_input_does_not_cost_the_report()
    {
        var result = Run(Sweep, "figure.of=[\"gas\", \"measure\"]", "figure.y=a", "measure.trouble=throws");
        Assert.That(result.Succeeded, Is.False);
        Assert.That(Folder.Read("out/report.txt"), Does.Contain("IndexOutOfRange"));
    }

    [Test]
    public void A_misspelt_result_name_is_bad_input_but_leaves_the_tables()
    {
        Assert.That(Assert.Throws<InputException>(() => Run(Sweep, "figure.y=slop")).Message, Does.Contain("no slop"));
        Assert.That(Folder.Column("out/summary.csv", "slope"), Has.Length.EqualTo(2));
    }

    [Test]
    public void The_provenance_runs_again_as_it_stands()
    {
        Folder.Write("data/a.txt", "1");
        Run(
            Sweep.Replace("\"amplitude\"", "\"amplitude\", \"input\": \"data/*.TXT\"", StringComparison.Ordinal),
            "gas.level=3"
        );
        Assert.That(Run(Load(new RunRequest(Folder.PathOf("out/provenance.json")))).Computed, Is.Zero);
    }
}
