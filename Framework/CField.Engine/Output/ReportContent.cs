using CField.Engine.Execution;

namespace CField.Engine.Output;

/// <summary>Gathers what a report has to tell.</summary>
internal sealed class ReportContent(RunState run, Table summary, List<Remark> remarks)
{
    private static readonly MethodNote Errors = new(
        "Errors are one standard error, from a jackknife over blocks of samples that allows for their autocorrelation.",
        ["U. Wolff, Comput. Phys. Commun. 156, 143 (2004)"]
    );

    private readonly List<KeyValuePair<string, string>> parameters = ParameterList.Of(run.Plan);

    /// <summary>Lines that change whenever the report would.</summary>
    public IEnumerable<string> Fingerprint(List<PlannedTask> figures) =>
        [
            run.Plan.Workflow.Name,
            run.Plan.Workflow.Description,
            .. parameters.Select(pair => pair.ToString()),
            .. remarks.Select(remark => remark.ToString()),
            .. run.Plan.Tasks.Concat(figures).Select(task => $"{task.Title} {run.Outcomes[task].Key}"),
            .. run.Plan.Plugins.Select(plugin => plugin.Origin.Hash).Distinct(),
            .. summary.Columns.Select(column => column.Label.Heading),
        ];

    public Report ToReport(List<PlannedTask> figures)
    {
        var workflow = run.Plan.Workflow;
        var shown = figures.FindAll(task => run.ResultOf(task)?.Figure is not null);
        return new(
            workflow.Name,
            workflow.Description,
            parameters,
            shown.ConvertAll(Captioned),
            summary,
            run.Plan.OwnAxes.Count,
            remarks
        )
        {
            FigureSteps = shown.ConvertAll(task => task.Step.Name),
            Highlights = Highlights(),
            Methods = Methods(),
            SweptPictures = SweptPictures(),
        };
    }

    // The built-in plotters name the sweep point themselves.
    private Figure Captioned(PlannedTask task)
    {
        var figure = run.ResultOf(task)!.Figure!;
        return task.Point.Count == 0 || task.Recipe.Plugin.Info.Origin.IsBuiltIn
            ? figure
            : figure with
            {
                Caption = $"{figure.Caption} ({task.PointText})",
            };
    }

    private IEnumerable<PlannedTask> WithResults(IEnumerable<PlannedTask> tasks) =>
        tasks.Where(task => run.Outcomes[task] is { HasResult: true, LeftOut: null });

    private List<string> Highlights()
    {
        var plotted = run
            .Plan.Steps.Where(step => step.Tasks is [var task, ..] && task.Kind == PluginKind.Plotter)
            .SelectMany(step => step.Definition.Node["y"]?.OneOrMany ?? [])
            .Select(name => name.Text);

        // What a step works out comes before what describes the samples.
        var firstResults = run
            .Plan.Steps.Select(step => WithResults(step.Tasks).FirstOrDefault())
            .OfType<PlannedTask>()
            .OrderBy(task => task.Kind.GivesSamples)
            .SelectMany(task =>
                run.ResultOf(task)!.Values.Take(task.Kind == PluginKind.Observable || task.Kind.GivesSamples ? 1 : 3)
            )
            .Select(value => value.Label.Heading);
        var results = summary with { Columns = [.. summary.Columns.Skip(run.Plan.OwnAxes.Count)] };
        return
        [
            .. plotted
                .Concat(firstResults)
                .Select(name => results.Find(name)?.Label.Heading)
                .OfType<string>()
                .Distinct(),
        ];
    }

    private List<MethodNote> Methods()
    {
        var plugins = WithResults(run.Plan.Tasks)
            .Where(task => task.Kind != PluginKind.Plotter)
            .Select(task => task.Recipe)
            .Distinct()
            .SelectMany(recipe => Chosen(recipe.Plugin))
            .Distinct();
        var notes = plugins
            .Where(plugin => plugin.Declaration.Method is not null || !plugin.Origin.IsBuiltIn)
            .Select(plugin => new MethodNote(
                plugin.Declaration.Method ?? $"The plugin “{plugin.Name}”: {plugin.Declaration.Description}",
                plugin.Declaration.Reference?.Split("; ") ?? []
            ));
        var usesBlocks = summary.Columns.Any(column =>
            column.Cells.Any(cell => cell.Shifts.Values.Any(blocks => blocks.Length > 2))
        );
        return [.. notes.DistinctBy(note => note.Text), .. usesBlocks ? [Errors] : Array.Empty<MethodNote>()];
    }

    /// <summary>A plugin and those that its options name. Helpers that it asks for itself may never be used.</summary>
    private static IEnumerable<PluginInfo> Chosen(object? value) =>
        value switch
        {
            BoundPlugin plugin => plugin.Values.SelectMany(option => Chosen(option.Value)).Prepend(plugin.Info),
            BoundRecord record => record.Values.SelectMany(option => Chosen(option.Value)),
            BoundList list => list.Items.SelectMany(Chosen),
            _ => [],
        };

    /// <summary>Steps that a figure shows come first.</summary>
    private IEnumerable<IReadOnlyList<StepInput>> SweptPictures()
    {
        var plotted = run
            .Plan.Tasks.Where(task => task.Kind == PluginKind.Plotter)
            .SelectMany(task => task.Step.Inputs)
            .ToHashSet();
        return run
            .Plan.Steps.Where(step => !step.ServesFit)
            .OrderByDescending(step => plotted.Contains(step.Definition))
            .Select(step => WithResults(step.Tasks).ToList())
            .Where(tasks => tasks.Count > 1 && run.ResultOf(tasks[0])!.Pictures.Count > 0)
            .Select(run.AsInputs);
    }
}
