using System.Diagnostics;
using CField.Engine.Output;

namespace CField.Engine.Runs;

/// <summary>Hands a study's missing jobs to an executor, and waits for them.</summary>
internal sealed class RemoteRun(Study study, IExecutor executor, RunRequest request)
{
    private readonly RunFolder folder = RunFolder.For(study.Store, study.Output);
    private readonly HashSet<string> reported = [];

    /// <summary>Adds up the jobs' own reports, each weighted by its expected time.</summary>
    public static RunProgress Progress(RunFolder folder, IReadOnlyList<JobStatus> jobs)
    {
        var seconds = folder.Record?.JobSeconds ?? [];
        var known = jobs.Where(job => seconds.ContainsKey(job.Id))
            .Select(job =>
                (
                    job.State,
                    Seconds: seconds[job.Id],
                    Own: job.State == JobState.Running ? folder.ProgressOf(job.Id) : null
                )
            )
            .ToList();
        var left = known.Sum(job =>
            job.State is JobState.Ended or JobState.Failed ? 0 : job.Seconds * (1 - (job.Own?.Fraction ?? 0))
        );
        return new(
            1 - left / Math.Max(1e-9, known.Sum(job => job.Seconds)),
            left / Math.Max(1, known.Count(job => job.State == JobState.Running)),
            [.. known.SelectMany(job => job.Own?.Active ?? [])]
        );
    }

    /// <summary>Whether an executor may still have jobs that write to the study's output folder.</summary>
    public static bool IsUnfinished(Study study) =>
        RunFolder.For(study.Store, study.Output)
            is { End: null, IsCancelled: false, Record.Executor: not HostSettings.LocalExecutor };

    /// <summary>A local run would take the record of these jobs, and leave nothing to stop them by.</summary>
    /// <exception cref="InputException">Jobs that write to the same output folder are, or may be, alive.</exception>
    public static void RequireNoJobs(Study study, RunLog log)
    {
        var folder = RunFolder.For(study.Store, study.Output);
        if (!IsUnfinished(study))
        {
            return;
        }

        var name = folder.Record!.Executor;
        var jobs = $"{name} jobs that write to {study.Output}";
        IReadOnlyList<JobStatus> statuses = [];
        try
        {
            statuses = Executors.Status(name, study, folder, log);
        }
        catch (StepFailedException silence)
        {
            throw new InputException(
                $"{jobs} may still be queued, and the scheduler does not answer: {silence.Message}. "
                    + "Try again later, or choose another --out."
            );
        }
        catch (InputException unreachable)
        {
            // The store may have been copied away from the cluster.
            log.Notice($"any {jobs} are out of reach from here, and are forgotten. {unreachable.Message}");
        }

        if (statuses.Any(job => job.State < JobState.Ended))
        {
            throw new InputException(
                $"{jobs} are still queued. Attach to them with --executor {name}, or stop them with 'cfield cancel'."
            );
        }
    }

    /// <summary>One line for each thing that keeps jobs waiting, other than their turn.</summary>
    public static IEnumerable<string> Obstacles(IEnumerable<JobStatus> jobs) =>
        jobs.Where(job => job.Obstacle is not null)
            .GroupBy(job => job.Obstacle)
            .Select(held => $"{Readable.Count(held.Count(), "job")} cannot start yet ({held.First().Detail})");

    public RunResult? Run(CancellationToken cancellation)
    {
        var stages = Submit(cancellation);
        var last = stages[^1][0];
        if (request.Detach)
        {
            RequireProspects(stages[0], cancellation);
            return null;
        }

        var status = Wait(last, cancellation);
        if (status.State == JobState.Ended)
        {
            _ = SharedFiles.Await(
                () => folder.End is not null || folder.IsCancelled,
                study.Settings.FileDelay,
                cancellation
            );
        }

        if (folder.End is not { } end)
        {
            throw folder.IsCancelled
                ? new OperationCanceledException()
                : new StepFailedException(
                    $"the job that writes the report did not finish ({status.Detail}). See {folder.LogOf(last)}. "
                        + "Any other jobs go on. The same command carries on, and 'cfield cancel' stops them."
                );
        }

        return end.BadInput is null
            ? new(study.Output, new("summary", []), end.Remarks) { Computed = end.Computed, Reused = end.Reused }
            : throw new InputException(end.BadInput);
    }

    /// <summary>Returns the jobs of each stage. The last stage is the one job that writes the output.</summary>
    private List<IReadOnlyList<string>> Submit(CancellationToken cancellation)
    {
        using var held = folder.Lock(study, request.Lines, cancellation);
        var missing = Job.Of(study.Plan).FindAll(job => job.Tasks.Exists(task => !study.Forecast[task].IsStored));
        var order = new WorkOrder(
            Provenance.ResolvedWorkflow(study.Plan),
            study.Output,
            study.Settings.Cache,
            study.Settings.Executor,
            study.Settings.Keep
        );
        var (orderPath, last) = order.Save(folder, study.Plan);
        var seconds = missing.ToDictionary(job => job.Id, job => job.Tasks.Sum(task => study.Forecast[task].Seconds));
        seconds[last] = Math.Max(1, study.Forecast.CoreSeconds - seconds.Values.Sum());
        (folder.IsCancelled, folder.End) = (false, null);
        folder.Record = new(
            study.Plan.Workflow.Stem,
            study.Plan.Workflow.Name,
            study.Output,
            study.Settings.Executor,
            DateTime.UtcNow,
            seconds
        );
        _ = Directory.CreateDirectory(Path.GetDirectoryName(folder.LogOf(last))!);
        var simulations = missing.GroupBy(job => job.Stage, job => job.Id).OrderBy(stage => stage.Key);
        List<IReadOnlyList<string>> stages = [.. simulations.Select(stage => stage.ToList()), [last]];
        executor.Submit(new(study.Plan.Workflow.Name, folder.Path, [.. ThisProgram(), "work", orderPath], stages));
        return stages;
    }

    // A scheduler may accept jobs that can never start, and say so a moment later. Nobody would be there to see it.
    private void RequireProspects(IReadOnlyList<string> firstStage, CancellationToken cancellation)
    {
        _ = cancellation.WaitHandle.WaitOne(2000);
        var jobs = (Poll() ?? []).Where(job => firstStage.Contains(job.Id)).ToList();
        if (folder.End is null && jobs is [var first, ..] && jobs.TrueForAll(job => job.State == JobState.Failed))
        {
            executor.Cancel(folder.Path);
            throw new StepFailedException($"the jobs failed at once ({first.Detail}). See {folder.LogOf(first.Id)}");
        }
    }

    // The worker is the tool's assembly under the runtime that runs this process, so it needs nothing on PATH.
    private string[] ThisProgram()
    {
        var runtime = System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory();

        // The tool in a Python wheel carries its own runtime, and has no 'dotnet' command.
        return File.Exists(Path.Combine(study.Settings.Home, "System.Private.CoreLib.dll"))
            ? [Path.Combine(study.Settings.Home, "cfield")]
            :
            [
                Path.GetFullPath(Path.Combine(runtime, "..", "..", "..", "dotnet")),
                Path.Combine(study.Settings.Home, "cfield.dll"),
            ];
    }

    // The scheduler is asked ever more rarely, down to twice a minute; the run's own files are cheap to watch in
    // between.
    private JobStatus Wait(string last, CancellationToken cancellation)
    {
        var (clock, nextPoll) = (Stopwatch.StartNew(), TimeSpan.Zero);
        IReadOnlyList<JobStatus> jobs = [];
        while (folder.End is null)
        {
            if (clock.Elapsed >= nextPoll || folder.IsCancelled)
            {
                jobs = Poll() ?? jobs;
                nextPoll = clock.Elapsed + TimeSpan.FromSeconds(Math.Clamp(clock.Elapsed.TotalSeconds / 5, 2, 30));
                if (jobs.FirstOrDefault(job => job.Id == last) is { State: JobState.Ended or JobState.Failed } ended)
                {
                    return ended;
                }
            }

            request.Progress(Progress(folder, jobs));
            if (cancellation.WaitHandle.WaitOne(1000))
            {
                request.Lines.Info(
                    "The jobs go on. The same command attaches to them again, and 'cfield cancel' stops them."
                );
                cancellation.ThrowIfCancellationRequested();
            }
        }

        return new(last, JobState.Ended, "");
    }

    private IReadOnlyList<JobStatus>? Poll()
    {
        try
        {
            var jobs = executor.Status(folder.Path);
            var news = jobs.Where(job => job.Obstacle is not null && !reported.Contains(job.Obstacle)).ToList();
            Obstacles(news).ToList().ForEach(request.Lines.Notice);
            reported.UnionWith(news.Select(job => job.Obstacle!));
            return jobs;
        }
        catch (StepFailedException error)
        {
            request.Lines.Notice($"the scheduler did not answer, and will be asked again: {error.Message}");
            return null;
        }
    }
}
