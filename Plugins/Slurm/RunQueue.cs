using System.Text;

namespace CField.Slurm;

/// <summary>One line of squeue: a job, or a task of an array.</summary>
internal sealed record QueuedJob(string Cluster, string Id, string State, string Reason, string Partitions = "")
{
    public SlurmArray Array => new(Id.Split('_')[0], Cluster);

    public bool IsAlive => SlurmWords.StateOf(State) is JobState.Waiting or JobState.Running;
}

/// <summary>What Slurm holds of one run at one moment, set against the ledger. All its jobs share one name.</summary>
internal sealed class RunQueue
{
    private readonly Dictionary<(string Cluster, string Id), QueuedJob> listed;

    /// <exception cref="StepFailedException">Slurm did not answer.</exception>
    public RunQueue(string folder)
    {
        // A job enters the ledger before the queue, so read in this order the ledger knows all that the queue lists.
        var jobs = Clusters(folder).SelectMany(cluster => Ask(cluster, folder)).ToList();
        var ledger = new SubmissionLedger(folder).All();
        listed = jobs.OrderBy(job => job.State == "REVOKED")
            .DistinctBy(job => (job.Cluster, job.Id))
            .ToDictionary(job => (job.Cluster, job.Id));
        Strays = [.. jobs.Select(job => job.Array).Except(ledger.Select(one => one.Array))];
        Submissions = SubmissionLedger.Latest(ledger);

        // Where sbatch's answer was lost, the array that the ledger does not know is the one that it made.
        var unconfirmed = Enumerable.Reverse(ledger).TakeWhile(one => !one.Array.IsConfirmed).ToHashSet();
        if (unconfirmed.Count > 0 && Strays is [var found])
        {
            Submissions = Submissions.ConvertAll(one => unconfirmed.Contains(one) ? one with { Array = found } : one);
            Recovered = Submissions.FindAll(one => one.Array == found);
            Strays = [];
        }
    }

    /// <summary>Each job's last submission.</summary>
    public List<Submission> Submissions { get; }

    /// <summary>Those of them whose number only the queue has told.</summary>
    public List<Submission> Recovered { get; } = [];

    /// <summary>Arrays with this run's name, of which we do not know what they do.</summary>
    public List<SlurmArray> Strays { get; }

    public static string NameOf(string folder) =>
        "cfield-" + Convert.ToHexStringLower(Sha256.Of(Encoding.UTF8.GetBytes(folder)), 0, 6);

    /// <summary>The clusters that this run's jobs last went to, whatever the settings say today.</summary>
    public static IEnumerable<string> Clusters(string folder) =>
        SubmissionLedger
            .Latest(new SubmissionLedger(folder).All())
            .SelectMany(one => one.Array.Cluster.Split(','))
            .Distinct()
            .DefaultIfEmpty("");

    public static void Cancel(IEnumerable<(string Cluster, string Id)> jobs)
    {
        foreach (var cluster in jobs.Distinct().GroupBy(job => job.Cluster, job => job.Id))
        {
            foreach (var some in cluster.Chunk(1000))
            {
                _ = SlurmTools.Run("scancel", cluster.Key, ["--quiet", .. some]);
            }
        }
    }

    public QueuedJob Find(Submission submission) =>
        listed.GetValueOrDefault(submission.Task)
        // Array tasks that were cancelled before they started are listed as one, without an index.
        ?? listed.GetValueOrDefault((submission.Array.Cluster, submission.Array.Number))
        ?? new(submission.Array.Cluster, submission.SlurmId, SlurmWords.Unlisted, "None");

    // By name, since squeue fails on a job number that it has forgotten.
    private static IEnumerable<QueuedJob> Ask(string cluster, string folder)
    {
        string[] arguments = ["--noheader", "--all", "--array", "--states=all", "--format=%i|%T|%r|%P"];
        string[] scope = cluster == "" ? ["--federation"] : [];
        var output = SlurmTools.Run("squeue", cluster, [.. arguments, .. scope, $"--name={NameOf(folder)}"]);
        foreach (var line in output.Split('\n', StringSplitOptions.TrimEntries))
        {
            if (line.Split(' ') is ["CLUSTER:", var name] && cluster != "")
            {
                cluster = name;
            }
            else if (line.Split('|') is [var id, var state, var reason, .. var partitions])
            {
                yield return new(cluster, id, state, reason, string.Concat(partitions));
            }
        }
    }
}
