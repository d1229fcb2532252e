using static System.FormattableString;

namespace CField.Reports;

/// <summary>
/// Turns an input that holds one curve for each time into several inputs, as if the time had been swept.
/// </summary>
internal static class CurvesInTime
{
    private const int UsualCurves = 6;

    public static List<StepInput> Expand(IReadOnlyList<StepInput> inputs, LinePlot.Options options) =>
        [.. inputs.SelectMany(input => Expand(input, options))];

    private static IEnumerable<StepInput> Expand(StepInput input, LinePlot.Options options)
    {
        string[] names = [.. options.Y.Take(1).Append(options.X).OfType<string>()];
        var plotted = input.Result.Tables.FirstOrDefault(table => names.All(name => table.Find(name) is not null));
        if (plotted is not { IsInTime: true, RowCount: > 0 } || names.Any(plotted.Columns[0].Label.Matches))
        {
            return [input];
        }

        var times = plotted.Columns[0].Values().Distinct().ToList();
        var wanted = options.Times
            ?? Enumerable.Range(0, UsualCurves).Select(i => times[i * (times.Count - 1) / (UsualCurves - 1)]);
        var chosen = wanted.Select(time => times.MinBy(known => Math.Abs(known - time))).Distinct();
        return chosen.Select(time => At(input, plotted.Columns[0].Label, time));
    }

    private static StepInput At(StepInput input, Label label, double time)
    {
        var result = new StepResult { Gas = input.Result.Gas };
        var curves = input.Result.Tables.SelectMany(table => table.AtEachTime()).Where(curve => curve.Time == time);
        foreach (var (_, curve) in curves)
        {
            result.Tables.Add(curve);
        }

        return input with
        {
            Result = result,
            Point = [.. input.Point, new(label, Invariant($"{time:G6} ms"), time)],
        };
    }
}
