namespace CField.Cli.Tests;

[Platform(Exclude = "Win")]
internal sealed class InterruptionTests
{
    private static readonly string[] Run = ["run", "small.json", "--set", "samples=1500", "--out", "out"];

    private string undisturbed;
    private Workbench bench;

    [OneTimeSetUp]
    public void RunUndisturbed()
    {
        using var own = new Workbench();
        own.Write("small.json", Workbench.Small);
        own.Run(Run);
        undisturbed = own.Read("out/summary.csv");
    }

    [SetUp]
    public void Start()
    {
        bench = new() { Variables = { ["CFIELD_CHECKPOINTSECONDS"] = "0.05" } };
        bench.Write("small.json", Workbench.Small);
    }

    [TearDown]
    public void End() => bench.Dispose();

    [Test]
    public void Signals_in_warm_up_and_in_sampling_change_no_number()
    {
        foreach (
            var (signal, code, pattern) in new[]
            {
                ("KILL", 137, "resume-warmup*"),
                ("TERM", 130, "*.h5"),
                ("KILL", 137, "samples-*"),
                ("INT", 130, "samples-*"),
            }
        )
        {
            var before = bench.Files(".cfield/samples", pattern);

            // A test runner started in the background passes on an ignored SIGINT; env restores it.
            var run = OperatingSystem.IsLinux()
                ? bench.StartProgram(
                    "env",
                    ["--default-signal=INT", "dotnet", Path.Combine(Reference.ToolHome, "cfield.dll"), .. Run]
                )
                : bench.Start(Run);
            Workbench.Await(
                () => bench.Files(".cfield/samples", pattern).Except(before).Any(),
                $"there is a new {pattern}"
            );
            run.Signal(signal);
            run.Ends(code);
        }

        Assert.That(bench.Run("status"), Does.Contain("interrupted"));
        Assert.That(bench.Run(["plan", .. Run[1..]]), Does.Match(@"continues from \d+ stored samples"));
        FinishesAsUndisturbed();
    }

    [Test]
    public void Cancel_stops_a_run_that_status_shows()
    {
        var run = bench.Start("run", "small.json", "--set", "samples=1000000", "--out", "out");
        Workbench.Await(() => bench.Files(".cfield/samples", "samples-*").Length > 0, "there are samples");
        Assert.That(bench.Run("status"), Does.Contain("running").And.Contain("left"));
        Assert.That(bench.Start("cache", "prune", "--all").Ends(2), Does.Contain("is using this store"));
        Assert.That(bench.Run("cancel"), Does.Contain("cancelled"));
        run.Ends(130);
        FinishesAsUndisturbed();
    }

    [Test]
    public void Two_runs_share_a_store()
    {
        var other = bench.Start([.. Run[..^1], "other"]);
        FinishesAsUndisturbed();
        other.Ends(0);
        Assert.That(bench.Read("other/summary.csv"), Is.EqualTo(undisturbed));
    }

    [Test]
    public void A_full_disk_is_reported_and_loses_nothing()
    {
        var disk = Directory.CreateDirectory(bench.PathOf(".cfield")).FullName;
        if (!Workbench.Succeeds("mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", disk))
        {
            Assert.Ignore("This test needs the right to mount a small file system.");
        }

        try
        {
            var run = bench.Start(Run);
            Workbench.Await(() => bench.Files(".cfield/samples", "samples-*").Length > 0, "there are samples");
            bench.StartProgram("dd", "if=/dev/zero", "of=.cfield/filler", "bs=4096").Ends(1);
            Assert.That(run.Ends(1), Does.Contain("No space left"));
            File.Delete(bench.PathOf(".cfield/filler"));
            FinishesAsUndisturbed();
        }
        finally
        {
            Workbench.Succeeds("umount", "--lazy", disk);
        }
    }

    private void FinishesAsUndisturbed()
    {
        bench.Run(Run);
        Assert.That(bench.Read("out/summary.csv"), Is.EqualTo(undisturbed));
    }
}
