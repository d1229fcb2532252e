using System.Diagnostics;
using CField.Cli.Terminal;

namespace CField.Cli.Commands;

internal sealed class RunCommand : WorkflowCommand
{
    private const int MostWarningsShown = 12;

    private readonly Option<bool> detach = new("--detach")
    {
        Description = "With a cluster: submits the jobs and returns.",
    };

    public RunCommand()
        : base("run", "Runs a workflow, computing only what is not stored.") => Add(detach);

    /// <summary>Prints failures and warnings, and gives the exit code.</summary>
    public static int Conclude(IReadOnlyList<Remark> remarks)
    {
        var warnings = remarks.Where(remark => remark.Severity == Severity.Warning).ToList();
        var failures = remarks.Where(remark => remark.Severity == Severity.Failure).ToList();
        warnings
            .Take(MostWarningsShown)
            .ToList()
            .ForEach(remark => Console.Error.WriteLine($"warning: {remark.Place}: {remark.Text}"));
        if (warnings.Count > MostWarningsShown)
        {
            Console.Error.WriteLine($"warning: {warnings.Count - MostWarningsShown} more are in tables/remarks.csv.");
        }

        failures.ForEach(remark => Console.Error.WriteLine($"error: {remark.Place} failed: {remark.Text}"));
        return failures.Count == 0 ? ExitCodes.Done : ExitCodes.StepFailed;
    }

    protected override int Run(ParseResult parsed, Study study, RunRequest request)
    {
        if (parsed.GetValue(detach) && study.Settings.Executor == HostSettings.LocalExecutor)
        {
            throw new InputException("--detach needs a cluster, as with --executor slurm.");
        }

        var clock = Stopwatch.StartNew();
        using var interruption = new Interruption();
        if (JsonEvents.IsOn)
        {
            return JsonEvents.Run(study, request with { Detach = parsed.GetValue(detach) }, interruption.Token);
        }

        Console.WriteLine($"{study.Plan.Workflow.Name}: {PlanCommand.Totals(study)}");
        var result = ProgressDisplay.Show(
            hasWork: !study.Forecast.IsAllStored,
            request with
            {
                Detach = parsed.GetValue(detach),
            },
            shown => WorkflowRunner.Run(study, shown, interruption.Token)
        );
        if (result is null)
        {
            Console.WriteLine(
                $"The jobs are submitted, and will write {study.Output}. 'cfield status' shows their progress."
            );
            return ExitCodes.Done;
        }

        foreach (var remark in result.MergedRemarks.Where(remark => remark.IsLeftOut).Take(MostWarningsShown))
        {
            Console.WriteLine($"{remark.Place}: {remark.Text}");
        }

        var code = Conclude(result.MergedRemarks);
        Console.WriteLine(
            $"{Readable.Count(result.Computed, "task")} computed and {result.Reused} reused in "
                + $"{Readable.Duration(clock.Elapsed.TotalSeconds)}. The results are in {result.Output}"
        );
        return code;
    }
}
