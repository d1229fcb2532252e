namespace CField.Engine.Catalog;

/// <summary>The reference page of all plugins, in Markdown.</summary>
internal static class ReferencePage
{
    private const string Opening = """
        # Plugins

        `cfield plugins --markdown` writes this page from the plugins' declarations,
        and `cfield plugins NAME` shows one entry.
        A step names its plugin with `use`. An option that takes a plugin is a name, or `{ "use": name, …options }`.

        """;

    public static string Of(PluginCatalog catalog)
    {
        var kinds = catalog.ByKind().ToList();
        string[] lines =
        [
            Opening.ReplaceLineEndings("\n"),
            .. Table(
                ["Key of a step", "Taken by", "Meaning"],
                StepKeys.All.Select(key => new[] { $"`{key.Name}`", TakenBy(key.Name), Escape(key.Description) })
            ),
            .. Table(
                ["Kind", "Plugins"],
                kinds.Select(kind =>
                    new[]
                    {
                        kind.Key.Name,
                        string.Join(", ", kind.Select(plugin => $"[{plugin.Name}](#{plugin.Name})")),
                    }
                )
            ),
            .. kinds.SelectMany(kind =>
                kind.SelectMany(plugin => Entry(plugin, catalog))
                    .Prepend($"## {char.ToUpperInvariant(kind.Key.Name[0])}{kind.Key.Name[1..]}s\n")
            ),
        ];
        return string.Join('\n', lines);
    }

    private static string TakenBy(string key) =>
        PluginKind.All.FirstOrDefault(kind => kind.StepKeys.Contains(key))?.WithArticle ?? "any step";

    private static IEnumerable<string> Entry(PluginInfo plugin, PluginCatalog catalog) =>
        [
            $"### {plugin.Name}\n\n{Escape(plugin.Declaration.Description)}\n",
            .. plugin.Options.Count == 0
                ? []
                : Table(
                    ["Option", "Takes", "Default", "Meaning"],
                    OptionHelp
                        .Of(plugin.Options, catalog)
                        .Select(option =>
                            new[]
                            {
                                $"`{option.Name}`",
                                Escape(option.Form),
                                option.Default is null
                                    ? "required"
                                    : $"`{option.Default.Replace("|", "\\|", StringComparison.Ordinal)}`",
                                Escape(option.Description),
                            }
                        )
                ),
        ];

    private static IEnumerable<string> Table(string[] headings, IEnumerable<string[]> rows) =>
        rows.Prepend([.. headings.Select(_ => "---")])
            .Prepend(headings)
            .Select(cells => $"| {string.Join(" | ", cells)} |")
            .Append("");

    private static string Escape(string text) =>
        string.Concat(text.ReplaceLineEndings(" ").Select(c => c is '|' or '*' or '<' or '\\' ? $"\\{c}" : $"{c}"));
}
