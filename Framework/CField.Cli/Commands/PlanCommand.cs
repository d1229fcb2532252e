using CField.Cli.Terminal;
using CField.Engine.Planning;

namespace CField.Cli.Commands;

internal sealed class PlanCommand : WorkflowCommand
{
    private const int MostReasons = 3;

    private readonly Option<string> graph = new("--graph")
    {
        Description = "Draws the steps to a file: .svg, or .dot for Graphviz.",
        HelpName = "FILE",
    };

    private readonly Option<string> preview = new("--preview")
    {
        Description = "Draws the simulations' potentials to a .png file.",
        HelpName = "FILE",
    };

    public PlanCommand()
        : base("plan", "Checks a workflow, and lists what would run and why, with estimated time and disk.")
    {
        Add(graph);
        Add(preview);
    }

    public static string Totals(Study study)
    {
        var missing = study.Plan.Tasks.Count(task => !study.Forecast[task].IsStored);
        var points = Readable.Count(study.Plan.Sweep.Points.Count, "sweep point");
        var time =
            study.Settings.Executor == HostSettings.LocalExecutor
                ? $"{Readable.Duration(study.Forecast.Seconds(study.Settings.Threads))} on "
                    + $"{Readable.Count(study.Settings.Threads, "thread")}"
                : $"{Readable.Duration(study.Forecast.CoreSeconds)} of one core";
        return missing == 0
            ? $"{points}; all is stored, and nothing will run."
            : $"{points}; {missing} of {Readable.Count(study.Plan.Tasks.Count(), "task")} to run. Estimated "
                + $"time {time}, "
                + $"and disk {Readable.Bytes(study.Forecast.Bytes)}.";
    }

    protected override int Run(ParseResult parsed, Study study, RunRequest request)
    {
        (study.BuildExecutor(request.Lines) as IDisposable)?.Dispose();
        if (Folder(parsed, graph) is { } path)
        {
            StepGraph.Write(study, path);
        }

        if (Folder(parsed, preview) is { } picture)
        {
            PlanPreview.Write(study, picture);
        }

        if (JsonEvents.IsOn)
        {
            JsonEvents.Plan(study);
            return ExitCodes.Done;
        }

        var history = new History(study.Plan, study.Store);
        var reports = study.Plan.Reports.Select(report =>
            new[] { report.Step.Name, report.Recipe.Plugin.Info.Name, "at the end", "", "", "" }
        );
        TextTable.Print([
            ["step", "plugin", "tasks", "core time", "disk", "why"],
            .. study.Plan.Steps.Select(step => Row(step, study.Forecast, history)),
            .. reports,
        ]);
        Console.WriteLine($"\n{study.Plan.Workflow.Name}: {Totals(study)}");
        if (study.Forecast.Keeping is { ReplaySeconds: > 0 } keeping)
        {
            Console.WriteLine(
                $"The simulations store {Readable.Bytes(keeping.SampleBytes)} with --keep samples, or "
                    + $"{Readable.Bytes(keeping.CheckpointBytes)} with --keep checkpoints. The results are the "
                    + "same, but "
                    + $"a later observable then replays {Readable.Duration(keeping.ReplaySeconds)} of core time."
            );
        }

        if (study.Forecast.Bytes > study.Store.FreeBytes())
        {
            ProgressDisplay.Log.Warning(
                $"only {Readable.Bytes(study.Store.FreeBytes())} of disk is free, so the run would be refused."
            );
        }

        return ExitCodes.Done;
    }

    private static string[] Row(PlannedStep step, Forecast forecast, History history)
    {
        var plugin = string.Join(", ", step.Tasks.Select(task => task.Recipe.Plugin.Info.Name).Distinct());
        var missing = step.WithShots.Where(task => !forecast[task].IsStored).ToList();
        return missing.Count == 0
            ?
            [
                step.Name,
                plugin,
                step.Tasks.Count == 0 ? "none" : $"{step.Tasks.Count} stored",
                "",
                "",
                step.Tasks.Count == 0 ? "no sweep point meets its \"where\"" : "",
            ]
            :
            [
                step.Name,
                plugin,
                missing.Count == step.WithShots.Count
                    ? $"{missing.Count} to run"
                    : $"{missing.Count} to run, {step.WithShots.Count - missing.Count} stored",
                Readable.Duration(missing.Sum(task => forecast[task].Seconds)),
                Readable.Bytes(missing.Sum(task => forecast[task].Bytes)),
                string.Join(
                    "; ",
                    missing.Take(200).Select(task => history.Why(task, forecast)).Distinct().Take(MostReasons)
                ),
            ];
    }
}
