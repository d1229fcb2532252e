namespace CField.Engine.Planning;

/// <summary>One value of a swept parameter. <paramref name="Identity"/> is the same for all spellings of it.</summary>
internal sealed record SweptValue(Node Node, Coordinate Coordinate, string Identity)
{
    public static SweptValue Of(string parameter, Node node)
    {
        if (
            !node.IsScalar
            || Amount.Parse(node.Text)?.Standard is not { } amount
            || !amount.Unit.All(c =>
                char.IsAsciiLetter(c) || c is '/' or '^' || amount.Unit.Contains('^', StringComparison.Ordinal)
            )
        )
        {
            return new(node, new(new(parameter), node.ToPlainText(), null), node.ToJson()?.ToJsonString() ?? "null");
        }

        var shown = amount with { Value = Amount.Tidy(amount.Value, 7) };
        return new(node, new(new(parameter, amount.Unit), shown.ToString(), amount.Value), amount.ToString());
    }
}

/// <summary>The points of a sweep. A point holds, for each swept parameter, an index into that parameter's values.</summary>
internal sealed class SweepPoints
{
    private readonly Dictionary<string, int[]> representatives = [];

    public SweepPoints(Workflow workflow)
    {
        Names = [.. workflow.SweptNames];
        Values = [.. Names.Select(_ => new OrderedDictionary<string, SweptValue>())];
        var total = workflow.Sweep.Sum(grid => grid.Values.Aggregate(1.0, (product, values) => product * values.Count));
        if (total > SweepReader.MostPoints)
        {
            throw Problems.Of(
                workflow.Sweep.SelectMany(grid => grid.Values).First()[0].Place,
                $"the sweep has {total:G6} points, past the limit of {SweepReader.MostPoints}."
            );
        }

        Points =
        [
            .. workflow.Sweep.SelectMany(grid => Product(workflow, grid)).DistinctBy(point => string.Join(' ', point)),
        ];
    }

    public List<string> Names { get; }

    public IReadOnlyList<int[]> Points { get; }

    private IReadOnlyList<OrderedDictionary<string, SweptValue>> Values { get; }

    public IEnumerable<SweptValue> ValuesOf(int axis) => Values[axis].Values;

    public SweptValue At(int point, int axis) => Values[axis].GetAt(Points[point][axis]).Value;

    public int AxisOf(string? parameter) => parameter is null ? -1 : Names.IndexOf(parameter);

    /// <summary>For each point, the first point that agrees with it on these axes.</summary>
    public int[] Representatives(IReadOnlyList<int> axes)
    {
        var name = string.Join(' ', axes);
        if (representatives.TryGetValue(name, out var known))
        {
            return known;
        }

        var first = new Dictionary<string, int>();
        return representatives[name] = [
            .. Points.Select(
                (point, index) =>
                    string.Join(' ', axes.Select(axis => point[axis])) is var key && first.TryAdd(key, index)
                        ? index
                        : first[key]
            ),
        ];
    }

    private IEnumerable<int[]> Product(Workflow workflow, OrderedDictionary<string, IReadOnlyList<Node>> grid)
    {
        IEnumerable<int[]> points =
        [
            [],
        ];
        foreach (var (name, known) in Names.Zip(Values))
        {
            var nodes = grid.GetValueOrDefault(name)
                ??
                [
                    workflow.Parameters.GetValueOrDefault(name)
                        ?? throw Problems.Of(
                            known.Values.Select(value => value.Node.Place).FirstOrDefault(new Place(workflow.Stem)),
                            $"'{name}' is missing from one grid of the sweep, so it needs a value under \"parameters\"."
                        ),
                ];
            var indices = nodes
                .Select(node => SweptValue.Of(name, node))
                .Select(value =>
                {
                    _ = known.TryAdd(value.Identity, value, out var index);
                    return index;
                })
                .ToList();
            points = [.. points.SelectMany(point => indices.Select(index => (int[])[.. point, index]))];
        }

        return points;
    }
}
