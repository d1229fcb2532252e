namespace CField.Cli.Commands;

internal sealed class CancelCommand() : RunsCommand("cancel", "Stops runs, local or on a cluster. Their work is kept.")
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    protected override void Run(List<KnownRun> runs, HostSettings settings)
    {
        var alive = runs.FindAll(run => run.IsAlive);
        if (alive.Count == 0)
        {
            Console.WriteLine($"Nothing is running in {settings.Cache}.");
        }

        foreach (var run in alive)
        {
            run.Folder.IsCancelled = true;
            try
            {
                run.Executor?.Cancel(run.Folder.Path);
            }
            catch (StepFailedException)
            {
                // Its jobs may live on, and must not be taken for stopped.
                run.Folder.IsCancelled = false;
                throw;
            }
        }

        foreach (var run in alive)
        {
            var stopped = run.Executor is not null || SpinWait.SpinUntil(() => !run.IsAlive, Patience);
            Console.WriteLine(
                $"{run.Title}: {(stopped ? "cancelled" : "asked to stop, and will at its next checkpoint")}"
            );
        }
    }
}
