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
        RunLog log,
        CancellationToken cancellation
    )
    {
        _ = SharedFiles.Await(() => File.Exists(orderPath), settings.FileDelay, cancellation);
        var order = WorkOrder.Load(orderPath);
        var folder = new RunFolder(Path.GetDirectoryName(orderPath)!);
        var request = new RunRequest(orderPath) { Output = order.Output, Lines = log };
        try
        {
            folder.SetFailure(id, null);

            // The order names every outside plugin that it needs.
            var study = Study.Load(
                request,
                settings with
                {
                    Cache = order.Cache,
                    Plugins = [],
                    Executor = order.Executor,
                    Keep = order.Keep,
                }
            );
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
        _ = SharedFiles.Await(
            () =>
                needed
                    .Except(job.Tasks)
                    .Where(task => task.Kind == PluginKind.Simulation)
                    .All(task => study.Store.Has(task.Key)),
            study.Settings.FileDelay,
            cancellation
        );
        using var run = new LocalRun(study, request, folder, id).Settle(
            study.Plan.Tasks.Where(needed.Contains),
            null,
            cancellation
        );
        folder.SetProgress(id, new(Fraction: 1, SecondsLeft: 0, Active: []));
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
        var statuses = new Lazy<Dictionary<string, JobStatus>>(() => Statuses(study, folder, executor, request.Lines));
        bool IsAccountedFor(Job job) =>
            (
                study.Store.Load(job.Simulation.Key, _ => { }) is { } stored
                && study.Store.Chain(job.Simulation.ChainKey).Survey().Samples >= (stored.SampleCount ?? 0)
            )
            || folder.FailureOf(job.Id) is not null
            || statuses.Value.GetValueOrDefault(job.Id)?.State == JobState.Failed;

        string WhyMissing(PlannedTask simulation)
        {
            var job = Job.IdOf(simulation);
            string Ending() => statuses.Value.GetValueOrDefault(job)?.Detail ?? "the scheduler gives no reason";
            var reason = folder.FailureOf(job)?.TrimEnd('.') ?? $"its job ended without a result ({Ending()})";
            return $"{reason}. See {folder.LogOf(job)}";
        }

        var jobs = Job.Of(study.Plan);
        _ = SharedFiles.Await(() => jobs.TrueForAll(IsAccountedFor), study.Settings.FileDelay, cancellation);
        var result = new LocalRun(study, request, folder, id).RunAll(WhyMissing, cancellation);
        return [.. result.Remarks.Where(remark => remark.Severity == Severity.Failure)];
    }

    private static Dictionary<string, JobStatus> Statuses(Study study, RunFolder folder, string executor, RunLog log)
    {
        try
        {
            return Executors.Status(executor, study, folder, log).ToDictionary(job => job.Id);
        }
        catch (Exception error) when (error is StepFailedException or InputException)
        {
            // Some clusters' nodes cannot ask the scheduler.
            return [];
        }
    }
}
