namespace CField.Slurm;

[Plugin("slurm", "Submits a run to Slurm as job arrays over a shared store.", ResultsVersion = 1)]
internal sealed class SlurmExecutor : IExecutor
{
    private readonly SlurmOptions options;
    private readonly ITaskContext context;

    public SlurmExecutor(SlurmOptions options, ITaskContext context)
    {
        (this.options, this.context) = (options, context);
        options.Check();
    }

    public void Submit(JobPlan plan)
    {
        if (SlurmTools.IgnoredVariables().ToList() is { Count: > 0 } ignored)
        {
            context.Log(
                $"notice: the jobs take no settings from {string.Join(", ", ignored)}. "
                    + "Put those that you want in the section 'slurm' of cfield.json."
            );
        }

        // This clears away live jobs that can never start, so that a mended profile takes effect.
        _ = Status(plan.Folder);
        new Submitter(plan, options, context).Run();
    }

    public IReadOnlyList<JobStatus> Status(string folder)
    {
        var queue = new RunQueue(folder);
        var hopeless = queue.Submissions.Where(one => CanNeverStart(queue.Find(one))).ToHashSet();
        RunQueue.Cancel(hopeless.Select(one => one.Task));
        foreach (var one in hopeless)
        {
            var log = Path.Combine(folder, "logs", one.Job + ".log");
            File.AppendAllText(log, $"Cancelled, since Slurm could never start it: {queue.Find(one).Reason}\n");
        }

        return queue.Submissions.ConvertAll(one => Describe(one, queue.Find(one), hopeless.Contains(one)));
    }

    public void Cancel(string folder)
    {
        foreach (var cluster in RunQueue.Clusters(folder))
        {
            _ = SlurmTools.Run("scancel", cluster, $"--name={RunQueue.NameOf(folder)}");
        }
    }

    private static JobStatus Describe(Submission submission, QueuedJob job, bool isHopeless)
    {
        if (!submission.Array.IsConfirmed)
        {
            return new(submission.Job, JobState.Failed, "Slurm did not take the job");
        }

        var cluster = job.Cluster == "" ? "" : $" on {job.Cluster}";
        var reason = job.Reason == "None" ? "" : $", {job.Reason}";
        var detail = $"Slurm job {submission.SlurmId}{cluster}: {job.State}{reason}";
        return isHopeless
            ? new(submission.Job, JobState.Failed, detail + ", so it could never start")
            : new(submission.Job, SlurmWords.StateOf(job.State), detail) { Obstacle = SlurmWords.Obstacle(job) };
    }

    private bool CanNeverStart(QueuedJob job) =>
        SlurmWords.CanNeverStart(job, hasChoice: job.Partitions.Contains(',') || options.GivesAChoice());
}
