using CField.Engine.Output;
using CField.Engine.Runs;

namespace CField.Engine;

/// <summary>Runs a workflow, as <c>cfield run</c> does.</summary>
public static class WorkflowRunner
{
    /// <summary>Checks the workflow, computes what the store lacks, and writes the output folder.</summary>
    /// <exception cref="InputException">
    /// The workflow or an input file is wrong, or the run would not fit on the disk.
    /// </exception>
    /// <exception cref="OperationCanceledException">
    /// The run was stopped. Its work is saved, and the same request carries on.
    /// </exception>
    public static RunResult Run(RunRequest request, HostSettings settings, CancellationToken cancellation = default) =>
        Run(Study.Load(request, settings), request, cancellation)
        ?? throw new InvalidOperationException("The run was detached.");

    /// <summary>Null if the run goes on elsewhere.</summary>
    internal static RunResult? Run(Study study, RunRequest request, CancellationToken cancellation)
    {
        var executor = study.BuildExecutor(request.Lines);
        using var owned = executor as IDisposable;
        if (executor is null)
        {
            RemoteRun.RequireNoJobs(study, request.Lines);
        }

        study.RequireDiskSpace();
        OutputFolder.RequireWritable(study.Store.Root, "cache folder");
        OutputFolder.RequireWritable(study.Output, "output folder");
        var outside = study.Plan.Plugins.Where(plugin => !plugin.Origin.IsBuiltIn);
        foreach (var files in outside.GroupBy(plugin => plugin.Origin.Path, plugin => plugin.Name))
        {
            request.Lines.Routine($"outside code: {files.Key} ({string.Join(", ", files)})");
        }

        History.Record(study.Plan, study.Store);

        // With all stored, only the output is left to write. But a job that is queued to do that must stay on record.
        if (executor is null || (study.Forecast.IsAllStored && !RemoteRun.IsUnfinished(study)))
        {
            return LocalRun.Run(study, request, cancellation);
        }

        // Each round of a fit is a set of jobs.
        var result = new RemoteRun(study, executor, request).Run(cancellation);
        return result is not null && study.Next(study.Stored) is { } next ? Run(next, request, cancellation) : result;
    }
}
