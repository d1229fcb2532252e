using System.Collections.Concurrent;
using CField.Engine.Execution;

namespace CField.Engine.Output;

/// <summary>One thing that one task has to say.</summary>
internal sealed record TaskRemark(PlannedStep Step, PlannedTask? Task, Severity Severity, string Text)
{
    /// <summary>The names of the task's values and columns, which the text may mention.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>Whether it says what was left out: the step, or some of its samples or times.</summary>
    public bool IsOmission { get; init; }
}

/// <summary>
/// Collects what the reader should know, in full for <c>remarks.csv</c> and merged by kind for people.
/// </summary>
internal sealed class Remarks(RunState run)
{
    private const int MostPointsNamed = 8;

    private readonly ConcurrentDictionary<string, List<int>> tellingAxes = [];
    private readonly List<TaskRemark> all =
    [
        .. run.Plan.Workflow.Oversights.Select(text => new TaskRemark(run.Plan.Steps[0], null, Severity.Warning, text)),
        .. run
            .Plan.Steps.SelectMany(step => OfStep(step, run))
            .Where(remark =>
                remark.Severity == Severity.Failure || !(remark.Step.ServesFit || remark.Step.Definition.IsQuiet)
            ),
    ];

    /// <summary>Each wording of each step once, with the sweep points where it holds.</summary>
    public List<Remark> InFull() =>
        [
            .. all.GroupBy(remark => (remark.Step.Name, remark.Severity, remark.Text))
                .Select(same => new Remark(same.Key.Severity, Place([.. same]), same.Key.Text))
                .OrderBy(remark => remark.Severity),
        ];

    /// <summary>One remark of each kind, the gravest first.</summary>
    public List<Remark> Merged()
    {
        var kinds = all.Select(remark => (Remark: remark, Wording: new Wording(remark)))
            .GroupBy(entry => (entry.Remark.Severity, entry.Wording.Kind))
            .Select(kind =>
                (
                    Remarks: kind.Select(entry => entry.Remark).ToList(),
                    Text: Wording.Merge([.. kind.Select(entry => entry.Wording)])
                )
            );

        // A doubt about the samples affects all that is measured on them.
        return
        [
            .. kinds
                .OrderBy(kind => kind.Remarks[0].Severity)
                .ThenByDescending(kind => IsGrave(kind.Remarks[0]))
                .ThenByDescending(kind => kind.Remarks.Exists(remark => remark.Task?.Kind.GivesSamples == true))
                .ThenByDescending(kind => kind.Remarks[0].Severity == Severity.Warning ? kind.Remarks.Count : 0)
                .Select(kind => new Remark(kind.Remarks[0].Severity, MergedPlace(kind.Remarks), kind.Text)
                {
                    IsGrave = IsGrave(kind.Remarks[0]),
                    IsLeftOut = kind.Remarks[0] is { IsOmission: true, Severity: Severity.Note },
                }),
        ];
    }

    public static Table ToTable(List<Remark> remarks) =>
        new(
            "remarks",
            [
                Column.OfText("severity", remarks.Select(remark => OptionInfo.ChoiceName(remark.Severity))),
                Column.OfText("place", remarks.Select(remark => remark.Place)),
                Column.OfText("text", remarks.Select(remark => remark.Text)),
            ]
        );

    /// <summary>A failure, or a doubt about the model itself.</summary>
    private bool IsGrave(TaskRemark remark) =>
        remark.Severity == Severity.Failure || (remark.Task is { } task && DoubtsOf(task, run).Contains(remark.Text));

    private static IEnumerable<string> DoubtsOf(PlannedTask task, RunState run) =>
        task.Recipe.Adviser is IModelCheck check && run.ResultOf(task) is { } result ? check.Doubts(result) : [];

    private static IEnumerable<TaskRemark> OfStep(PlannedStep step, RunState run)
    {
        if (step.Tasks.Count == 0)
        {
            const string Nowhere = "Left out: no sweep point meets its \"where\", or that of its inputs.";
            return IsOtherBranch(step.Definition)
                ? []
                : [new(step, null, Severity.Note, Nowhere) { IsOmission = true }];
        }

        return step.Tasks.SelectMany(
            task => OfTask(task, run).Distinct(),
            (task, remark) =>
                run.ResultOf(task) is { } result
                    ? new TaskRemark(step, task, remark.Severity, remark.Text)
                    {
                        Names = [.. new StepInput(step.Name, result).Names()],
                        IsOmission =
                            (result.LeftOut is not null && remark.Severity == Severity.Note)
                            || result.Omissions.Contains(remark.Text),
                    }
                    : new(step, task, remark.Severity, remark.Text)
        );
    }

    // A workflow may have steps for a parameter that is given, and others for when it is null.
    private static bool IsOtherBranch(StepDefinition step) =>
        step.Node["where"]?.Walk().Skip(1).Any(node => node.Kind == NodeKind.Null) == true
        || step.Inputs.Exists(IsOtherBranch);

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
        var warnings = DoubtsOf(task, run)
            .Concat(result.Warnings)
            .Concat(SampleAudit.ShortRunWarnings(task, result, run));
        return warnings
            .Select(text => (Severity.Warning, WithoutUnknownErrors(text)))
            .Concat(notes.Except(result.Warnings).Select(text => (Severity.Note, WithoutUnknownErrors(text))));
    }

    // One sample gives no error, which a plugin may have printed all the same.
    private static string WithoutUnknownErrors(string text) => text.Replace(" ± NaN", "", StringComparison.Ordinal);

    private string MergedPlace(List<TaskRemark> remarks)
    {
        var steps = remarks.Select(remark => remark.Step).Distinct().ToList();
        var tasks = remarks.Select(remark => remark.Task).OfType<PlannedTask>().ToHashSet();
        var names = Wording.Some(steps.ConvertAll(step => step.Name));
        if (remarks[0].Severity == Severity.Failure && steps.Count == 1)
        {
            return Place(remarks);
        }

        var served = Enumerable
            .Range(0, run.Plan.Sweep.Points.Count)
            .Where(point => steps.Exists(step => step.AtPoint[point] is not null))
            .ToList();
        var affected = served.Where(point =>
            steps.Exists(step => step.AtPoint[point] is { } task && tasks.Contains(task))
        );
        var axes = steps.SelectMany(step => step.Axes).Distinct().Order();
        var points = new PointRanges(run.Plan.Sweep, served, [.. affected]).Describe([.. axes]);
        return points.Length == 0 ? names : $"{names} ({points})";
    }

    private string Place(List<TaskRemark> remarks)
    {
        var step = remarks[0].Step;
        var tasks = remarks.Select(remark => remark.Task).OfType<PlannedTask>().ToList();
        var isEverywhere = tasks.Count > 1 && tasks.Count == step.Tasks.Count;
        if (tasks.Count == 0 || tasks[0].Point.Count == 0 || (isEverywhere && remarks[0].Severity != Severity.Failure))
        {
            return step.Name;
        }

        var axes = tellingAxes.GetOrAdd(step.Name, _ => TellingAxes(step));
        if (tasks is [var only])
        {
            var coordinates = axes.Select(axis => $"{only.Point[axis].Label.Name} = {only.Point[axis].Text}");
            return $"{step.Name} ({string.Join(", ", coordinates)})";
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
