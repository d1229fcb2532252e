using CField.Engine.Execution;

namespace CField.Engine.Output;

/// <summary>Collects what the reader should know. A remark that holds at several sweep points is made once.</summary>
internal static class Remarks
{
    private const int MostPointsNamed = 8;

    public static List<Remark> Of(RunState run) =>
        [.. run.Plan.Steps.SelectMany(step => OfStep(step, run)).OrderBy(remark => remark.Severity)];

    public static Table ToTable(List<Remark> remarks) =>
        new(
            "remarks",
            [
                Column.OfText("severity", remarks.Select(remark => OptionInfo.ChoiceName(remark.Severity))),
                Column.OfText("place", remarks.Select(remark => remark.Place)),
                Column.OfText("text", remarks.Select(remark => remark.Text)),
            ]
        );

    private static IEnumerable<Remark> OfStep(PlannedStep step, RunState run)
    {
        if (step.Tasks.Count == 0)
        {
            return
            [
                new(Severity.Note, step.Name, "Left out: no sweep point meets its \"where\", or that of its inputs."),
            ];
        }

        var axes = TellingAxes(step);
        return step
            .Tasks.SelectMany(task => OfTask(task, run).Distinct(), (task, remark) => (task, remark))
            .GroupBy(pair => pair.remark, pair => pair.task)
            .Select(tasks => new Remark(
                tasks.Key.Severity,
                Place(step, axes, [.. tasks], tasks.Key.Severity),
                tasks.Key.Text
            ));
    }

    private static IEnumerable<(Severity Severity, string Text)> OfTask(PlannedTask task, RunState run)
    {
        if (run.ResultOf(task) is not { } result)
        {
            return run.Outcomes[task] is { Ending: Ending.Failed } failed ? [(Severity.Failure, failed.Failure)] : [];
        }

        var empty = result
            .Values.Where(value => value.Estimate.Reason is not null)
            .GroupBy(value => value.Estimate.Reason!, value => value.Label.Name)
            .Select(names => $"No value for {string.Join(", ", names)}: {names.Key.TrimEnd('.')}.");
        var notes = result.LeftOut is { } reason ? [$"Left out: {reason.TrimEnd('.')}."] : result.Notes.Concat(empty);
        return result
            .Warnings.Select(text => (Severity.Warning, text))
            .Concat(notes.Select(text => (Severity.Note, text)));
    }

    private static string Place(PlannedStep step, List<int> axes, List<PlannedTask> tasks, Severity severity)
    {
        if (
            tasks[0].Point.Count == 0
            || (tasks.Count > 1 && tasks.Count == step.Tasks.Count && severity != Severity.Failure)
        )
        {
            return step.Name;
        }

        if (tasks is [var only])
        {
            return $"{step.Name} ({string.Join(", ", axes.Select(axis => $"{only.Point[axis].Label.Name} = {only.Point[axis].Text}"))})";
        }

        var more = tasks.Count > MostPointsNamed ? $"; and {tasks.Count - MostPointsNamed} more" : "";
        var points = tasks.Take(MostPointsNamed).Select(task => Values(task, axes));
        var names = string.Join(", ", axes.Select(axis => tasks[0].Point[axis].Label.Name));
        return $"{step.Name} ({names} = {string.Join("; ", points)}{more})";
    }

    // Last parameters that only follow the first, as a sampler chosen for each box does, tell nothing more apart.
    private static List<int> TellingAxes(PlannedStep step)
    {
        List<int> axes = [.. Enumerable.Range(0, step.Axes.Count)];
        while (axes.Count > 2 && step.Tasks.DistinctBy(task => Values(task, axes[..^1])).Count() == step.Tasks.Count)
        {
            axes.RemoveAt(axes.Count - 1);
        }

        return axes;
    }

    private static string Values(PlannedTask task, List<int> axes) =>
        string.Join(", ", axes.Select(axis => task.Point[axis].Text));
}
