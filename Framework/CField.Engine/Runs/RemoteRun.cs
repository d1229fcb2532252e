using System.Diagnostics;
using System.Text.Json.Nodes;
using CField.Engine.Output;

namespace CField.Engine.Runs;

/// <summary>Hands a study's missing jobs to an executor, and waits for them.</summary>
internal sealed class RemoteRun(Study study, IExecutor executor, RunRequest request)
{
    private readonly RunFolder folder = RunFolder.For(study.Store, study.Output);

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

    /// <summary>A local run would take the record of these jobs, and leave nothing to stop them by.</summary>
    /// <exception cref="InputException">Jobs that write to the same output folder are still alive.</exception>
    public static void RequireNoJobs(Study study, Action<string> log)
    {
        var folder = RunFolder.For(study.Store, study.Output);
        if (
            folder is { End: null, IsCancelled: false, Record.Executor: not HostSettings.LocalExecutor and var name }
            && HasLiveJobs(name)
        )
        {
            throw new InputException(
                $"{name} jobs that write to {study.Output} are still queued. Attach to them with --executor {name}, "
                    + "or stop them with 'cfield cancel'."
            );
        }

        bool HasLiveJobs(string executor)
        {
            try
            {
                return Executors
                    .Build(executor, study.Settings, study.Catalog, log)
                    .Status(folder.Path)
                    .Any(job => job.State < JobState.Ended);
            }
            catch (Exception error) when (error is StepFailedException or InputException)
            {
                // The store may have been copied away from the cluster.
                return false;
            }
        }
    }

    public RunResult? Run(CancellationToken cancellation)
    {
        var last = Submit(cancellation);
        if (request.Detach)
        {
            RequireProspects(last, cancellation);
            return null;
        }

        var status = Wait(last, cancellation);
        var since = Stopwatch.StartNew();
        while (
            folder.End is null
            && !folder.IsCancelled
            && status.State == JobState.Ended
            && since.Elapsed < study.Settings.FileDelay
        )
        {
            _ = cancellation.WaitHandle.WaitOne(500);
            cancellation.ThrowIfCancellationRequested();
        }

        if (folder.End is not { } end)
        {
            // Without the last job, the others would only keep the queue busy.
            executor.Cancel(folder.Path);
            throw folder.IsCancelled
                ? new OperationCanceledException()
                : new StepFailedException(
                    $"the job that writes the report did not finish ({status.Detail}). See {folder.LogOf(last)}. "
                        + "The same command carries on."
                );
        }

        return end.BadInput is null
            ? new(study.Output, new("summary", []), end.Remarks) { Computed = end.Computed, Reused = end.Reused }
            : throw new InputException(end.BadInput);
    }

    private string Submit(CancellationToken cancellation)
    {
        using var held = FileLock.Take(
            folder.LockPath,
            () => request.Log($"waiting for another run that writes to {study.Output}"),
            cancellation
        );
        var missing = Job.Of(study.Plan).FindAll(job => job.Tasks.Exists(task => !study.Forecast[task].IsStored));
        var order = new WorkOrder(
            Provenance.ResolvedWorkflow(study.Plan),
            study.Output,
            study.Settings.Cache,
            study.Settings.Executor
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
        var stages = missing
            .GroupBy(job => job.Stage, job => job.Id)
            .OrderBy(stage => stage.Key)
            .Select(stage => (IReadOnlyList<string>)[.. stage]);
        executor.Submit(
            new(study.Plan.Workflow.Name, folder.Path, [.. ThisProgram(), "work", orderPath], [.. stages, [last]])
        );
        return last;
    }

    // A scheduler may accept jobs that can never start, and say so a moment later. Nobody would be there to see it.
    private void RequireProspects(string last, CancellationToken cancellation)
    {
        _ = cancellation.WaitHandle.WaitOne(2000);
        var jobs = (Poll() ?? []).Where(job => folder.Record!.JobSeconds!.ContainsKey(job.Id)).ToList();
        if (
            folder.End is null
            && jobs.Find(job => job.State == JobState.Failed) is { } failed
            && jobs.TrueForAll(job => job.State == JobState.Failed || job.Id == last)
        )
        {
            executor.Cancel(folder.Path);
            throw new StepFailedException($"the jobs failed at once ({failed.Detail}). See {folder.LogOf(failed.Id)}");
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

    // The scheduler is asked ever more rarely, down to twice a minute; the run's own files are cheap to watch in between.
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
                request.Log("The jobs go on. The same command attaches to them again, and 'cfield cancel' stops them.");
                cancellation.ThrowIfCancellationRequested();
            }
        }

        return new(last, JobState.Ended, "");
    }

    private IReadOnlyList<JobStatus>? Poll()
    {
        try
        {
            return executor.Status(folder.Path);
        }
        catch (StepFailedException error)
        {
            request.Log($"notice: the scheduler did not answer, and will be asked again: {error.Message}");
            return null;
        }
    }
}

/// <summary>All that a worker needs. Like a provenance file, it can be read as a workflow.</summary>
internal sealed record WorkOrder(JsonObject Workflow, string Output, string Cache, string Executor)
{
    public const string LastJobPrefix = "report-";

    public static WorkOrder Load(string path) =>
        JsonReader.ReadFile(path) is var root && root["output"] is { } output
            ? new([], output.Text, root["cache"]!.Text, root["executor"]!.Text)
            : throw Problems.Of(root.Place, "this is not a work order.");

    /// <summary>Returns its path, and the id of its last job. Both change with anything that changes a result.</summary>
    public (string Path, string LastJob) Save(RunFolder folder, Plan plan)
    {
        var text = new JsonObject
        {
            ["format"] = "cfield-provenance",
            ["output"] = Output,
            ["cache"] = Cache,
            ["executor"] = Executor,
            ["workflow"] = Workflow,
        }.ToJsonString(Node.Indented);
        var hash = Hashes.OfText(text + string.Concat(plan.Tasks.Select(task => task.Key)))[..12];
        AtomicFile.WriteText(folder.In($"order-{hash}.json"), text);
        return (folder.In($"order-{hash}.json"), LastJobPrefix + hash);
    }
}
