namespace CField.Reports;

/// <summary>Sorts swept parameters into those that tell several things apart and those that they share.</summary>
internal sealed class SweepPoints
{
    private readonly HashSet<string> distinguishing = [];

    public SweepPoints(IEnumerable<IReadOnlyList<Coordinate>> points)
    {
        var all = points.ToList();
        var parameters = all.SelectMany(point => point).GroupBy(coordinate => coordinate.Label.Name).ToList();
        Varying =
        [
            .. parameters
                .Where(values => values.DistinctBy(value => value.Text).Count() > 1)
                .Select(values => values.Key),
        ];
        Shared = [.. parameters.Where(values => !Varying.Contains(values.Key)).Select(values => values.First())];

        // A parameter that only follows earlier ones, as a sampler chosen for each box does, tells nothing more apart.
        foreach (var name in Varying)
        {
            var describedAlike = all.GroupBy(Describe);
            if (describedAlike.Any(group => group.DistinctBy(point => ValueOf(name, point)).Count() > 1))
            {
                distinguishing.Add(name);
            }
        }
    }

    /// <summary>The names of the parameters that take more than one value.</summary>
    public IReadOnlyList<string> Varying { get; }

    /// <summary>The parameters that take one value.</summary>
    public IReadOnlyList<Coordinate> Shared { get; }

    /// <summary>A caption's sentence on the shared parameters; empty if there are none.</summary>
    public string SharedSentence => Shared.Count > 0 ? $"At {Symbols.Of(Shared)}" : "";

    /// <summary>Whether no parameter has different values at the two points.</summary>
    public static bool Agree(IReadOnlyList<Coordinate> first, IReadOnlyList<Coordinate> second) =>
        !first.Any(one => second.Any(other => one.Label.Name == other.Label.Name && one.Text != other.Text));

    /// <summary>What sets a point apart from the others: <c>box = 50 µm</c>.</summary>
    public string Describe(IReadOnlyList<Coordinate> point) =>
        Symbols.Of(point.Where(coordinate => distinguishing.Contains(coordinate.Label.Name)));

    private static string? ValueOf(string name, IReadOnlyList<Coordinate> point) =>
        point.FirstOrDefault(coordinate => coordinate.Label.Name == name)?.Text;
}
