using CField.Cli.Terminal;
using CField.Engine.Catalog;
using CField.Engine.Runs;

namespace CField.Cli.Commands;

internal sealed class StatusCommand() : RunsCommand("status", "Shows the progress of runs, local or on a cluster.")
{
    private const int MostLines = 20;

    protected override void Run(List<KnownRun> runs, HostSettings settings)
    {
        if (runs.Count == 0)
        {
            Console.WriteLine($"There are no runs in {settings.Cache}.");
        }

        foreach (var run in runs)
        {
            var progress = run.Executor is null
                ? run.Folder.ProgressOf(LocalRun.WholeRun)
                : RemoteRun.Progress(run.Folder, run.Jobs);
            Console.WriteLine($"{run.Title}: {State(run, progress)}");
            var jobs = run
                .Jobs.GroupBy(job => job.State)
                .Select(group => $"{group.Count()} {OptionInfo.ChoiceName(group.Key)}")
                .ToList();
            IEnumerable<string> details =
            [
                .. jobs.Count > 0 ? [$"{run.Record.Executor} jobs: {string.Join(", ", jobs)}"] : Array.Empty<string>(),
                .. RemoteRun.Obstacles(run.Jobs),
                .. run.IsAlive
                    ? progress?.Active.Select(work =>
                        $"{ProgressDisplay.Unfinished(work.Fraction) * 100, 3:0}%  {work.Title}"
                    )
                        ?? []
                    : [],
                .. run
                    .Jobs.Where(job => job.State == JobState.Failed)
                    .Select(job => $"{job.Detail}; see {run.Folder.LogOf(job.Id)}"),
                .. run.Folder.End?.Remarks.Where(remark => remark.Severity == Severity.Failure)
                    .Select(remark => $"{remark.Place} failed: {remark.Text}")
                    ?? [],
            ];
            details.Take(MostLines).ToList().ForEach(line => Console.WriteLine("  " + line));
        }
    }

    private static string State(KnownRun run, RunProgress? progress) =>
        run switch
        {
            { IsAlive: true } => progress is null ? "running" : "running, " + ProgressDisplay.Describe(progress),
            { Folder.End.BadInput: { } message } => "stopped by bad input: " + message,
            { Folder.End: { } end } => end.Remarks.Any(remark => remark.Severity == Severity.Failure)
                ? "finished, with failures"
                : "finished",
            _ => $"{(run.Folder.IsCancelled ? "cancelled" : "interrupted")}; the same command carries on",
        };
}
