using System.Text.RegularExpressions;

namespace CField.Cli.Tests;

/// <summary>
/// Tests against a real one-node Slurm on loopback, in a folder whose name would break a careless script.
/// </summary>
[Platform("Linux")]
[System.Runtime.Versioning.SupportedOSPlatform("linux")]
internal sealed class SlurmTests
{
    private static readonly string Script = Path.Combine(Reference.Root, "tests", "Cli.Tests", "local-slurm.sh");
    private static readonly string[] Sweep = ["run", "small.json", "--sweep", "temperature=150nK,170nK,190nK"];
    private static readonly string[] Endless = ["run", "small.json", "--set", "samples=1000000", "--executor", "slurm"];

    private string cluster;
    private Workbench bench;

    [OneTimeSetUp]
    public void StartCluster()
    {
        Workbench.Require(
            Environment.IsPrivilegedProcess && Workbench.Succeeds("slurmctld", "-V"),
            "Slurm (slurmctld, slurmd, slurm-client, munge) and root"
        );
        cluster = Directory.CreateTempSubdirectory("slurm").FullName;
        File.SetUnixFileMode(cluster, (UnixFileMode)0b111_101_101);
        Assert.That(
            Workbench.Succeeds("bash", "-c", "bash \"$0\" start \"$1\" >\"$1/start.log\" 2>&1", Script, cluster),
            () => File.ReadAllText(Path.Combine(cluster, "start.log"))
        );
    }

    [OneTimeTearDown]
    public void StopCluster()
    {
        if (cluster is not null && Workbench.Succeeds("bash", Script, "stop", cluster))
        {
            Directory.Delete(cluster, recursive: true);
        }
    }

    [SetUp]
    public void Start()
    {
        bench = new("it's \"a\" $HOME `id` %j ")
        {
            Variables = { ["SLURM_CONF"] = Path.Combine(cluster, "slurm.conf") },
        };
        bench.Write(
            "small.json",
            Workbench.Small.Replace(
                "{ \"parameters\"",
                "{ \"name\": \"$(touch run) 'x'\\ntouch run\", \"parameters\"",
                StringComparison.Ordinal
            )
        );
        bench.Write(
            "cfield.json",
            """{ "slurm": { "partition": "local", "time": "10:00", "memory": "500M", "setup": ["echo set-up ran"] } }"""
        );
    }

    [TearDown]
    public void End() => bench.Dispose();

    [Test]
    [Category("Validation")]
    public void A_fit_sends_each_round_as_jobs_and_finds_what_it_does_here()
    {
        bench.Write(
            "fit.json",
            """
            { "parameters": { "temperature": "fitted" }, "steps": {
              "gas": { "use": "equilibrium", "model": "lattice", "box": "5 um", "temperature": "$temperature",
                "samples": 200, "warmUp": 0.1 },
              "lab": { "like": "gas", "temperature": "100 nK", "seed": 2 },
              "simulated": { "use": "condensate", "of": "gas" }, "measured": { "use": "condensate", "of": "lab" },
              "fit": { "use": "simulation-fit", "of": ["measured", "simulated"], "over": "temperature", "y": "f_c",
                "measured": "measured", "parameters": [{ "name": "temperature", "start": "80 nK" }] } } }
            """
        );
        bench.Run("run", "fit.json", "--executor", "slurm", "--out", "there");
        bench.Run("run", "fit.json", "--cache", "own", "--out", "here");
        var found = bench.Column("there/summary.csv", "temperature_nK");
        Assert.That(found, Is.EqualTo(bench.Column("here/summary.csv", "temperature_nK")));
        Assert.That(found.Single(), Is.EqualTo(100).Within(8));
    }

    [Test]
    public void A_sweep_is_split_into_arrays_and_gives_the_local_numbers()
    {
        bench.Write(
            "twice.cs",
            """
            [Plugin("twice", "Doubles.")]
            public class Twice : IObservable { public void Measure(Sample s, Measurements m) => m.Add("k", 2); }
            """
        );
        bench.Write(
            "small.json",
            bench
                .Read("small.json")
                .Replace(
                    "\"condensate\":",
                    "\"own\": { \"use\": \"twice\", \"of\": \"gas\" }, \"condensate\":",
                    StringComparison.Ordinal
                )
        );
        string[] sweep = [.. Sweep, "--plugins", "twice.cs"];

        // The jobs wait for a file, so that all are still alive when the second command looks for them.
        bench.Write(
            "cfield.json",
            bench
                .Read("cfield.json")
                .Replace("ran\"", "ran\", \"until [ -e go ]; do sleep 0.2; done\"", StringComparison.Ordinal)
        );
        string[] detached = [.. sweep, "--executor", "slurm", "--detach", "--out", "cluster"];
        Assert.That(bench.Run(detached), Does.Contain("submitted 4 jobs"));
        Assert.That(bench.Run(detached), Does.Contain("submitted 0 jobs, and attached to 4"));
        Assert.That(bench.Files(".cfield/runs", "job-*.sh"), Has.Length.EqualTo(3));
        bench.Write("go", "");
        bench.Run([.. sweep, "--executor", "slurm", "--out", "cluster"]);
        bench.Run([.. sweep, "--cache", "own", "--out", "local"]);
        Assert.That(bench.Read("cluster/summary.csv"), Is.EqualTo(bench.Read("local/summary.csv")));
        Assert.That(bench.Files(".cfield/runs", "*.log").Select(File.ReadAllText), Has.All.Contains("set-up ran"));
        Assert.That(bench.Files("", "run"), Is.Empty);

        bench.Write("twice.cs", bench.Read("twice.cs").Replace("2)", "3)", StringComparison.Ordinal));
        var samples = bench.Files(".cfield/samples", "*.h5").Select(File.GetLastWriteTimeUtc).ToList();
        bench.Run([.. sweep, "--executor", "slurm", "--out", "cluster"]);
        Assert.That(bench.Column("cluster/summary.csv", "k"), Has.All.EqualTo(3));
        Assert.That(bench.Files(".cfield/samples", "*.h5").Select(File.GetLastWriteTimeUtc), Is.EqualTo(samples));
    }

    [TestCase(1)]
    [TestCase(3)]
    public void Jobs_that_share_tasks_and_keep_only_checkpoints_give_the_local_numbers(int mostJobs)
    {
        bench.Variables["CFIELD_SLURM__MAXJOBS"] = $"{mostJobs}";
        bench.Variables["SBATCH_WAIT"] = bench.Variables["SBATCH_NO_REQUEUE"] = "1";
        string[] sweep = [.. Sweep, "--set", "samples=20"];
        var output = bench.Run([.. sweep, "--executor", "slurm", "--keep", "checkpoints", "--out", "cluster"]);
        Assert.That(output, Does.Contain($"they share {mostJobs}"));
        Assert.That(bench.Files(".cfield/samples", "checkpoint-*"), Has.Length.EqualTo(3));
        bench.Run([.. sweep, "--cache", "own", "--out", "local"]);
        Assert.That(bench.Read("cluster/summary.csv"), Is.EqualTo(bench.Read("local/summary.csv")));
    }

    [Test]
    public void A_job_near_its_time_limit_checkpoints_and_goes_on()
    {
        string[] run = ["run", "small.json", "--set", "samples=3000"];
        var waiting = bench.Start([.. run, "--executor", "slurm", "--out", "cluster"]);
        AwaitSamples();

        // The signal that Slurm sends ahead of the limit.
        bench.StartProgram("scancel", "--batch", "--signal=USR1", RunningJob()).Ends(0);
        bench.Run([.. run, "--cache", "own", "--out", "local"]);
        waiting.Ends(0);
        Assert.That(bench.Files(".cfield/runs", "*.log").Select(File.ReadAllText), Has.One.Contains("queued again"));
        Assert.That(bench.Read("cluster/summary.csv"), Is.EqualTo(bench.Read("local/summary.csv")));
    }

    [Test]
    public void A_job_cancelled_from_outside_is_named_with_its_log()
    {
        var waiting = bench.Start(Endless);
        AwaitSamples();
        bench.StartProgram("scancel", RunningJob()).Ends(0);
        var log = Regex.Match(waiting.Ends(1), @"CANCELLED.*See (.*\.log)").Groups[1].Value;
        Assert.That(log, Does.Exist);
        AwaitEmptyQueue();
    }

    [Test]
    public void Cancel_empties_the_queue()
    {
        var waiting = bench.Start(Endless);
        AwaitSamples();
        Assert.That(bench.Run("status"), Does.Contain("1 running").And.Contain("1 waiting"));
        Assert.That(bench.Start("run", "small.json").Ends(2), Does.Contain("still queued"));
        bench.Run("cancel");
        waiting.Ends(130);
        AwaitEmptyQueue();
    }

    [Test]
    public void A_failing_set_up_line_is_reported()
    {
        bench.Write("cfield.json", """{ "slurm": { "setup": ["exit 3"] } }""");
        Assert.That(bench.Start(Endless).Ends(1), Does.Contain("FAILED").And.Contain(".log"));
        AwaitEmptyQueue();
    }

    [Test]
    public void A_refused_submission_leaves_nothing_behind()
    {
        bench.Variables["CFIELD_SLURM__PARTITION"] = "absent";
        Assert.That(bench.Start(Endless).Ends(1), Does.Contain("invalid partition").And.Contain("submit.log"));
        AwaitEmptyQueue();
    }

    [TestCase("""{ "slrum": { "partition": "local" } }""", "Did you mean 'slurm'?")]
    [TestCase("""{ "slurm": { "partiton": "local" } }""", "Did you mean 'partition'?")]
    [TestCase("""{ "cache": ["a"] }""", "cfield.json:1:12: the setting 'cache' must be a path")]
    public void Wrong_settings_show_in_the_plan(string settings, string message)
    {
        bench.Write("cfield.json", settings);
        Assert.That(bench.Start("plan", "small.json", "--executor", "slurm").Ends(2), Does.Contain(message));
    }

    [Test]
    public void Missing_commands_are_reported()
    {
        bench.Variables["PATH"] = bench.Root;
        Assert.That(bench.Start(Endless).Ends(2), Does.Contain("sbatch").And.Contain("--executor local"));
    }

    private string Queue(params string[] filter) =>
        bench.StartProgram("squeue", ["--noheader", "--format=%i", .. filter]).Ends(0).Trim();

    private string RunningJob() => Queue("--states=running");

    private void AwaitSamples() =>
        Workbench.Await(() => bench.Files(".cfield/samples", "samples-*").Length > 0, "there are samples");

    private void AwaitEmptyQueue() => Workbench.Await(() => Queue().Length == 0, "the queue is empty");
}
