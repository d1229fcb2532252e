namespace CField.Engine.Output;

/// <summary>Names a set of sweep points briefly: <c>box = 100 um, temperature = 212 to 222 nK</c>.</summary>
/// <param name="sweep">The sweep.</param>
/// <param name="among">The points in question.</param>
/// <param name="chosen">Those among them to name.</param>
internal sealed class PointRanges(SweepPoints sweep, List<int> among, HashSet<int> chosen)
{
    private const int MostParts = 3;

    /// <summary>Values with their unit once, at the end.</summary>
    public static string List(IReadOnlyList<Coordinate> values, string separator)
    {
        var unit = values[^1].Number is not null && values[^1].Text.Split(' ', 2) is [_, var own] ? " " + own : "";
        var isShared = values.All(value => value.Text.EndsWith(unit, StringComparison.Ordinal));
        return isShared
            ? string.Join(separator, values.Select(value => value.Text[..^unit.Length])) + unit
            : string.Join(separator, values.Select(value => value.Text));
    }

    /// <summary>The description, in terms of some of these axes. It is empty for all of the points, or none.</summary>
    public string Describe(List<int> axes)
    {
        if (chosen.Count == among.Count || chosen.Count == 0 || axes.Count == 0)
        {
            return "";
        }

        // Ranges run along the axis with the most values. The others are named only if they are needed.
        var along = axes.MaxBy(axis => among.DistinctBy(point => At(point, axis).Text).Count());
        var others = axes.FindAll(axis => axis != along);
        foreach (var axis in Enumerable.Reverse(others).ToList())
        {
            List<int> fewer = [along, .. others.Where(other => other != axis)];
            if (
                among.GroupBy(point => Texts(point, fewer)).All(alike => alike.DistinctBy(chosen.Contains).Count() == 1)
            )
            {
                _ = others.Remove(axis);
            }
        }

        var parts = among
            .GroupBy(point => Texts(point, others))
            .Where(line => line.Any(chosen.Contains))
            .Select(line =>
                string.Join(", ", new[] { line.Key, Ranges([.. line], along) }.Where(part => part.Length > 0))
            )
            .ToList();
        if (parts.Count <= MostParts)
        {
            return string.Join("; ", parts);
        }

        var values = Sorted(chosen, along).Select(point => At(point, along)).ToList();
        var span = values[0].Number is null ? "" : $", with {sweep.Names[along]} = {Run(values)}";
        return $"{chosen.Count} of {among.Count} points{span}";
    }

    private static string Run(List<Coordinate> values) =>
        values.Count > 2 && values[0].Number is not null ? List([values[0], values[^1]], " to ") : List(values, ", ");

    private Coordinate At(int point, int axis) => sweep.At(point, axis).Coordinate;

    private string Texts(int point, List<int> axes) =>
        string.Join(", ", axes.Select(axis => $"{sweep.Names[axis]} = {At(point, axis).Text}"));

    private IEnumerable<int> Sorted(IEnumerable<int> points, int axis) =>
        points.DistinctBy(point => At(point, axis).Text).OrderBy(point => At(point, axis).Number);

    /// <summary>
    /// The unbroken runs of chosen points along one line of the sweep; empty if the whole line is chosen.
    /// </summary>
    private string Ranges(List<int> line, int along)
    {
        if (line.Count > 1 && line.TrueForAll(chosen.Contains))
        {
            return "";
        }

        List<List<Coordinate>> runs =
        [
            [],
        ];
        foreach (var point in Sorted(line, along))
        {
            if (chosen.Contains(point))
            {
                runs[^1].Add(At(point, along));
            }
            else
            {
                runs.Add([]);
            }
        }

        _ = runs.RemoveAll(run => run.Count == 0);
        var all = runs.SelectMany(run => run).ToList();
        var text =
            runs.Count > MostParts + 1 ? $"{all.Count} values from {Run(all)}"
            : runs.TrueForAll(run => run.Count <= 2) ? List(all, ", ")
            : string.Join(" and ", runs.Select(Run));
        return $"{sweep.Names[along]} = {text}";
    }
}
