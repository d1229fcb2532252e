namespace CField.Engine.Planning;

/// <summary>The plugins that a run uses without being asked: for each figure's files, and for the web page.</summary>
internal sealed class OutputPlugins(PluginCatalog catalog, OptionBinder binder)
{
    private const string WebPage = "html-report";
    private static readonly string[] Formats = ["png", "svg-figure", "pdf-figure", "npz-figure"];
    private static readonly Place Nowhere = new("the output");

    /// <summary>Each name starts with the extension of its files.</summary>
    public IReadOnlyList<BoundPlugin> Renderers =>
        field ??= [
            .. Formats.Select(format => Bind(format, PluginKind.Of(typeof(IFigureRenderer)), [])).OfType<BoundPlugin>(),
        ];

    /// <summary>
    /// The writer of the web page, with the options that it shares with another report. Null if there is none.
    /// </summary>
    public BoundPlugin? PageLike(BoundPlugin? report)
    {
        var shared = catalog.Find(WebPage)?.OptionsType == report?.Info.OptionsType;
        return Bind(WebPage, PluginKind.Report, shared ? report?.Node.Members ?? [] : []);
    }

    public static bool IsPage(BoundPlugin report) => report.Info.Name == WebPage;

    private BoundPlugin? Bind(string name, PluginKind kind, IEnumerable<KeyValuePair<string, Node>> options) =>
        catalog.Find(name) is { } plugin && plugin.Kind == kind
            ? binder.Bind(plugin, Node.Object(Nowhere, options), PluginKind.CommonKeys)
            : null;
}
