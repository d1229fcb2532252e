using CField.Engine.Catalog;
using CField.Engine.Runs;
using CField.Engine.Store;

namespace CField.Cli.Commands;

/// <summary>A run in the store, with what its process or its scheduler says of it.</summary>
internal sealed record KnownRun(RunFolder Folder, RunRecord Record, IExecutor? Executor, IReadOnlyList<JobStatus> Jobs)
{
    public bool IsAlive =>
        Executor is null
            ? Folder.End is null && FileLock.IsHeld(Folder.LockPath)
            : Jobs.Any(job => job.State is JobState.Waiting or JobState.Running);

    public string Title => $"{Record.Name} → {Record.Output}";

    /// <summary>
    /// Asks after these runs. If a scheduler does not answer, <paramref name="onSilence"/> is told and its run is
    /// passed over.
    /// </summary>
    public static List<KnownRun> Of(IEnumerable<RunFolder> folders, HostSettings settings, Action<string> onSilence)
    {
        var catalog = new Lazy<PluginCatalog>(() => PluginCatalog.Load(settings, []));
        var runs = new List<KnownRun>();
        foreach (var folder in folders)
        {
            var record = folder.Record!;
            try
            {
                var executor =
                    record.Executor == HostSettings.LocalExecutor || folder.End is not null
                        ? null
                        : Executors.Build(record.Executor, settings, catalog.Value, Terminal.ProgressDisplay.Log);
                runs.Add(
                    new(
                        folder,
                        record,
                        executor,
                        [
                            .. executor
                                ?.Status(folder.Path)
                                .Where(job => record.JobSeconds!.ContainsKey(job.Id) || job.State < JobState.Ended)
                                ?? [],
                        ]
                    )
                );
            }
            catch (Exception error) when (error is StepFailedException or InputException)
            {
                onSilence($"the state of {record.Name} → {record.Output} is unknown: {error.Message}");
            }
        }

        return runs;
    }
}
