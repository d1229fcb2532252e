using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace CField.Slurm;

[Plugin("slurm", "Submits a run to Slurm as job arrays over a shared store.", ResultsVersion = 1)]
internal sealed partial class SlurmExecutor(SlurmOptions options, ITaskContext context) : IExecutor
{
    private const int DefaultArraySize = 1001;

    // Slurm would keep a job with one of these reasons pending for ever.
    private static readonly string[] Hopeless =
    [
        "PartitionTimeLimit",
        "PartitionNodeLimit",
        "PartitionConfig",
        "DependencyNeverSatisfied",
        "BadConstraints",
        "InvalidAccount",
        "InvalidQOS",
        "AccountNotAllowed",
        "QOSNotAllowed",
        "QOSMaxWallDurationPerJobLimit",
        "AssocMaxWallDurationPerJobLimit",
        "launch failed requeued held",
    ];

    private readonly IReadOnlyList<string> profile = options.ToArguments();

    public void Submit(JobPlan plan)
    {
        var ledger = new SubmissionLedger(plan.Folder);
        var alive = Status(plan.Folder)
            .Where(job => job.State is JobState.Waiting or JobState.Running)
            .Select(job => job.Id)
            .ToHashSet();
        var live = ledger
            .Read()
            .Where(submission => alive.Contains(submission.Job))
            .ToDictionary(submission => submission.Job);
        var (size, added, earlier) = (ArraySize(), new List<Submission>(), new List<Submission>());
        try
        {
            foreach (var stage in plan.Stages)
            {
                // A live job does not wait for jobs that were submitted after it, so it is replaced.
                var kept = stage
                    .Where(job => added.Count == 0 && live.ContainsKey(job))
                    .Select(job => live[job])
                    .ToList();
                var before = added.Count;
                foreach (var jobs in stage.Except(kept.Select(submission => submission.Job)).Chunk(Math.Max(1, size)))
                {
                    var array = SubmitArray(
                        plan,
                        jobs,
                        size > 0,
                        [.. earlier.Select(submission => submission.Array).Distinct()]
                    );
                    ledger.Add(array);
                    added.AddRange(array);
                }

                earlier.AddRange([.. kept, .. added[before..]]);
            }
        }
        catch (StepFailedException refusal)
        {
            CancelJobs(added.Select(submission => submission.Array));
            ledger.Add(live.Values);
            var log = Path.Combine(plan.Folder, "logs", "submit.log");
            File.AppendAllLines(
                log,
                [$"sbatch {string.Join(' ', profile.Select(BatchScript.Quote))}", refusal.Message]
            );
            throw new StepFailedException(
                $"Slurm refused the run, and none of it is left in the queue. {refusal.Message}. "
                    + $"Check the section 'slurm' of cfield.json. See {log}"
            );
        }

        CancelJobs(live.Values.Except(earlier).Select(submission => submission.SlurmId));
        context.Log(
            $"Slurm: submitted {added.Count} jobs, and attached to {earlier.Count - added.Count}. "
                + $"Logs are in {Path.Combine(plan.Folder, "logs")}"
        );
    }

    public IReadOnlyList<JobStatus> Status(string folder)
    {
        // By name, since squeue fails on a job number that it has forgotten.
        var queue = SlurmTools
            .Run(
                "squeue",
                "--noheader",
                "--all",
                "--array",
                "--states=all",
                $"--name={NameOf(folder)}",
                "--format=%i|%T|%r"
            )
            .Split('\n')
            .Select(line => line.Trim().Split('|'))
            .Where(cells => cells.Length == 3)
            .DistinctBy(cells => cells[0])
            .ToDictionary(cells => cells[0], cells => (State: cells[1], Reason: cells[2]));
        var stuck = queue
            .Where(job => job.Value.State == "PENDING" && Hopeless.Contains(job.Value.Reason))
            .Select(job => job.Key)
            .ToHashSet();
        CancelJobs(stuck);
        return new SubmissionLedger(folder)
            .Read()
            .ConvertAll(submission =>
            {
                // Array tasks that were cancelled before they started are listed as one, without an index.
                var (state, reason) = queue.GetValueOrDefault(
                    submission.SlurmId,
                    queue.GetValueOrDefault(submission.Array, (State: "no longer listed", Reason: "None"))
                );
                var detail = $"Slurm job {submission.SlurmId}: {state}{(reason == "None" ? "" : $", {reason}")}";
                return new JobStatus(
                    submission.Job,
                    stuck.Contains(submission.SlurmId) ? JobState.Failed : StateOf(state),
                    stuck.Contains(submission.SlurmId) ? detail + ", so it could never start" : detail
                );
            });
    }

    public void Cancel(string folder) => SlurmTools.Run("scancel", $"--name={NameOf(folder)}");

    private static JobState StateOf(string state) =>
        state switch
        {
            "COMPLETED" or "no longer listed" => JobState.Ended,
            "FAILED"
            or "CANCELLED"
            or "TIMEOUT"
            or "OUT_OF_MEMORY"
            or "NODE_FAIL"
            or "BOOT_FAIL"
            or "DEADLINE"
            or "PREEMPTED"
            or "REVOKED" => JobState.Failed,
            "RUNNING" or "COMPLETING" or "SIGNALING" or "STAGE_OUT" => JobState.Running,
            _ => JobState.Waiting,
        };

    private static string NameOf(string folder) =>
        "cfield-" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(folder)), 0, 6);

    private static void CancelJobs(IEnumerable<string> ids)
    {
        foreach (var some in ids.Distinct().Chunk(1000))
        {
            _ = SlurmTools.Run("scancel", ["--quiet", .. some]);
        }
    }

    /// <summary>The most tasks in one array; 0 if the cluster allows no arrays.</summary>
    private static int ArraySize() =>
        ArrayLimit()
            .Matches(SlurmTools.Run("scontrol", "show", "config"))
            .Select(limit => int.Parse(limit.Groups[1].Value, CultureInfo.InvariantCulture))
            .DefaultIfEmpty(DefaultArraySize)
            .Min();

    [GeneratedRegex(@"(?:MaxArraySize\s*=\s*|max_array_tasks=)([0-9]{1,9})")]
    private static partial Regex ArrayLimit();

    private List<Submission> SubmitArray(JobPlan plan, string[] jobs, bool asArray, List<string> after)
    {
        var script = Path.Combine(plan.Folder, $"job-{jobs[0]}.sh");
        File.WriteAllText(script, BatchScript.For(plan, jobs, options.Setup));

        // The script keeps its own log, because sbatch would read % and \ in a path as patterns.
        List<string> arguments =
        [
            "--parsable",
            "--requeue",
            "--output=/dev/null",
            .. profile,
            $"--job-name={NameOf(plan.Folder)}",
            $"--comment={string.Concat(plan.Name.Where(c => !char.IsControl(c)).Take(100))}",
        ];
        arguments.AddRange(asArray ? [FormattableString.Invariant($"--array=0-{jobs.Length - 1}")] : []);
        arguments.AddRange(
            after.Count > 0 ? [$"--dependency=afterany:{string.Join(':', after)}", "--kill-on-invalid-dep=yes"] : []
        );
        var array = SlurmTools.Run("sbatch", [.. arguments, script]).Trim().Split('\n')[^1].Split(';')[0];
        var submissions = jobs.Select((job, index) => new Submission(job, array, asArray ? index : null)).ToList();
        submissions.ForEach(one =>
            File.AppendAllLines(
                Path.Combine(plan.Folder, "logs", one.Job + ".log"),
                [$"Submitted as Slurm job {one.SlurmId}"]
            )
        );
        return submissions;
    }
}
