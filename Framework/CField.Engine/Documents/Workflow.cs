using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace CField.Engine.Documents;

/// <summary>A workflow with its includes merged, before any plugin has been consulted.</summary>
internal sealed partial class Workflow
{
    public const int Version = 1;
    public const string SeedParameter = "seed";

    /// <summary>The value of a parameter for which a fit chooses the values.</summary>
    public const string Fitted = "fitted";

    /// <summary>The file's name without its extension.</summary>
    public string Stem { get; set; } = "";

    public string Name { get; set; } = "";

    public string Description { get; set; } = "";

    public OrderedDictionary<string, Node> Parameters { get; } = [];

    /// <summary>Each grid gives lists of values by parameter. The sweep is the union of the grids' products.</summary>
    public List<OrderedDictionary<string, IReadOnlyList<Node>>> Sweep { get; set; } =
    [
        [],
    ];

    public OrderedDictionary<string, Node> Steps { get; } = [];

    /// <summary>The steps as they run. Ask only once they are all read and overridden.</summary>
    public OrderedDictionary<string, Node> StepsToRun => field ??= StepCopies.WrittenOut(this);

    /// <summary>Full paths of the plugins that the workflow names.</summary>
    public List<string> Plugins { get; } = [];

    /// <summary>Where the user gave parameters: in the outermost file, or in a flag.</summary>
    public Dictionary<string, Place> Stated { get; } = [];

    /// <summary>The hashes of the input files by path, if it was read from a run's provenance.</summary>
    public IReadOnlyList<KeyValuePair<string, Node>> RecordedInputs { get; set; } = [];

    /// <summary>
    /// The parameters that some option takes as text or as a path. They are known once the plugins are.
    /// </summary>
    public HashSet<string> ReadAsText { get; } = [];

    /// <summary>For a parameter, those whose defaults are only examples once the user gives it.</summary>
    public Dictionary<string, IReadOnlyList<Node>> GoesWith { get; } = [];

    /// <summary>Warnings of defaults that the user has probably overlooked.</summary>
    public IEnumerable<string> Oversights =>
        from pair in GoesWith
        let left = pair
            .Value.Select(name => name.Text)
            .Where(name => !Stated.ContainsKey(name) && Parameters.ContainsKey(name))
            .ToList()
        where
            Stated.ContainsKey(pair.Key)
            && Parameters.GetValueOrDefault(pair.Key)?.Kind != NodeKind.Null
            && left.Count > 0
        select $"'{pair.Key}' is yours, but these still have the example's values: "
            + $"{string.Join(", ", left.Select(name => $"{name} = {Parameters[name].ToPlainText()}"))}. Set each of them.";

    public List<string> Notices { get; } = [];

    /// <summary>Mistakes found while reading, to be shown with those that planning finds.</summary>
    public Problems Problems { get; } = new();

    /// <summary>The values that options take as formulas. They are known once the plugins are.</summary>
    public FormulaParameters Formulas => field ??= new(this);

    public IEnumerable<string> SweptNames => Sweep.SelectMany(grid => grid.Keys).Distinct();

    public IEnumerable<string> ParameterNames => Parameters.Keys.Union(SweptNames).Union([SeedParameter]);

    /// <summary>The parameter that a value such as <c>"$box"</c> stands for.</summary>
    public static string? ReferenceIn(Node node) =>
        node.Kind == NodeKind.String && Reference().IsMatch(node.Text) ? node.Text[1..] : null;

    /// <summary>Whether a step or parameter name is safe in file names and after a dollar sign.</summary>
    public static bool IsName(string name) => PlainName().IsMatch(name);

    public bool IsFitted(string name) => Parameters.GetValueOrDefault(name) is { Kind: NodeKind.String, Text: Fitted };

    /// <summary>Every value that a parameter takes.</summary>
    public IEnumerable<Node> ValuesOf(string name) =>
        Sweep
            .SelectMany(grid => grid.GetValueOrDefault(name) ?? [])
            .Append(Parameters.GetValueOrDefault(name))
            .OfType<Node>();

    /// <summary>The parameters that a value names, and those that formulas in their values name in turn.</summary>
    public List<(string Name, Place Place)> ReferencesIn(Node value)
    {
        List<(string Name, Place Place)> found = [];
        HashSet<string> followed = [];
        value.Walk().ToList().ForEach(Visit);
        return found;

        void Visit(Node node)
        {
            foreach (
                var name in Formulas.Contains(node) ? Formulas.NamesIn(node)
                : ReferenceIn(node) is { } one ? [one]
                : []
            )
            {
                found.Add((name, node.Place));
                if (followed.Add(name))
                {
                    ValuesOf(name).SelectMany(inner => inner.Walk()).Where(Formulas.Contains).ToList().ForEach(Visit);
                }
            }
        }
    }

    /// <summary>Gives a parameter one value, even if it is swept.</summary>
    public void Pin(string name, Node value)
    {
        Parameters[name] = value;
        foreach (var grid in Sweep.Where(grid => grid.ContainsKey(name)))
        {
            grid[name] = [value];
        }
    }

    /// <summary>The workflow as one document. <paramref name="resolve"/> makes its relative paths full.</summary>
    public JsonObject ToJson(Func<Node, Node> resolve)
    {
        JsonObject Section(IEnumerable<KeyValuePair<string, Node>> members) =>
            new(members.Select(member => KeyValuePair.Create(member.Key, member.Value.MapScalars(resolve).ToJson())));
        JsonObject Grid(OrderedDictionary<string, IReadOnlyList<Node>> grid) =>
            Section(grid.Select(axis => KeyValuePair.Create(axis.Key, Node.List(axis.Value[0].Place, axis.Value))));

        return new()
        {
            ["version"] = Version,
            ["name"] = Name,
            ["description"] = Description,
            ["plugins"] = new JsonArray([.. Plugins.Select(path => JsonValue.Create(path))]),
            ["parameters"] = Section(Parameters),
            ["sweep"] = Sweep is [var only] ? Grid(only) : new JsonArray([.. Sweep.Select(Grid)]),
            ["steps"] = Section(Steps),
        };
    }

    [GeneratedRegex(@"^\$[\p{L}_][\p{L}\p{N}_-]{0,63}\z")]
    private static partial Regex Reference();

    [GeneratedRegex(@"^[\p{L}\p{N}_][\p{L}\p{N}_-]{0,63}\z")]
    private static partial Regex PlainName();
}
