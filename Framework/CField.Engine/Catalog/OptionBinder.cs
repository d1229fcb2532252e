using System.Reflection;

namespace CField.Engine.Catalog;

/// <summary>
/// Checks what a workflow wrote against what a plugin declares. Mistakes go to <paramref name="problems"/>, and give
/// null.
/// </summary>
internal sealed class OptionBinder(PluginCatalog catalog, Problems problems)
{
    private const int DeepestNesting = 16;

    private readonly Dictionary<(OptionInfo, Node?), object?> known = [];
    private int depth;

    public InputFileFinder Files { get; } = new();

    /// <summary>Looks a plugin up by the name that a user gave.</summary>
    /// <param name="name">The name.</param>
    /// <param name="contract">The kind that is needed; null for any that can be a step.</param>
    /// <param name="otherNames">What may stand there in place of a plugin, to be suggested too.</param>
    public PluginInfo? Find(Node name, Type? contract, params string[] otherNames)
    {
        bool Fits(PluginInfo plugin) => contract?.IsAssignableFrom(plugin.Type) ?? plugin.Kind.IsStep;
        var found = name.Kind == NodeKind.String ? catalog.Find(name.Text) : null;
        if (found is not null && Fits(found))
        {
            return found;
        }

        var suggestion = Spelling.Suggest(
            name.Text,
            [.. otherNames, .. catalog.Plugins.Where(Fits).Select(plugin => plugin.Name)]
        );
        var hint = catalog.Failures.Count > 0 ? " It may be in a plugin file that did not load." : "";
        var wanted = contract is null ? null : PluginKind.Of(contract);
        problems.Add(
            name.Place,
            (found, wanted) switch
            {
                (null, _) => $"there is no {wanted?.Name ?? "plugin"} {name}.{suggestion}{hint}",
                (_, null) => $"'{found.Name}' is {found.Kind.WithArticle}, which is named in another step's option and "
                    + "cannot be a step itself.",
                _ => $"'{found.Name}' is {found.Kind.WithArticle}, but this needs {wanted.WithArticle}.{suggestion}",
            }
        );
        return null;
    }

    /// <summary>Binds a name, or <c>{ "use": name, …options }</c>.</summary>
    public BoundPlugin? Bind(Node node, Type contract, string? defaultName = null)
    {
        var name =
            node.Kind != NodeKind.Object
                ? node
                : node["use"] ?? (defaultName is null ? null : new(NodeKind.String, node.Place, defaultName));
        if (name is null)
        {
            problems.Add(node.Place, $"name {PluginKind.Of(contract).WithArticle} with \"use\".");
        }

        return name is not null && Find(name, contract) is { } info ? Bind(info, node, ["use"]) : null;
    }

    public BoundPlugin? Bind(PluginInfo info, Node node, IReadOnlyList<string> otherKeys)
    {
        if (depth == DeepestNesting)
        {
            problems.Add(
                node.Place,
                $"the plugin '{info.Name}' needs itself, or plugins are nested more than {DeepestNesting} deep."
            );
            return null;
        }

        depth++;
        var before = problems.Count;
        var values = BindOptions(info.Options, node, $"'{info.Name}'", otherKeys);
        List<object> collaborators =
        [
            .. info.Parameters.Select(parameter => Collaborator(parameter, node.Place)).OfType<object>(),
        ];
        depth--;
        return problems.Count > before
            ? null
            : new(info, node, info.OptionsType is null ? null : new(info.OptionsType, values), collaborators);
    }

    private object? Collaborator(ParameterInfo parameter, Place place) =>
        parameter.GetCustomAttribute<NamedAttribute>() is { } named
            ? Bind(new(NodeKind.String, place, named.Name), parameter.ParameterType)
        : OptionInfo.ItemType(parameter.ParameterType) is { IsInterface: true } kind
            ? new BoundList(kind, [.. catalog.OfKind(kind).Select(plugin => Bind(plugin, Node.Object(place, []), []))])
        : null;

    private List<(OptionInfo, object?)> BindOptions(
        IReadOnlyList<OptionInfo> options,
        Node node,
        string owner,
        IReadOnlyList<string> otherKeys
    )
    {
        foreach (
            var (key, value) in node.Members.Where(member =>
                !otherKeys.Contains(member.Key) && options.All(option => option.Name != member.Key)
            )
        )
        {
            problems.Add(
                value.Place,
                $"{owner} has no option '{key}'."
                    + $"{Spelling.Suggest(key, options.Select(option => option.Name).Concat(otherKeys))}"
            );
        }

        object? ValueOf(OptionInfo option) =>
            !GivesWay(option, node) ? BindOnce(option, node[option.Name], node.Place, owner)
            : option.Declaration.DefaultWith is { } other
                ? BindOnce(option, new(NodeKind.String, node.Place, other), node.Place, owner)
            : null;

        return [.. options.Select(option => (option, ValueOf(option)))];
    }

    // An option that is left out gives up its default when the workflow sets one that stands in for it.
    private static bool GivesWay(OptionInfo option, Node node)
    {
        static bool IsSet(Node? value) =>
            value
                is not (null or { Kind: NodeKind.Null } or { Text: "auto" } or { Kind: NodeKind.List, Items.Count: 0 });

        return option.Declaration.AutoWith is { } others
            && node[option.Name] is null
            && others.Split(' ').Any(other => IsSet(node[other]));
    }

    // A sweep binds the same written value thousands of times.
    private object? BindOnce(OptionInfo option, Node? given, Place place, string owner)
    {
        if (known.TryGetValue((option, given), out var value))
        {
            return value;
        }

        var before = problems.Count;
        value = BindOption(option, given, place, owner);
        return problems.Count > before ? null : known[(option, given)] = value;
    }

    private object? BindOption(OptionInfo option, Node? given, Place place, string owner)
    {
        if (given is { Kind: NodeKind.String, Text: { } word } && option.WordsForNull.Contains(word))
        {
            return null;
        }

        if (given is null or { Kind: NodeKind.Null })
        {
            if (option.IsRequired)
            {
                problems.Add(
                    given?.Place ?? place,
                    $"{owner} needs the option "
                        + $"'{option.Name}'{(given is null ? "" : $", as in --set {option.Name}=…")}. "
                        + $"{option.Declaration.Description}"
                );
            }

            if (option.Declaration.Default is null || (given is not null && option.IsNullable))
            {
                return given is not null && option.IsNullable ? null : option.Initial;
            }

            given = JsonReader.ReadValue(option.Declaration.Default, place);
        }

        return BindValue(given, option.Type, option, owner);
    }

    private object? BindValue(Node node, Type type, OptionInfo option, string owner)
    {
        try
        {
            switch (OptionInfo.ShapeOf(type))
            {
                case OptionShape.Plugin:
                    return Bind(node, type, option.Declaration.Default);
                case OptionShape.Files:
                    return Files.Find(node);
                case OptionShape.Record:
                    return node.Kind == NodeKind.Object
                        ? new BoundRecord(type, BindOptions(OptionInfo.Of(type), node, $"'{option.Name}'", []))
                        : throw new FormatException(
                            "must be an object with "
                                + $"{string.Join(", ", OptionInfo.Of(type).Select(inner => inner.Name))}, not {node}."
                        );
                case OptionShape.List:
                    var itemType = OptionInfo.ItemType(type)!;
                    var items = Items(node, itemType);
                    return option.Declaration.Count == 0 || option.Declaration.Count == items.Count
                        ? new BoundList(itemType, [.. items.Select(item => BindValue(item, itemType, option, owner))])
                        : throw new FormatException($"needs a list of {option.Declaration.Count} values, not {node}.");
                default:
                    return ScalarReader.Read(node, Nullable.GetUnderlyingType(type) ?? type, option.Declaration);
            }
        }
        catch (FormatException error)
        {
            problems.Add(node.Place, $"option '{option.Name}' of {owner} {error.Message}");
            return null;
        }
    }

    // On the command line a list may be typed as [10 lambda, 40 lambda], which is not JSON.
    private static IReadOnlyList<Node> Items(Node node, Type itemType) =>
        node is { Kind: NodeKind.String, Place.Line: 0, Text: ['[', .. var inner, ']'] }
        && itemType != typeof(InputFiles)
            ?
            [
                .. inner
                    .Split(',', StringSplitOptions.TrimEntries)
                    .Select(item => JsonReader.ReadValue(item, node.Place)),
            ]
            : node.OneOrMany;
}
