using System.Text.Json.Nodes;

namespace CField.Engine.Catalog;

/// <summary>
/// The JSON Schema of workflows, for editors: the fixed frame in WorkflowSchema.json, with a definition for each
/// plugin. It requires no option, because an including file or the command line may give it.
/// </summary>
internal sealed class WorkflowSchema
{
    public const string FileName = "workflow.schema.json";

    private const string NumberWithUnit = @"^\s*[-+−]?[0-9.]+([eE][-+]?[0-9]+)?\s*( 1/|[^0-9\s,.+eE-])";

    private readonly PluginCatalog catalog;
    private readonly JsonNode root;

    private WorkflowSchema(PluginCatalog catalog)
    {
        this.catalog = catalog;
        using var frame = typeof(WorkflowSchema).Assembly.GetManifestResourceStream("WorkflowSchema.json")!;
        root = JsonNode.Parse(frame)!;
        root["definitions"]!["step"] = Step();
        foreach (var plugin in catalog.Plugins)
        {
            var keys = plugin.Kind.IsStep ? PluginKind.WrittenKeys.Concat(plugin.StepKeys) : ["use"];
            root["definitions"]![Definition(plugin)] = Closed(
                keys.Select(key => (key, plugin.StepKeys.Contains(key) ? Key(key) : (JsonNode)true))
                    .Concat(Options(plugin.Options))
            );
        }
    }

    public static string Of(PluginCatalog catalog) =>
        new WorkflowSchema(catalog).root.ToJsonString(Node.Indented) + "\n";

    private static string Definition(PluginInfo plugin) => "plugin." + plugin.Name;

    private static JsonObject Ref(params string[] path) =>
        new()
        {
            ["$ref"] =
                "#/definitions/"
                + string.Join(
                    '/',
                    path.Select(part =>
                        Uri.EscapeDataString(
                            part.Replace("~", "~0", StringComparison.Ordinal)
                                .Replace("/", "~1", StringComparison.Ordinal)
                        )
                    )
                ),
        };

    private static JsonArray List(IEnumerable<JsonNode> items) => new([.. items]);

    private static JsonObject AnyOf(IEnumerable<JsonNode> forms) => new() { ["anyOf"] = List(forms) };

    private static JsonObject OfType(string type) => new() { ["type"] = type };

    private static JsonObject Members(IEnumerable<(string Name, JsonNode Schema)> members) =>
        new(members.Select(member => KeyValuePair.Create(member.Name, (JsonNode?)member.Schema)));

    private static JsonObject Closed(IEnumerable<(string Name, JsonNode Schema)> members) =>
        new()
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["properties"] = Members(members),
        };

    private static JsonObject Key(string name)
    {
        var key = StepKeys.All.Single(key => key.Name == name);
        return new() { ["description"] = key.Description, ["type"] = List(key.Types.Select(type => (JsonNode)type)) };
    }

    private static IEnumerable<JsonNode> Names(IEnumerable<PluginInfo> plugins) =>
        plugins.Select(plugin => new JsonObject
        {
            ["const"] = plugin.Name,
            ["description"] = plugin.Declaration.Description,
        });

    private static JsonObject Uses(IEnumerable<PluginInfo> plugins) =>
        new()
        {
            ["type"] = "object",
            ["required"] = new JsonArray("use"),
            ["properties"] = new JsonObject
            {
                ["use"] = new JsonObject { ["enum"] = List(plugins.Select(plugin => (JsonNode)plugin.Name)) },
            },
        };

    /// <summary>An object whose "use" picks the definition that applies.</summary>
    private static JsonObject Choice(List<PluginInfo> plugins, JsonNode condition, JsonNode otherwise) =>
        new()
        {
            ["type"] = "object",
            ["properties"] = new JsonObject
            {
                ["use"] = AnyOf([.. Names(plugins), Ref("reference"), OfType("object")]),
            },
            ["allOf"] = List(
                plugins
                    .Select(plugin => new JsonObject { ["if"] = Uses([plugin]), ["then"] = Ref(Definition(plugin)) })
                    .Append(new() { ["if"] = condition, ["then"] = otherwise })
            ),
        };

    private static JsonObject Number(string type, OptionAttribute declared)
    {
        (string Name, double Value)[] limits =
        [
            ("minimum", declared.Min),
            ("maximum", declared.Max),
            ("exclusiveMinimum", declared.Positive ? 0 : double.NaN),
        ];
        return Members(
            limits
                .Where(limit => double.IsFinite(limit.Value))
                .Select(limit => (limit.Name, (JsonNode)limit.Value))
                .Prepend(("type", type))
        );
    }

    private JsonObject Step()
    {
        var plugins = catalog.Plugins.Where(plugin => plugin.Kind.IsStep).ToList();

        // Where the plugin is named elsewhere, in an included file or a parameter, any plugin's option will do.
        var owners = plugins.SelectMany(plugin =>
            plugin
                .Options.Select(option => option.Name)
                .Concat(plugin.StepKeys)
                .Select(name => (Name: name, Plugin: plugin))
        );
        var partial = Closed(
            PluginKind
                .WrittenKeys.Select(key => (key, (JsonNode)true))
                .Concat(
                    owners
                        .GroupBy(owner => owner.Name, owner => Ref(Definition(owner.Plugin), "properties", owner.Name))
                        .Select(option => (option.Key, (JsonNode)AnyOf(option)))
                )
        );
        var step = Choice(plugins, new JsonObject { ["type"] = "object", ["not"] = Uses(plugins) }, partial);
        step["type"] = new JsonArray("object", "null");
        foreach (var key in PluginKind.WrittenKeys)
        {
            (step["properties"]![key] ??= Key(key))["description"] = Key(key)["description"]!.DeepClone();
        }

        return step;
    }

    private IEnumerable<(string, JsonNode)> Options(IEnumerable<OptionInfo> options) =>
        options.Select(option =>
        {
            var help = OptionHelp.Of([option], catalog).First();
            JsonNode[] automatic = [.. option.WordsForNull.Select(word => new JsonObject { ["const"] = word })];
            var schema = AnyOf([Value(option.Type, option.Declaration), Ref("reference"), .. automatic]);
            schema.Insert(
                0,
                "description",
                $"{help.Description}\nTakes: {help.Form}. "
                    + $"{(help.Default is null ? "Required" : "Default: " + help.Default)}."
            );
            if (OptionText.Default(option) is { } initial)
            {
                schema.Insert(1, "default", initial);
            }

            return (option.Name, (JsonNode)schema);
        });

    private JsonObject Value(Type type, OptionAttribute declared) =>
        OptionInfo.ShapeOf(type) switch
        {
            OptionShape.Boolean => OfType("boolean"),
            OptionShape.Integer when declared.Unit is null => Number("integer", declared),
            OptionShape.Number when declared.Unit is null => Number("number", declared),
            OptionShape.Integer or OptionShape.Number or OptionShape.Box or OptionShape.Distance => new()
            {
                ["type"] = "string",
                ["pattern"] = NumberWithUnit,
            },
            OptionShape.Choice => new()
            {
                ["enum"] = List(
                    Enum.GetValues(Nullable.GetUnderlyingType(type) ?? type)
                        .Cast<object>()
                        .Select(choice => (JsonNode)OptionInfo.ChoiceName(choice))
                ),
            },
            OptionShape.Files => new() { ["type"] = new JsonArray("string", "array"), ["items"] = OfType("string") },
            OptionShape.List => Many(OptionInfo.ItemType(type)!, declared),
            OptionShape.Record => Closed(Options(OptionInfo.Of(type))),
            OptionShape.Plugin => Nested([.. catalog.OfKind(type)], catalog.Find(declared.Default ?? "")),
            _ => OfType("string"),
        };

    private JsonObject Many(Type item, OptionAttribute declared)
    {
        var list = new JsonObject { ["type"] = "array", ["items"] = AnyOf([Value(item, declared), Ref("reference")]) };
        if (declared.Count > 0)
        {
            (list["minItems"], list["maxItems"]) = (declared.Count, declared.Count);
        }

        return declared.Count > 1 ? list : AnyOf([list, Value(item, declared)]);
    }

    // An object without "use" holds options of the default plugin.
    private static JsonObject Nested(List<PluginInfo> plugins, PluginInfo? usual) =>
        AnyOf([.. Names(plugins), Choice(plugins, Ref("nameless"), usual is null ? false : Ref(Definition(usual)))]);
}
