using CField.Engine.Execution;
using CField.Engine.Output;

namespace CField.Engine.Runs;

/// <summary>
/// Runs tasks in this process, while a second thread publishes progress and watches for <c>cfield cancel</c>.
/// </summary>
internal sealed class LocalRun(Study study, RunRequest request, RunFolder folder, string job)
{
    /// <summary>The job name under which a whole local run reports.</summary>
    public const string WholeRun = "local";

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(200);

    public static RunResult Run(Study study, RunRequest request, CancellationToken cancellation)
    {
        var folder = RunFolder.For(study.Store, study.Output);
        using var held = folder.Lock(study, request.Lines, cancellation);
        (folder.IsCancelled, folder.End) = (false, null);
        folder.SetProgress(WholeRun, null);
        folder.Record = new(
            study.Plan.Workflow.Stem,
            study.Plan.Workflow.Name,
            study.Output,
            HostSettings.LocalExecutor,
            DateTime.UtcNow
        );
        return new LocalRun(study, request, folder, WholeRun).RunAll(null, cancellation);
    }

    /// <summary>Settles every task, and writes the output folder.</summary>
    public RunResult RunAll(Func<PlannedTask, string>? missingSimulation, CancellationToken cancellation)
    {
        try
        {
            using var run = Settle(study.Plan.Tasks, missingSimulation, cancellation);
            if (missingSimulation is null && study.Next(run.ResultOf) is { } next)
            {
                request.Lines.Routine(
                    $"the fit goes on, with {Readable.Count(next.Plan.Sweep.Points.Count - study.Plan.Sweep.Points.Count, "more point")}"
                );
                next.RequireDiskSpace();
                var computed = run.Outcomes.Values.Count(outcome => outcome.Ending == Ending.Computed);
                var last = new LocalRun(next, request, folder, job).RunAll(null, cancellation);
                return last with { Computed = last.Computed + computed, Reused = Math.Max(0, last.Reused - computed) };
            }

            var result = new RunWriter(run, study.Output).Write(folder.Record?.Started ?? DateTime.UtcNow);
            folder.End = new(result.Computed, result.Reused, result.MergedRemarks);
            return run.LateMistake is null
                ? result
                : throw new InputException($"{run.LateMistake.Message}\nAll else is in {study.Output}");
        }
        catch (InputException error)
        {
            folder.End = new(0, 0, [], error.Message);
            throw;
        }
    }

    /// <summary>Settles some tasks, which must include their own inputs.</summary>
    public RunState Settle(
        IEnumerable<PlannedTask> tasks,
        Func<PlannedTask, string>? missingSimulation,
        CancellationToken cancellation
    )
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var run = new RunState(study.Plan, study.Settings, request.Lines, stop.Token);
        var scheduler = new Scheduler(run, tasks, study.Forecast);
        var work = Task.Factory.StartNew(
            () => scheduler.Run(new(run) { MissingSimulation = missingSimulation }, stop.Cancel),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

        // On a cluster, many jobs share one file server.
        var ticksBetweenWrites = job == WholeRun ? 5 : 50;
        for (var tick = 0; Task.WaitAny([work], Tick) < 0; tick++)
        {
            var progress = scheduler.Progress();
            request.Progress(progress);
            if (tick % ticksBetweenWrites == 0)
            {
                Publish(progress);
            }

            if (job == WholeRun && folder.IsCancelled)
            {
                stop.Cancel();
            }
        }

        work.GetAwaiter().GetResult();
        return run;
    }

    private void Publish(RunProgress progress)
    {
        try
        {
            folder.SetProgress(job, progress);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Progress is not worth a run. On a full disk the tasks themselves report it.
        }
    }
}
