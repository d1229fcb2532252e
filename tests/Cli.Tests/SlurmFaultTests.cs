using System.Text.Json.Nodes;
using CField.Slurm;

namespace CField.Cli.Tests;

/// <summary>What a one-node cluster cannot show: time-outs, limits and other clusters, from mock commands.</summary>
[Platform("Linux")]
internal sealed class SlurmFaultTests
{
    private static readonly string[] Sweep = ["a", "b", "c", "d", "e"];
    private static readonly string[] RunOnSlurm = ["run", "small.json", "--executor", "slurm", "--detach"];

    private readonly Dictionary<string, string> earlierVariables = [];
    private Workbench bench;
    private SlurmOptions profile;

    private SlurmExecutor Executor => new(profile, new TestTaskContext());

    private JsonNode Slurm => JsonNode.Parse(bench.Read("bin/slurm.json"));

    private List<JsonNode> Queue => [.. Slurm["jobs"].AsArray().Where(job => (string)job["state"] == "PENDING")];

    [SetUp]
    public void InstallMock()
    {
        Workbench.Require(File.Exists("/usr/bin/python3"), "Python");
        (bench, profile) = (new(), new());
        bench.Write("bin/slurm.json", """{ "jobs": [] }""");
        bench.Write("logs/submit.log", "");
        bench.Write("small.json", Workbench.Small);
        foreach (var command in new[] { "sbatch", "squeue", "scancel", "scontrol" })
        {
            File.CreateSymbolicLink(
                bench.PathOf("bin/" + command),
                Path.Combine(Reference.Root, "tests/Cli.Tests/mock-slurm.py")
            );
        }

        SetVariable("PATH", bench.PathOf("bin") + ":" + Environment.GetEnvironmentVariable("PATH"));
    }

    [TearDown]
    public void End()
    {
        earlierVariables.ToList().ForEach(pair => Environment.SetEnvironmentVariable(pair.Key, pair.Value));
        earlierVariables.Clear();
        bench?.Dispose();
    }

    [TestCase("PartitionTimeLimit QOSMinCpuNotSatisfied QOSMinGRES MaxMemPerLimit QOSNotAllowed BadConstraints", true)]
    [TestCase("QOSMaxCpuPerJobLimit QOSMaxMemoryPerNode AssocMaxGRESPerJob AssocMaxWallDurationPerJobLimit", true)]
    [TestCase("QOSMaxCpuPerUserLimit QOSMaxJobsPerUserLimit AssocMaxJobsLimit AssocGrpCPUMinutesLimit", false)]
    [TestCase("QOSMaxNodePerUserLimit MaxCpuPerAccount JobHeldAdmin PartitionDown PartitionNodeLimit", false)]
    public void Only_a_request_that_breaks_a_rule_can_never_start(string reasons, bool isHopeless)
    {
        foreach (var job in reasons.Split(' ').Select(reason => new QueuedJob("", "1", "PENDING", reason)))
        {
            Assert.That(SlurmWords.CanNeverStart(job, hasChoice: false), Is.EqualTo(isHopeless), job.Reason);
            Assert.That(SlurmWords.CanNeverStart(job, hasChoice: true), Is.False, job.Reason);
            Assert.That(SlurmWords.Obstacle(job), Is.EqualTo(job.Reason));
        }
    }

    [TestCase("main", 0)]
    [TestCase("long,short", 6)]
    public void A_job_is_cancelled_only_if_it_has_no_other_partition(string partitions, int left)
    {
        Submit();
        Set("reason", "PartitionTimeLimit");
        Set("partitions", partitions);
        Assert.That(Executor.Status(bench.Root).Select(job => job.Detail), Has.All.Contains("PartitionTimeLimit"));
        Assert.That(Queue, Has.Count.EqualTo(left));
    }

    [TestCase("late")]
    [TestCase("stalls")]
    [TestCase("drops")]
    public void A_lost_answer_neither_loses_nor_doubles_a_job(string fault)
    {
        Set("sbatch", fault);
        if (fault == "late")
        {
            Submit();
        }
        else
        {
            Assert.That(Assert.Throws<StepFailedException>(Submit).Message, Does.Contain("did not confirm"));
        }

        Set("sbatch", null);
        Set("squeue", null);
        Submit();
        Assert.That(Slurm["jobs"].AsArray(), Has.Count.EqualTo(6));
        Assert.That((string)Queue[^1]["after"], Is.EqualTo("afterany:500"));
        Assert.That(Executor.Status(bench.Root).Select(job => job.State), Has.Exactly(6).EqualTo(JobState.Waiting));
    }

    [TestCase("--clusters=far")]
    [TestCase("-M", "far,near")]
    [TestCase("-Mfar")]
    [TestCase]
    public void Jobs_on_another_cluster_stay_together_and_are_found_whatever_the_later_settings(
        params string[] arguments
    )
    {
        profile = new() { Arguments = arguments };
        SetVariable("SBATCH_CLUSTERS", arguments.Length == 0 ? "far" : "wrong");
        Submit();
        Assert.That(Queue.Select(job => (string)job["cluster"]), Has.Exactly(6).EqualTo("far"));

        profile = new();
        SetVariable("SLURM_CLUSTERS", "elsewhere");
        Submit();
        Assert.That(Slurm["jobs"].AsArray(), Has.Count.EqualTo(6));
        Executor.Cancel(bench.Root);
        Assert.That(Queue, Is.Empty);
    }

    [Test]
    public void Only_variables_that_say_where_to_run_reach_Slurm()
    {
        string[] hidden = ["SBATCH_WAIT", "SBATCH_EXPORT", "SBATCH_NO_REQUEUE", "SLURM_ARRAY_TASK_ID", "SQUEUE_USERS"];
        Array.ForEach([.. hidden, "SBATCH_ACCOUNT"], name => SetVariable(name, "1"));
        Submit();
        var seen = Slurm["variables"].AsArray().Select(name => (string)name).ToList();
        Assert.That(seen.Intersect(hidden), Is.Empty);
        Assert.That(seen, Does.Contain("SBATCH_ACCOUNT"));
    }

    [Test]
    public void A_run_past_the_submit_limit_does_every_job_once_and_the_report_last([Values(1, 2, 5)] int limit)
    {
        Set("limit", limit);
        Submit();
        Submit();
        Assert.That(Queue, Has.Count.EqualTo(limit));
        foreach (var job in Queue)
        {
            bench.Variables["SLURM_ARRAY_TASK_ID"] = ((string)job["id"]).Split('_')[1];
            bench.StartProgram("bash", (string)job["script"]).Ends(0);
        }

        var done = File.ReadAllLines(bench.PathOf("done"));
        Assert.That(done[..^1], Is.EquivalentTo(Sweep));
        Assert.That(done[^1], Is.EqualTo("report"));
        Assert.That((string)Queue[^1]["after"], limit == 1 ? Is.Empty : Does.StartWith("afterany:"));
    }

    [Test]
    public void A_queue_with_no_room_at_all_is_explained()
    {
        Set("limit", 0);
        Assert.That(Assert.Throws<StepFailedException>(Submit).Message, Does.Contain("Not even one job fits"));
    }

    [Test]
    public void The_tool_shows_why_jobs_wait_and_keeps_them_on_record_while_Slurm_is_silent()
    {
        Set("reason", "AssocGrpCPUMinutesLimit");
        Assert.That(bench.Run(RunOnSlurm), Does.Match(@"2 jobs cannot start yet .*AssocGrpCPUMinutesLimit"));
        Assert.That(bench.Run("status"), Does.Contain("AssocGrpCPUMinutesLimit"));

        Set("scancel", "fails");
        bench.Start("cancel").Ends(1);
        Set("squeue", "fails");
        Assert.That(bench.Start("run", "small.json").Ends(2), Does.Contain("may still be queued"));

        Set("scancel", null);
        Set("squeue", null);
        bench.Run("cancel");
        Assert.That(Queue, Is.Empty);
    }

    private void Submit() =>
        Executor.Submit(new("study", bench.Root, ["bash", "-c", "echo $0 >>done"], [Sweep, ["report"]]));

    private void Set(string name, JsonNode value)
    {
        var slurm = Slurm;
        slurm[name] = value;
        bench.Write("bin/slurm.json", slurm.ToJsonString());
    }

    private void SetVariable(string name, string value)
    {
        earlierVariables.TryAdd(name, Environment.GetEnvironmentVariable(name));
        Environment.SetEnvironmentVariable(name, value);
    }
}
