using CField.Engine.Execution;

namespace CField.Engine.Output;

/// <summary>Arranges a run's results as the tables that users get.</summary>
internal sealed class RunTables(RunState run)
{
    /// <summary>
    /// One row a sweep point: the swept parameters, then each step's values. A name that an earlier step took becomes
    /// STEP.NAME.
    /// </summary>
    public Table Summary()
    {
        var sweep = run.Plan.Sweep;
        var rows = sweep.Representatives(run.Plan.OwnAxes).Distinct().ToList();
        var columns = new OrderedDictionary<string, Column>();
        foreach (var axis in run.Plan.OwnAxes)
        {
            var column = SweptColumn(rows.ConvertAll(row => sweep.At(row, axis).Coordinate));
            _ = columns.TryAdd(column.Label.Heading, column);
        }

        var written = run.Plan.Workflow.Steps;
        foreach (var step in run.Plan.Steps.Where(step => !step.ServesFit).OrderBy(step => written.IndexOf(step.Name)))
        {
            var values = step.Tasks.ToDictionary(task => task, task => run.ResultOf(task)?.Values ?? []);
            foreach (
                var label in values
                    .Values.SelectMany(found => found)
                    .Select(value => value.Label)
                    .DistinctBy(label => label.Heading)
            )
            {
                var cells = rows.ConvertAll(row =>
                    step.AtPoint[row] is { } task
                        ? values[task].FirstOrDefault(value => value.Label.Heading == label.Heading)?.Estimate
                        : null
                );
                Add(columns, step.Name, label, cells);
            }
        }

        return new("summary", [.. columns.Values]);
    }

    /// <summary>Every single number, with its effective sample count or the reason that it has no value.</summary>
    public IEnumerable<Table> Estimates() =>
        from task in run.Plan.Tasks
        let values = run.ResultOf(task)?.Values.Where(value => !value.Estimate.IsExact).ToList()
        where values is { Count: > 0 }
        select new Table(
            "estimates",
            [
                Column.OfText("step", values.Select(_ => task.Step.Name)),
                Column.OfText("point", values.Select(_ => task.PointText)),
                Column.OfText("quantity", values.Select(value => value.Label.Heading)),
                Column.Exact("value", values.Select(value => value.Estimate.Value)),
                Column.Exact("error", values.Select(value => value.Estimate.Error)),
                Column.Exact(
                    "effective_samples",
                    values.Select(value =>
                        value.Estimate.HasValue ? Math.Round(value.Estimate.EffectiveSamples, 1) : double.NaN
                    )
                ),
                Column.OfText("reason", values.Select(value => value.Estimate.Reason ?? "")),
            ]
        );

    /// <summary>
    /// A step's tables by file name, each as one part for every sweep point, led by the swept parameters.
    /// </summary>
    public IEnumerable<(string Name, IEnumerable<Table> Parts)> OfStep(PlannedStep step) =>
        step
            .Tasks.SelectMany(task => run.ResultOf(task)?.Tables ?? [])
            .Select(table => table.Name)
            .Distinct()
            .ToList()
            .Select(
                (name, index) =>
                    (
                        index == 0 ? step.Name : $"{step.Name}-{name}",
                        from task in step.Tasks
                        from table in run.ResultOf(task)?.Tables.Where(table => table.Name == name) ?? []
                        let swept = task
                            .Point.Select(axis => SweptColumn([.. Enumerable.Repeat(axis, table.RowCount)], axis))
                            .Where(column => table.Columns.All(own => own.Label.Heading != column.Label.Heading))
                        select table with
                        {
                            Columns = [.. swept, .. table.Columns],
                        }
                    )
            );

    private static Column SweptColumn(List<Coordinate> values, Coordinate? example = null)
    {
        example ??= values[0];
        return
            example.Number is not null
            && values.TrueForAll(value => value.Number is not null && value.Label == example.Label)
            ? Column.Exact(example.Label, values.Select(value => value.Number!.Value))
            : Column.OfText(new(example.Label.Name), values.Select(value => value.Text));
    }

    // Steps share a column where they never disagree, as when a source repeats a swept value or two steps serve
    // different points.
    private static void Add(OrderedDictionary<string, Column> columns, string step, Label label, List<Estimate?> cells)
    {
        Estimate absent = double.NaN;
        if (columns.TryGetValue(label.Heading, out var taken))
        {
            if (
                taken.Text is null
                && taken
                    .Cells.Zip(cells)
                    .All(pair =>
                        pair.Second is null
                        || pair.First is { HasValue: false, Reason: null }
                        || pair.First.Value == pair.Second.Value
                    )
            )
            {
                columns[label.Heading] = taken with { Cells = [.. taken.Cells.Zip(cells, (old, own) => own ?? old)] };
                return;
            }

            label = new($"{step}.{label.Name}", label.Unit);
        }

        columns[label.Heading] = new(label, cells.ConvertAll(cell => cell ?? absent));
    }
}
