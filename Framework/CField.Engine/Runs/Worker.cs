using System.Diagnostics;
using CField.Engine.Execution;

namespace CField.Engine.Runs;

/// <summary>Does one job of a run on a cluster's node.</summary>
internal static class Worker
{
    /// <summary>Returns the job's failures.</summary>
    public static IReadOnlyList<Remark> Run(
        string orderPath,
        string id,
        HostSettings settings,
        Action<string> log,
        CancellationToken cancellation
    )
    {
        _ = Await(() => File.Exists(orderPath), settings.FileDelay, cancellation);
        var order = WorkOrder.Load(orderPath);
        var folder = new RunFolder(Path.GetDirectoryName(orderPath)!);
        var request = new RunRequest(orderPath) { Output = order.Output, Log = log };
        try
        {
            folder.SetFailure(id, null);

            // The order names every outside plugin that it needs.
            var study = Study.Load(request, settings with { Cache = order.Cache, Plugins = [] });
            return id.StartsWith(WorkOrder.LastJobPrefix, StringComparison.Ordinal)
                ? Finish(study, request, folder, id, order.Executor, cancellation)
                : Simulate(study, request, folder, id, cancellation);
        }
        catch (InputException error)
        {
            folder.SetFailure(id, error.Message);
            throw;
        }
    }

    private static List<Remark> Simulate(
        Study study,
        RunRequest request,
        RunFolder folder,
        string id,
        CancellationToken cancellation
    )
    {
        var job = Job.Of(study.Plan).Find(job => job.Id == id)
            ?? throw new InputException(
                "a plugin or an input file has changed since this job was submitted. Run the workflow again."
            );
        var needed = job.WithInputs();
        _ = Await(
            () =>
                needed
                    .Except(job.Tasks)
                    .Where(task => task.Kind == PluginKind.Simulation)
                    .All(task => study.Store.Has(task.Key)),
            study.Settings.FileDelay,
            cancellation
        );
        var run = new LocalRun(study, request, folder, id).Settle(
            study.Plan.Tasks.Where(needed.Contains),
            null,
            cancellation
        );
        if (run.Outcomes[job.Simulation] is { Ending: Ending.Failed } failed)
        {
            folder.SetFailure(id, failed.Failure);
        }

        return
        [
            .. run
                .Outcomes.Where(pair => pair.Value.Ending == Ending.Failed)
                .Select(pair => new Remark(Severity.Failure, pair.Key.Title, pair.Value.Failure)),
        ];
    }

    private static List<Remark> Finish(
        Study study,
        RunRequest request,
        RunFolder folder,
        string id,
        string executor,
        CancellationToken cancellation
    )
    {
        var statuses = new Lazy<Dictionary<string, JobStatus>>(() => Statuses(study, folder, executor, request.Log));
        bool IsAccountedFor(Job job) =>
            (
                study.Store.Load(job.Simulation.Key, _ => { }) is { } stored
                && study.Store.Chain(job.Simulation.ChainKey).Survey().Samples >= (stored.SampleCount ?? 0)
            )
            || folder.FailureOf(job.Id) is not null
            || statuses.Value.GetValueOrDefault(job.Id)?.State == JobState.Failed;

        var jobs = Job.Of(study.Plan);
        _ = Await(() => jobs.TrueForAll(IsAccountedFor), study.Settings.FileDelay, cancellation);
        var result = new LocalRun(study, request, folder, id).RunAll(
            task =>
                Job.IdOf(task) is var job && folder.FailureOf(job) is { } failure
                    ? $"{failure.TrimEnd('.')}. See {folder.LogOf(job)}"
                    : $"its job ended without a result ({statuses.Value.GetValueOrDefault(job)?.Detail ?? "the scheduler gives no reason"}). See {folder.LogOf(job)}",
            cancellation
        );
        return [.. result.Remarks.Where(remark => remark.Severity == Severity.Failure)];
    }

    private static Dictionary<string, JobStatus> Statuses(
        Study study,
        RunFolder folder,
        string executor,
        Action<string> log
    )
    {
        try
        {
            return Executors
                .Build(executor, study.Settings, study.Catalog, log)
                .Status(folder.Path)
                .ToDictionary(job => job.Id);
        }
        catch (Exception error) when (error is StepFailedException or InputException)
        {
            // Some clusters' nodes cannot ask the scheduler.
            return [];
        }
    }

    // A network file system may show another machine's file only after a while.
    private static bool Await(Func<bool> isThere, TimeSpan delay, CancellationToken cancellation)
    {
        for (var clock = Stopwatch.StartNew(); !isThere(); cancellation.ThrowIfCancellationRequested())
        {
            if (clock.Elapsed >= delay)
            {
                return false;
            }

            _ = cancellation.WaitHandle.WaitOne(1000);
        }

        return true;
    }
}
