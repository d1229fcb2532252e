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
            foreach (
                var label in runs.SelectMany(run => run.Result.Values)
                    .Select(value => value.Label)
                    .DistinctBy(label => label.Name)
            )
            {
                var mean = Mean(
                    runs.ConvertAll(run =>
                        run.Result.Find(label.Name)?.Estimate ?? Estimate.None($"a run lacks {label.Name}")
                    ),
                    source
                );
                result.Add(
                    result.Find(label.Name) is null ? label : label with { Name = $"{step.Key}_{label.Name}" },
                    mean
                );
                if (
                    runs.Count(run => run.Result.Find(label.Name)?.Estimate.HasValue != true) is > 0 and var missing
                    && mean.HasValue
                )
                {
                    result.Warnings.Add(
                        $"{label.Name} has no value in {missing} of {runs.Count} runs, which its average leaves out."
                    );
                }
            }

            foreach (var name in runs.SelectMany(run => run.Result.Tables).Select(table => table.Name).Distinct())
            {
                if (
                    Mean(
                        runs.ConvertAll(run => run.Result.Tables.FirstOrDefault(table => table.Name == name)),
                        source
                    ) is
                    { } mean
                )
                {
                    Join(result.Tables, mean, step.Key);
                }
                else
                {
                    result.Notes.Add(
                        $"The table '{name}' of '{step.Key}' has different rows in different runs, "
                            + "so it is not averaged."
                    );
                }
            }
        }

        return result;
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

        var means = first
            .Columns.Skip(1)
            .Where(column => column.Text is null && runs.TrueForAll(run => run!.Find(column.Label.Name) is not null))
            .Select(column =>
            {
                var cells = runs.ConvertAll(run => run!.Find(column.Label.Name)!.Cells);
                return new Column(
                    column.Label,
                    [
                        .. Enumerable
                            .Range(0, column.Count)
                            .Select(row => Mean(cells.ConvertAll(run => run[row]), source)),
                    ]
                );
            });
        return first with { Columns = [axis, .. means] };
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
