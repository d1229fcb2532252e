using System.Text;
using CField.Engine.Execution;

namespace CField.Engine.Output;

/// <summary>Writes what a run leaves: tables, figures, reports and provenance.</summary>
internal sealed class RunWriter(RunState run, string folder)
{
    private readonly OutputFolder output = new(folder, run.Plan.Files.FileHashes.Keys, run.Notice);

    public RunResult Write(DateTime started)
    {
        var tables = new RunTables(run);
        var summary = tables.Summary();
        var remarks = Remarks.Of(run);
        output.Write("summary.csv", stream => Csv.Write(stream, [summary]));
        foreach (
            var (name, parts) in run
                .Plan.Steps.SelectMany(tables.OfStep)
                .Append(("estimates", tables.Estimates()))
                .Append(("remarks", [Remarks.ToTable(remarks)]))
        )
        {
            output.Write(FreeName("tables/" + Safe(name), ".csv"), stream => Csv.Write(stream, parts));
        }

        // A figure that another plotter takes is a part of that one.
        var nested = run
            .Plan.Tasks.Where(task => task.Kind == PluginKind.Plotter)
            .SelectMany(task => task.Inputs)
            .ToHashSet();
        var figures = run.Plan.Tasks.Where(task => task.Kind == PluginKind.Plotter && !nested.Contains(task)).ToList();
        foreach (var task in run.Plan.Tasks.Where(task => task.Kind != PluginKind.Plotter).Concat(figures))
        {
            WriteFiles(task);
        }

        foreach (var report in run.Plan.Reports)
        {
            var shown =
                report.Step.Inputs.Count == 0
                    ? figures
                    : report.Step.Inputs.SelectMany(input =>
                        run.Plan.Steps.First(step => step.Definition == input).Tasks
                    );
            WriteReport(report, [.. shown], summary, remarks);
        }

        output.Write(
            "provenance.json",
            Encoding.UTF8.GetBytes(Provenance.Of(run, started).ToJsonString(Node.Indented) + "\n")
        );
        output.Finish();
        return new(folder, summary, remarks) { Computed = Count(Ending.Computed), Reused = Count(Ending.Reused) };
    }

    private static string Safe(string text) =>
        string.Concat(
            text.Where(c => c != ' ').Take(120).Select(c => char.IsLetterOrDigit(c) || c is '-' or '_' or '.' ? c : '_')
        );

    private int Count(Ending ending) => run.Outcomes.Values.Count(outcome => outcome.Ending == ending);

    private string FreeName(string stem, string extension) =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(n => n == 1 ? stem + extension : $"{stem}-{n}{extension}")
            .First(name => !output.Has(name));

    private void WriteFiles(PlannedTask task)
    {
        var varying = task.Point.Where(axis =>
            run.Plan.Sweep.ValuesOf(run.Plan.Sweep.AxisOf(axis.Label.Name)).Skip(1).Any()
        );
        var point = Safe(string.Concat(varying.Select(axis => "-" + axis.Text)));
        foreach (var (name, content) in run.ResultOf(task)?.Files ?? new Dictionary<string, byte[]>())
        {
            var path = task.Kind == PluginKind.Plotter ? $"figures/{task.Step.Name}{Path.GetExtension(name)}" : name;
            output.Write(FreeName(Path.ChangeExtension(path, null) + point, Path.GetExtension(path)), content);
        }
    }

    private void WriteReport(PlannedTask task, List<PlannedTask> figures, Table summary, List<Remark> remarks)
    {
        var workflow = run.Plan.Workflow;
        var parameters = ParameterList.Of(run.Plan);
        IEnumerable<string> content =
        [
            task.Recipe.Hash,
            workflow.Name,
            workflow.Description,
            .. parameters.Select(pair => pair.ToString()),
            .. remarks.Select(remark => remark.ToString()),
            .. run.Plan.Tasks.Concat(figures).Select(other => $"{other.Title} {run.Outcomes[other].Key}"),
            .. summary.Columns.Select(column => column.Label.Heading),
        ];
        var key = Hashes.OfText(string.Join('\n', content));
        try
        {
            if (run.Store.Load(key, run.Notice) is not { } stored)
            {
                var writer = task.Recipe.Plugin.Build<IReportWriter>(new TaskContext(task, run));
                var report = new Report(
                    workflow.Name,
                    workflow.Description,
                    parameters,
                    [.. figures.Select(Captioned).OfType<Figure>()],
                    summary,
                    run.Plan.Sweep.Names.Count,
                    remarks
                );
                run.Store.Save(
                    key,
                    stored = StoredResult.Of(
                        new() { Files = { [writer.FileName] = writer.Write(report) } },
                        task.Recipe.Plugins,
                        0
                    )
                );
            }

            var (name, bytes) = stored.Files.Single();
            output.Write(FreeName(Path.ChangeExtension(name, null), Path.GetExtension(name)), bytes);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            remarks.Insert(0, new(Severity.Failure, task.Step.Name, TaskRunner.Describe(error)));
        }
    }

    private Figure? Captioned(PlannedTask task) =>
        run.ResultOf(task)?.Figure is { } figure
            ? figure with
            {
                Caption = task.Point.Count == 0 ? figure.Caption : $"{figure.Caption} ({task.PointText})",
            }
            : null;
}
