using CField.Engine.Store;

namespace CField.Engine.Tests;

/// <summary>A simulation that keeps only checkpoints gives the same results as one that keeps its samples.</summary>
internal sealed class KeepTests : EngineFixture
{
    private const int Samples = 700;

    private const string Study = """
        { "steps": {
            "gas": { "use": "walk", "samples": 700, "memory": 0.5, "keep": "checkpoints" },
            "images": { "use": "pairs", "of": "gas" },
            "on-fields": { "use": "amplitude", "of": "gas" },
            "on-images": { "use": "amplitude", "of": "images", "scale": 2 } } }
        """;

    private string[] Checkpoints => Folder.Files("cache/samples", "checkpoint-*");

    [Test]
    public void It_is_simulated_once_and_keeps_few_files_however_often_it_saves()
    {
        Settings = Settings with { CheckpointInterval = TimeSpan.FromMilliseconds(1) };
        Run(Study);
        Assert.That(Calls("sample"), Is.EqualTo(Samples));
        Assert.That(Folder.Files("cache/samples", "*.h5"), Has.Length.EqualTo(4));
        Assert.That(Checkpoints, Has.Length.EqualTo(3));
        AssertSameAsWithSamples();
    }

    [Test]
    public void The_choice_enters_no_key()
    {
        Run(Study);
        Assert.That(Run(Study, "gas.keep=samples").Computed, Is.Zero);
    }

    [Test]
    public void The_setting_wins_over_the_step()
    {
        Settings = Settings with { Keep = Keep.Samples };
        Run(Study);
        Assert.That(Checkpoints, Is.Empty);
    }

    [Test]
    public void A_later_observable_replays_it_once_as_the_plan_says([Values(1, 3)] int threads)
    {
        Run(Study);
        Settings = Settings with { Threads = threads };
        string[] changes = ["on-fields.scale=3", "on-images.scale=4"];
        var study = Load(Study, changes);
        Assert.That(study.Plan.Tasks.Sum(task => study.Forecast[task].ReplayedSamples), Is.EqualTo(Samples));
        Run(study);
        Assert.That(Calls("warm-up"), Is.Zero);
        Assert.That(Calls("sample"), Is.InRange(Samples, threads == 1 ? Samples : 2 * Samples));
        AssertSameAsWithSamples(changes);
    }

    [Test]
    public void What_does_not_fit_in_memory_is_replayed_for_each_pass([Values(0, 300)] int room)
    {
        Settings = Settings with { SampleMemory = room * StoredSample.BytesOf(1) };
        var study = Load(Study);
        var foretold = study.Plan.Tasks.Sum(task => study.Forecast[task].ReplayedSamples);
        Assert.That(foretold, Is.EqualTo(2 * (Samples - room)));
        Run(study);

        // A pass that starts between checkpoints first simulates up to its place.
        Assert.That(Calls("sample") - Samples, Is.InRange(foretold - 10, foretold + 250));
        AssertSameAsWithSamples();
    }

    [Test]
    public void The_memory_of_one_sweep_point_serves_the_next()
    {
        Settings = Settings with { Keep = Keep.Checkpoints, SampleMemory = 250 * StoredSample.BytesOf(1) };
        Run(Sweep);
        Assert.That(Calls("sample"), Is.EqualTo(500));
    }

    [Test]
    public void It_survives_interruption_damage_and_a_change_of_mind()
    {
        foreach (
            var (what, count, keep) in new[]
            {
                ("sample", 130, "checkpoints"),
                ("sample", 90, "samples"),
                ("measure", 400, "checkpoints"),
            }
        )
        {
            using var stop = new CancellationTokenSource();
            Spy.OnCall = (call, calls) =>
            {
                if (call == what && calls == count)
                {
                    stop.Cancel();
                }
            };
            Assert.Throws<OperationCanceledException>(() => Run(Load(Study, $"gas.keep={keep}"), stop.Token));
        }

        Spy.OnCall = null;
        File.WriteAllText(Checkpoints[0], "damaged");
        Run(Study, "gas.samples=900");
        Assert.That(Lines, Has.One.Contains("damaged"));
        AssertSameAsWithSamples("gas.samples=900");
    }

    [Test]
    public void A_replay_that_parts_from_the_first_run_is_warned_of()
    {
        Assert.That(Run(Study).Remarks.Select(remark => remark.Text), Has.None.Contains("replayed"));

        // The start of another seed stands in for another processor's round-off.
        var start = Folder.Files("cache/samples", "start*").Single();
        Run(Study, "gas.seed=2");
        var other = Folder.Files("cache/samples", "start*").Single(file => file != start);
        File.Delete(start);
        File.Copy(other, Path.Combine(Path.GetDirectoryName(start), Path.GetFileName(other)));
        Assert.That(
            Run(Study, "on-fields.scale=3").Remarks.Select(remark => remark.Text),
            Has.One.Contains("replayed")
        );
    }

    [Test]
    public void A_wrong_choice_is_refused() =>
        Assert.That(Refusal(Study, "gas.keep=checkpoint"), Does.Contain("Did you mean 'checkpoints'?"));

    private void AssertSameAsWithSamples(params string[] sets) =>
        Assert.That(Folder.Read("out/summary.csv"), Is.EqualTo(FreshSummary(Study, [.. sets, "gas.keep=samples"])));
}
