using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>Reads the axes, coordinates and times that the labels and titles of a table give.</summary>
internal static partial class TextHeadings
{
    /// <summary>The grid with the names in its corner, such as x\y, and the coordinates along both its edges.</summary>
    public static List<StoredArray> WithAxes(StoredArray grid, List<string> heading, IEnumerable<string> rowLabels)
    {
        var corner = heading.Count > grid.Shape[2] ? heading[0] : "";
        var names = CornerMark().Split(corner);
        var (rowName, columnName) = (AxisNames.Standard(names[0]), AxisNames.Standard(names.ElementAtOrDefault(1)));
        var isTransposed = AxisNames.AreTransposed(rowName, columnName) == true;
        List<StoredArray> arrays = [grid with { Axes = ["t", rowName, columnName] }];
        if (Positions(rowLabels) is { } down && Positions(heading.TakeLast((int)grid.Shape[2])) is { } across)
        {
            arrays.Add(MemoryArrays.List(isTransposed ? "x" : "y", down, UnitIn(names[0]) ?? UnitIn(names[^1])));
            arrays.Add(MemoryArrays.List(isTransposed ? "y" : "x", across, UnitIn(names[^1]) ?? UnitIn(names[0])));
        }

        // Labels that only count say nothing of the pitch.
        return arrays.Skip(1).All(list => AreIndices(list.ReadAll())) ? arrays[..1] : arrays;
    }

    /// <summary>A list t, if each frame has a title or a comment such as "t = 0.5 ms" above its first line.</summary>
    public static List<StoredArray> Times(IEnumerable<TextLine> firstLines)
    {
        var found = firstLines.Select(line =>
            line.Above.Select(text => Time().Match(text)).LastOrDefault(m => m.Success)
        );
        var matches = found.TakeWhile(match => match is not null).ToList();
        double[] times = [.. matches.Select(match => TextNumber.Parse(match!.Groups[1].Value)?.Real ?? double.NaN)];
        return times.Length == firstLines.Count() ? [MemoryArrays.List("t", times, matches[0]!.Groups[2].Value)] : [];
    }

    /// <summary>The unit in a name such as "x (um)", "x [m]" or x_um.</summary>
    public static string? UnitIn(string name) =>
        Unit().Match(name) is { Success: true } unit ? unit.Groups["unit"].Value.Trim() : null;

    public static bool AreIndices(double[] values) =>
        values[0] is 0 or 1 && values.Select((value, i) => value - i).All(first => first == values[0]);

    private static double[]? Positions(IEnumerable<string> labels)
    {
        double[] values = [.. labels.Select(label => TextNumber.Parse(label)?.Real ?? double.NaN)];
        values = values.Length > 1 ? EvenSpacing.Unrounded(values) : values;
        return values.Length > 1 && EvenSpacing.Step(values) is not null ? values : null;
    }

    [GeneratedRegex(@"\s*[\\/]\s*(?=[A-Za-z](?![A-Za-z]))")]
    private static partial Regex CornerMark();

    [GeneratedRegex(
        @"(?<![A-Za-z_])(?:t|[Tt]ime)\s*[=:]?\s*(-?[0-9]+(?:[.,][0-9]*)?(?:[eEdD][+-]?[0-9]+)?)(?![0-9:])\s*(\w*)"
    )]
    private static partial Regex Time();

    [GeneratedRegex(@"[(\[](?<unit>[^()\[\]]+)[)\]]\s*$|[_/](?<unit>[nuµmc]?m|[uµm]?s)$")]
    private static partial Regex Unit();
}
