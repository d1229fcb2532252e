namespace CField.Engine.Execution;

/// <summary>A step's result for one time, in ms.</summary>
internal sealed record Moment(double Time, StepResult Result);

/// <summary>
/// Joins a step's results at successive times into one, whose tables have the time in their first column.
/// </summary>
internal static class Timeline
{
    private const string Series = "series";
    public static readonly Label Time = "t [ms]";

    /// <summary>The single numbers of the joined result are those of the last time. No time is averaged over.</summary>
    /// <param name="moments">The results, in order.</param>
    /// <param name="hasErrors">False for one shot, whose numbers then go into the tables without errors.</param>
    public static StepResult Join(IReadOnlyList<Moment> moments, bool hasErrors)
    {
        var (joined, last) = (new StepResult(), moments[^1]);
        foreach (var value in last.Result.Values)
        {
            joined.Values.Add(value);
        }

        foreach (var (name, content) in last.Result.Files)
        {
            joined.Files[name] = content;
        }

        foreach (var table in Tables(moments))
        {
            joined.Tables.Add(hasErrors ? table : WithoutErrors(table));
        }

        foreach (var (time, result) in moments)
        {
            foreach (var picture in result.Pictures)
            {
                joined.Pictures.Add(picture with { Title = $"{picture.Title}, t = {Show(time)}".TrimStart(',', ' ') });
            }
        }

        Remarks(moments, result => result.Warnings).ForEach(joined.Warnings.Add);
        Remarks(moments, result => result.Notes).ForEach(joined.Notes.Add);
        joined.Omissions.AddRange(Remarks(moments, result => result.Omissions));
        if (joined.Values.Count > 0)
        {
            joined.Notes.Add(
                $"The summary gives the values at the last time, {Show(last.Time)}; the tables, all times."
            );
        }

        return joined;
    }

    /// <summary>A table of one row, which joins the step's own values in the table 'series'.</summary>
    public static Table Row(IEnumerable<Quantity> values) =>
        new(Series, [.. values.Select(value => new Column(value.Label, [value.Estimate]))]);

    private static string Show(double time) => new Amount(Amount.Tidy(time, 6), "ms").ToString();

    private static IEnumerable<Table> Tables(IReadOnlyList<Moment> moments)
    {
        var curves = moments
            .SelectMany(moment => moment.Result.Tables, (moment, table) => (moment.Time, Table: table))
            .Where(part => part.Table.Name != Series)
            .GroupBy(part => part.Table.Name);
        foreach (var parts in curves)
        {
            // A list names the sample of each row, so it means the same whether or not one time is picked.
            var isList = parts.First().Table.Columns is [{ Label.Name: "sample" }, ..];
            yield return Stack([.. parts]) with
            {
                IsInTime = !isList,
            };
        }

        var series = Stack([.. moments.Select(moment => (moment.Time, Numbers(moment.Result)))]);
        if (series.Columns.Count > 1)
        {
            yield return series;
        }
    }

    private static Table Numbers(StepResult result)
    {
        var more = result.Tables.Where(table => table.Name == Series).SelectMany(table => table.Columns);
        return new(Series, [.. Row(result.Values).Columns.Concat(more).DistinctBy(column => column.Label.Name)]);
    }

    private static Table Stack(List<(double Time, Table Table)> parts)
    {
        var times = parts.SelectMany(part => Enumerable.Repeat(part.Time, part.Table.RowCount));
        var examples = parts.SelectMany(part => part.Table.Columns).DistinctBy(column => column.Label.Name);
        return new(parts[0].Table.Name, [Column.Exact(Time, times), .. examples.Select(Stacked)]);

        Column Stacked(Column example)
        {
            var (label, missing) = (example.Label, Estimate.Exact(double.NaN));
            var pieces = parts.Select(part => (Own: part.Table.Find(label.Name), Rows: part.Table.RowCount));
            return example.Text is null
                ? new(
                    label,
                    [.. pieces.SelectMany(piece => piece.Own?.Cells ?? Enumerable.Repeat(missing, piece.Rows))]
                )
                : Column.OfText(
                    label,
                    pieces.SelectMany(piece => piece.Own?.Text ?? Enumerable.Repeat("", piece.Rows))
                );
        }
    }

    private static Table WithoutErrors(Table table) =>
        table with
        {
            Columns = [.. table.Columns.Select(old => old.Text is null ? Column.Exact(old.Label, old.Values()) : old)],
        };

    // Remarks that differ only in their numbers are made once, for the last time at which they apply.
    private static List<string> Remarks(IReadOnlyList<Moment> moments, Func<StepResult, IList<string>> remarksOf)
    {
        var kinds = moments
            .SelectMany(moment => remarksOf(moment.Result), (moment, text) => (moment.Time, Text: text))
            .GroupBy(remark => string.Concat(remark.Text.Where(char.IsLetter)));
        List<string> remarks = [];
        foreach (var kind in kinds)
        {
            var (time, text) = kind.Last();
            var others = kind.Count() - 1;
            var isAlways = kind.Count(remark => remark.Text == text) >= moments.Count;
            var also = others > 0 ? $", and likewise at {Readable.Count(others, "other time")}" : "";
            remarks.Add(isAlways ? text : $"At {Show(time)}{also}: {text}");
        }

        return remarks;
    }
}
