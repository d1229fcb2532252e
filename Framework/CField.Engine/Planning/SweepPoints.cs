namespace CField.Engine.Planning;

/// <summary>One value of a swept parameter. <paramref name="Identity"/> is the same for all spellings of it.</summary>
internal sealed record SweptValue(Node Node, Coordinate Coordinate, string Identity)
{
    public static SweptValue Of(string parameter, Node node)
    {
        if (AmountIn(node) is not { } amount)
        {
            return new(node, new(new(parameter), node.ToPlainText(), null), node.ToJson()?.ToJsonString() ?? "null");
        }

        // A whole number, such as a seed or a date, keeps all its digits.
        var isWhole = double.IsInteger(amount.Value) && Math.Abs(amount.Value) < 1e15;
        var shown = isWhole ? amount : amount with { Value = Amount.Tidy(amount.Value, 7) };
        return new(node, new(new(parameter, amount.Unit), shown.ToString(), amount.Value), amount.ToString());
    }

    /// <summary>A name, even if it looks like a number.</summary>
    public static SweptValue OfText(string parameter, Node node) =>
        node.IsScalar ? new(node, new(new(parameter), node.Text, null), $"'{node.Text}") : Of(parameter, node);

    private static Amount? AmountIn(Node node)
    {
        if (!node.IsScalar || Amount.Parse(node.Text)?.Standard is not { } amount || !double.IsFinite(amount.Value))
        {
            return null;
        }

        var hasPower = amount.Unit.Contains('^', StringComparison.Ordinal);
        return hasPower || amount.Unit.All(letter => char.IsAsciiLetter(letter) || letter == '/') ? amount : null;
    }
}

/// <summary>The points of a sweep. A point holds an index into the values of each swept parameter.</summary>
internal sealed class SweepPoints
{
    private readonly Dictionary<string, int[]> representatives = [];
    private readonly HashSet<string> texts;

    /// <param name="workflow">The workflow.</param>
    /// <param name="readAsText">The parameters that some option takes as text or as a path.</param>
    public SweepPoints(Workflow workflow, IEnumerable<string> readAsText)
    {
        texts = [.. readAsText.Where(name => !AreNumbersAsWritten(workflow, name))];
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

    public SweptValue ValueOf(string parameter, Node node) =>
        texts.Contains(parameter) ? SweptValue.OfText(parameter, node) : SweptValue.Of(parameter, node);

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
        var found = new int[Points.Count];
        foreach (var (index, point) in Points.Index())
        {
            var key = string.Join(' ', axes.Select(axis => point[axis]));
            found[index] = first.TryAdd(key, index) ? index : first[key];
        }

        return representatives[name] = found;
    }

    // Folders named 100 and 200, or 150nK and 180nK, lose nothing by being numbers, and can then be fitted and plotted.
    private static bool AreNumbersAsWritten(Workflow workflow, string name)
    {
        var nodes = workflow.Sweep.SelectMany(grid => grid.GetValueOrDefault(name) ?? []);
        nodes = workflow.Parameters.GetValueOrDefault(name) is { IsScalar: true } usual ? nodes.Append(usual) : nodes;
        var values = nodes.DistinctBy(node => node.Text).Select(node => SweptValue.Of(name, node)).ToList();
        bool KeepsSpelling(SweptValue value) =>
            value.Coordinate.Number is not null
            && value.Node.Text == value.Coordinate.Text.Replace(" ", "", StringComparison.Ordinal)
            && Amount.Parse(value.Node.Text) is { } amount
            && (amount.Unit.Length == 0 || Amount.Alternatives(amount.Unit).Count() > 1);
        return values.TrueForAll(KeepsSpelling) && values.DistinctBy(value => value.Coordinate.Label).Count() <= 1;
    }

    private static Node Unswept(Workflow workflow, string name, Place? sweptAt) =>
        workflow.Parameters.GetValueOrDefault(name)
        ?? throw Problems.Of(
            sweptAt ?? new(workflow.Stem),
            $"'{name}' is missing from one grid of the sweep, so it needs a value under \"parameters\"."
        );

    private List<int[]> Product(Workflow workflow, OrderedDictionary<string, IReadOnlyList<Node>> grid)
    {
        List<int[]> points = [Array.Empty<int>()];
        foreach (var (name, known) in Names.Zip(Values))
        {
            List<int> indices = [];
            var sweptAt = known.Values.FirstOrDefault()?.Node.Place;
            foreach (var node in grid.GetValueOrDefault(name) ?? [Unswept(workflow, name, sweptAt)])
            {
                var value = ValueOf(name, node);
                _ = known.TryAdd(value.Identity, value, out var index);
                indices.Add(index);
            }

            points = [.. points.SelectMany(point => indices.Select(index => (int[])[.. point, index]))];
        }

        return points;
    }
}
