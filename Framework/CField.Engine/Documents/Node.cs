using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace CField.Engine.Documents;

internal enum NodeKind
{
    Null,
    Boolean,
    Number,
    String,
    List,
    Object,
}

/// <summary>A JSON value that remembers where it was written. <paramref name="text"/> is a scalar's content.</summary>
internal sealed class Node(NodeKind kind, Place place, string text = "")
{
    public static JsonSerializerOptions Compact { get; } =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static JsonSerializerOptions Indented { get; } = new(Compact) { WriteIndented = true, NewLine = "\n" };

    public NodeKind Kind { get; } = kind;

    public Place Place { get; } = place;

    public string Text { get; } = text;

    public IReadOnlyList<Node> Items { get; init; } = [];

    public IReadOnlyList<KeyValuePair<string, Node>> Members { get; init; } = [];

    /// <summary>Whether it is the value of a derived parameter, and so is in µm, nK and ms without saying so.</summary>
    public bool IsDerived { get; init; }

    public bool IsScalar => Kind is NodeKind.Boolean or NodeKind.Number or NodeKind.String;

    /// <summary>A list's items, or else the value itself.</summary>
    public IReadOnlyList<Node> OneOrMany => Kind == NodeKind.List ? Items : [this];

    public Node? this[string key] => Members.FirstOrDefault(member => member.Key == key).Value;

    public static Node Object(Place place, IEnumerable<KeyValuePair<string, Node>> members) =>
        new(NodeKind.Object, place) { Members = [.. members] };

    public static Node List(Place place, IEnumerable<Node> items) => new(NodeKind.List, place) { Items = [.. items] };

    /// <summary>This object with one member set, in its old position if it had one.</summary>
    public Node With(string key, Node value) =>
        Object(Place, new OrderedDictionary<string, Node>(Members) { [key] = value });

    /// <summary>
    /// What stands after <paramref name="change"/> is written over <paramref name="old"/>. An object without "use"
    /// changes only the options that it gives, so it turns "pgpe" into { "use": "pgpe", … }.
    /// </summary>
    public static Node Merge(Node? old, Node change) =>
        change.Kind != NodeKind.Object || change["use"] is not null
            ? change
            : change.Members.Aggregate(OptionsOf(old, change.Place), (merged, member) =>
                merged.With(member.Key, Merge(merged[member.Key], member.Value))
            );

    /// <summary>A value as an object to which options can be added.</summary>
    public static Node OptionsOf(Node? node, Place place) =>
        node?.Kind == NodeKind.Object
            ? node
            : Object(place, node is { Kind: NodeKind.String, Text: not "auto" } ? [new("use", node)] : []);

    public Node Without(IEnumerable<string> keys) => Object(Place, Members.Where(member => !keys.Contains(member.Key)));

    /// <summary>This value and all inside it.</summary>
    public IEnumerable<Node> Walk() =>
        Items.Concat(Members.Select(member => member.Value)).SelectMany(child => child.Walk()).Prepend(this);

    /// <summary>A copy in which <paramref name="replace"/> has had its say on every scalar.</summary>
    public Node MapScalars(Func<Node, Node> replace) =>
        Kind switch
        {
            NodeKind.List => List(Place, Items.Select(item => item.MapScalars(replace))),
            NodeKind.Object => Object(
                Place,
                Members.Select(member => KeyValuePair.Create(member.Key, member.Value.MapScalars(replace)))
            ),
            _ => replace(this),
        };

    /// <summary>
    /// The text as a path that starts from the file in which it is written; null if it can be no path.
    /// </summary>
    public string? FullPath() =>
        IsScalar && !Text.Contains('\0', StringComparison.Ordinal) ? UserPath.Full(Text, Place.Folder) : null;

    public JsonNode? ToJson() =>
        Kind switch
        {
            NodeKind.Null => null,
            NodeKind.String => JsonValue.Create(Text),
            NodeKind.List => new JsonArray([.. Items.Select(item => item.ToJson())]),
            NodeKind.Object => new JsonObject(
                Members.Select(member => KeyValuePair.Create(member.Key, member.Value.ToJson()))
            ),
            _ => JsonNode.Parse(Text),
        };

    /// <summary>The value as a caption would give it.</summary>
    public string ToPlainText() =>
        Kind switch
        {
            NodeKind.Null => "none",
            NodeKind.List => string.Join(", ", Items.Select(item => item.ToPlainText())),
            NodeKind.Object => string.Join(
                ", ",
                Members.Select(member => (member.Key == "use" ? "" : member.Key + " ") + member.Value.ToPlainText())
            ),
            _ => Text,
        };

    /// <summary>The value as JSON, shortened for a message.</summary>
    public override string ToString()
    {
        var json = ToJson()?.ToJsonString(Compact) ?? "null";
        return json.Length > 80 ? json[..77] + "…" : json;
    }
}
