using System.Reflection;
using System.Text.RegularExpressions;
using CField.Engine.Documents;

namespace CField.Tests.Extension;

/// <summary>The built tool, its plugins and the repository.</summary>
internal static partial class Product
{
    private static readonly Lazy<PluginCatalog> BuiltInPlugins = new(() =>
        PluginCatalog.Load(new() { Home = Home }, [])
    );

    private static readonly Lazy<PluginCatalog> AllPlugins = new(() =>
        PluginCatalog.Load(
            new() { Home = Home, Cache = Path.Combine(AppContext.BaseDirectory, "cache") },
            [File("examples")]
        )
    );

    public static string Home => File($"Framework/CField.Cli/bin/{Setting("Configuration")}/{Setting("Framework")}");

    public static PluginCatalog BuiltIn => BuiltInPlugins.Value;

    public static PluginCatalog WithExamples => AllPlugins.Value;

    public static string Setting(string key) =>
        typeof(Product)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(setting => setting.Key == key)
            .Value!;

    public static string File(string relativePath) => Path.GetFullPath(relativePath, Setting("Repository"));

    public static IEnumerable<string> Names<T>() => WithExamples.OfKind(typeof(T)).Select(plugin => plugin.Name);

    /// <summary>Builds a plugin as a workflow names it: by name, or as JSON with options.</summary>
    public static T Build<T>(string plugin, PluginCatalog? catalog = null)
    {
        var problems = new Problems();
        var bound = new OptionBinder(catalog ?? WithExamples, problems).Bind(
            JsonReader.ReadValue(plugin, new("test")),
            typeof(T)
        );
        problems.ThrowIfAny();
        return bound!.Build<T>(new TestTaskContext());
    }

    /// <summary>The code blocks of the tutorial, by the file name on their fence.</summary>
    public static Dictionary<string, string> Tutorial() =>
        CodeBlock()
            .Matches(System.IO.File.ReadAllText(File("docs/writing-plugins.md")))
            .ToDictionary(block => block.Groups[1].Value, block => block.Groups[2].Value);

    [GeneratedRegex(@"```(?:csharp|json)(?: file=(\S+))?\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
