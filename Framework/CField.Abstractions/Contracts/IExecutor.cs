namespace CField;

/// <summary>
/// Hands a run's jobs to a scheduler. Its options come from the section of <c>cfield.json</c> with its name.
/// </summary>
public interface IExecutor
{
    /// <summary>
    /// Submits those jobs that are not already waiting or running. If it is refused, it takes back what it submitted.
    /// </summary>
    void Submit(JobPlan plan);

    /// <summary>Asks the scheduler, once, about the jobs that were submitted from this folder.</summary>
    IReadOnlyList<JobStatus> Status(string folder);

    /// <summary>Stops all jobs that were submitted from this folder.</summary>
    void Cancel(string folder);
}

/// <summary>
/// The missing work of a run. A job is <paramref name="Command"/> followed by the job's id. It exits with 0 when done,
/// 1 or 2 when it failed, and 130 when SIGTERM made it checkpoint and stop, after which the same command carries on.
/// </summary>
/// <param name="Name">The workflow's name. It is the user's text, and may hold any character.</param>
/// <param name="Folder">A folder on the shared file system for the executor's scripts and records. A job's output goes
/// to <c>logs/ID.log</c> in it.</param>
/// <param name="Command">The worker's program and arguments.</param>
/// <param name="Stages">
/// The jobs' ids. A stage starts once all jobs of the earlier ones have ended, well or not.
/// </param>
public sealed record JobPlan(
    string Name,
    string Folder,
    IReadOnlyList<string> Command,
    IReadOnlyList<IReadOnlyList<string>> Stages
);

/// <summary>Where a job stands.</summary>
public enum JobState
{
    /// <summary>It is in the queue.</summary>
    Waiting,

    /// <summary>It runs.</summary>
    Running,

    /// <summary>It ended well, or so long ago that the scheduler has forgotten it.</summary>
    Ended,

    /// <summary>It failed or was cancelled.</summary>
    Failed,
}

/// <summary>What the scheduler says of a job.</summary>
/// <param name="Id">The job's id in the plan.</param>
/// <param name="State">Where it stands.</param>
/// <param name="Detail">The scheduler's own number and words for it.</param>
public sealed record JobStatus(string Id, JobState State, string Detail)
{
    /// <summary>The scheduler's words for what keeps the job waiting, if that is more than its turn.</summary>
    public string? Obstacle { get; init; }
}
