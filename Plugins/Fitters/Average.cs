namespace CField.Fitters;

/// <summary>
/// The mean and its standard error, from the scatter between the gathered points. Their own errors are part of that
/// scatter.
/// </summary>
[Plugin(
    "average",
    "Averages values and tables over independent runs, such as a sweep of the seed.",
    ResultsVersion = 1,
    Method = "Independent runs were averaged, with errors from their scatter."
)]
internal sealed class Average : IStep
{
    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var result = new StepResult();
        foreach (var step in inputs.GroupBy(input => input.Step))
        {
            var runs = step.ToList();
            if (runs.Count == 1)
            {
                result.Warnings.Add(
                    $"'{step.Key}' has one run, so its average has no error. Gather a sweep with 'over'."
                );
            }

            // Averages over the same sweep points are correlated, and others are not.
            var source = string.Join(
                ';',
                runs.Select(run => string.Join(',', run.Point.Select(axis => $"{axis.Label.Name}={axis.Text}")))
            );
            AddValues(step.Key, runs, source, result);
            AddTables(step.Key, runs, source, result);
        }

        return result;
    }

    private static void AddValues(string step, List<StepInput> runs, string source, StepResult result)
    {
        var labels = runs.SelectMany(run => run.Result.Values).Select(value => value.Label);
        foreach (var label in labels.DistinctBy(label => label.Name))
        {
            var name = label.Name;
            var values = runs.ConvertAll(run =>
                run.Result.Find(name)?.Estimate ?? Estimate.None($"a run lacks {name}")
            );
            var mean = Mean(values, source);
            var isTaken = result.Find(name) is not null;
            result.Add(isTaken ? label with { Name = $"{step}_{name}" } : label, mean);

            var missing = values.Count(value => !value.HasValue);
            if (missing > 0 && mean.HasValue)
            {
                result.Warnings.Add(
                    $"{name} has no value in {missing} of {runs.Count} runs, which its average leaves out."
                );
            }
        }
    }

    private static void AddTables(string step, List<StepInput> runs, string source, StepResult result)
    {
        foreach (var name in runs.SelectMany(run => run.Result.Tables).Select(table => table.Name).Distinct())
        {
            var tables = runs.ConvertAll(run => run.Result.Tables.FirstOrDefault(table => table.Name == name));
            if (Mean(tables, source) is { } mean)
            {
                Join(result.Tables, mean, step);
            }
            else
            {
                result.Notes.Add(
                    $"The table '{name}' of '{step}' has different rows in different runs, so it is not averaged."
                );
            }
        }
    }

    private static Estimate Mean(List<Estimate> runs, string source)
    {
        var noneHasValue = runs.TrueForAll(run => !run.HasValue);
        var isConstant = runs.Count > 1 && runs.TrueForAll(run => run.IsExact && run.Value == runs[0].Value);
        return noneHasValue || isConstant
            ? runs[0]
            : Estimate.MeanOfIndependent(runs.ConvertAll(run => run.Value), source);
    }

    private static Table? Mean(List<Table?> runs, string source)
    {
        if (
            runs[0] is not { Columns: [var axis, ..] } first
            || !runs.TrueForAll(run => run is not null && SameAxis(run, first))
        )
        {
            return null;
        }

        bool IsInEveryRun(Column column) => runs.TrueForAll(run => run!.Find(column.Label.Name) is not null);
        Column Averaged(Column column)
        {
            var cells = runs.ConvertAll(run => run!.Find(column.Label.Name)!.Cells);
            Estimate MeanOfRow(int row) => Mean(cells.ConvertAll(run => run[row]), source);
            return new(column.Label, [.. Enumerable.Range(0, column.Count).Select(MeanOfRow)]);
        }

        var numeric = first.Columns.Skip(1).Where(column => column.Text is null && IsInEveryRun(column));
        return first with { Columns = [axis, .. numeric.Select(Averaged)] };
    }

    private static bool SameAxis(Table one, Table other) =>
        one.Columns is [var a, ..]
        && other.Columns is [var b, ..]
        && a.Label.Name == b.Label.Name
        && a.Count == b.Count
        && (a.Text ?? []).SequenceEqual(b.Text ?? [])
        && a.Values().Zip(b.Values()).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-9 * Math.Abs(pair.First));

    // The series of several observables share their times, and make one table.
    private static void Join(IList<Table> tables, Table table, string step)
    {
        if (tables.FirstOrDefault(known => known.Name == table.Name) is not { } namesake)
        {
            tables.Add(table);
        }
        else if (
            SameAxis(namesake, table) && table.Columns.Skip(1).All(column => namesake.Find(column.Label.Name) is null)
        )
        {
            tables[tables.IndexOf(namesake)] = namesake with
            {
                Columns = [.. namesake.Columns, .. table.Columns.Skip(1)],
            };
        }
        else
        {
            tables.Add(table with { Name = $"{step}-{table.Name}" });
        }
    }
}
