using System.Text.RegularExpressions;

namespace CField.Slurm;

/// <summary>What Slurm's states, reasons and errors mean, after squeue(1) and its list of job reason codes.</summary>
internal static partial class SlurmWords
{
    /// <summary>Our state for a job that Slurm has forgotten.</summary>
    public const string Unlisted = "no longer listed";

    public static JobState StateOf(string state) =>
        state switch
        {
            "COMPLETED" or Unlisted => JobState.Ended,
            "FAILED" or "CANCELLED" or "TIMEOUT" or "OUT_OF_MEMORY" => JobState.Failed,
            "NODE_FAIL" or "BOOT_FAIL" or "DEADLINE" or "PREEMPTED" => JobState.Failed,
            "RUNNING" or "COMPLETING" or "SIGNALING" or "STAGE_OUT" or "RESIZING" => JobState.Running,

            // Another cluster of a federation has started it.
            "REVOKED" => JobState.Running,
            _ => JobState.Waiting,
        };

    /// <summary>
    /// Whether the job's own request breaks a rule, so that no amount of waiting helps. Limits on the total of a user
    /// or an account, holds, and nodes that are down do not count: they pass.
    /// </summary>
    /// <param name="job">The job.</param>
    /// <param name="hasChoice">
    /// Whether it may use several partitions or QOS. Slurm gives the reason for one only.
    /// </param>
    public static bool CanNeverStart(QueuedJob job, bool hasChoice) =>
        job.State == "PENDING"
        && (job.Reason == "DependencyNeverSatisfied" || (!hasChoice && BrokenRule().IsMatch(job.Reason)));

    /// <summary>Slurm's words for what keeps a job waiting; null if it only waits for its turn.</summary>
    public static string? Obstacle(QueuedJob job) =>
        job.State switch
        {
            "PENDING" => OrdinaryWait().IsMatch(job.Reason) ? null : job.Reason,
            "SUSPENDED" or "STOPPED" or "SPECIAL_EXIT" or "REQUEUE_HOLD" or "RESV_DEL_HOLD" => job.State,
            _ => null,
        };

    /// <summary>Whether sbatch may have been refused for the number of jobs in the queue.</summary>
    public static bool IsSubmitLimit(string error)
    {
        // One sentence covers every accounting limit. Most versions name the limit on the line before it.
        var isUnnamedLimit =
            error.Contains("job submit limit", StringComparison.Ordinal) && !LimitName().IsMatch(error);
        return isUnnamedLimit || SubmitLimit().IsMatch(error);
    }

    /// <summary>Whether the controller's answer was lost, so that it may have taken the job all the same.</summary>
    public static bool IsLostAnswer(string error) => LostAnswer().IsMatch(error);

    [GeneratedRegex(
        @"^((QOS|Assoc)Max\w+Per(Job|Node)(Limit)?|QOSMin\w+|MaxMemPerLimit|(Account|QOS)NotAllowed"
            + "|PartitionTimeLimit|PartitionConfig|BadConstraints)$"
    )]
    private static partial Regex BrokenRule();

    [GeneratedRegex("^(None|Priority|Resources|Dependency|BeginTime|WaitingForScheduling|Prolog|Cleaning|)$")]
    private static partial Regex OrdinaryWait();

    [GeneratedRegex(@"\b(QOS|Assoc)(Max|Min|Grp)\w+")]
    private static partial Regex LimitName();

    [GeneratedRegex("(Max|Grp)Submit|temporarily un(able|available)")]
    private static partial Regex SubmitLimit();

    [GeneratedRegex("timed out|zero bytes|unexpected message|connection|unable to contact", RegexOptions.IgnoreCase)]
    private static partial Regex LostAnswer();
}
