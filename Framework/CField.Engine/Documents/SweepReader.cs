namespace CField.Engine.Documents;

/// <summary>Turns the lists and ranges of a sweep into values.</summary>
internal static class SweepReader
{
    public const int MostPoints = 100_000;

    /// <summary>A list of grids replaces the included sweep. A single grid replaces its parameters by name.</summary>
    public static void Merge(Workflow workflow, bool replace, List<IEnumerable<KeyValuePair<string, Node>>> grids)
    {
        if (replace)
        {
            workflow.Sweep =
            [
                .. Enumerable
                    .Range(0, Math.Max(1, grids.Count))
                    .Select(_ => new OrderedDictionary<string, IReadOnlyList<Node>>()),
            ];
        }

        for (var i = 0; i < grids.Count; i++)
        {
            foreach (var (name, node) in grids[i])
            {
                var values = Values(name, node, workflow.Problems);
                foreach (var grid in replace ? [workflow.Sweep[i]] : workflow.Sweep)
                {
                    grid[name] = values;
                }
            }
        }
    }

    private static IReadOnlyList<Node> Values(string name, Node node, Problems problems)
    {
        if (node is { Kind: NodeKind.List, Items: [] })
        {
            problems.AddLast(node.Place, $"the sweep of '{name}' has no values.");
            return [StandIn(node)];
        }

        // An object is a range, unless it names a plugin.
        static bool IsRange(Node item) => item.Kind == NodeKind.Object && item["use"] is null;
        var values = node.OneOrMany.SelectMany(item => IsRange(item) ? Range(name, item, problems) : [item]);
        return [.. values.Take(MostPoints + 1)];
    }

    // It takes the place of values that could not be read, so that the steps are still checked.
    private static Node StandIn(Node wrong) => new(NodeKind.String, wrong.Place, "?");

    private static IEnumerable<Node> Range(string name, Node range, Problems problems)
    {
        problems.RequireKnownKeys(range, "a range", "from", "to", "count", "scale");
        var logarithmic = range["scale"]?.Text == "log";
        string mistake;
        if (
            Amount.Parse(range["from"]?.Text ?? "") is not { } from
            || Amount.Parse(range["to"]?.Text ?? "")?.In(from.Unit) is not { } to
            || !double.IsFinite(to - from.Value)
        )
        {
            mistake = $"needs \"from\" and \"to\", as numbers with units of one kind, but has {range}";
        }
        else if (
            Amount.Parse(range["count"]?.Text ?? "") is not { Unit: "", Value: >= 1 and <= MostPoints and var count }
            || !double.IsInteger(count)
        )
        {
            var given = range["count"]?.ToString() ?? "none";
            mistake = $"needs a whole \"count\" from 1 to the limit of {MostPoints}, not {given}";
        }
        else if (range["scale"] is { Text: not ("log" or "linear") } || (logarithmic && from.Value * to <= 0))
        {
            mistake = "takes the \"scale\" \"linear\", or \"log\" between numbers of one sign";
        }
        else
        {
            return Enumerable.Range(0, (int)count).Select(i => Between(from, to, i / Math.Max(1, count - 1)));
        }

        problems.AddLast(range.Place, $"the range of '{name}' {mistake}.");
        return [StandIn(range)];

        Node Between(Amount first, double last, double part)
        {
            var value = logarithmic
                ? first.Value * Math.Pow(last / first.Value, part)
                : first.Value + (last - first.Value) * part;
            var text = new Amount(Amount.Tidy(value, 12), first.Unit).ToString();
            return new(first.Unit.Length == 0 ? NodeKind.Number : NodeKind.String, range.Place, text);
        }
    }
}
