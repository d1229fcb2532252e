using CField.Engine.Catalog;

namespace CField.Cli.Scaffolding;

/// <summary>A kind of plugin that <c>cfield new plugin</c> can write.</summary>
/// <param name="Kind">Its name after <c>--kind</c>, and its folder in Templates/.</param>
/// <param name="Suffix">How the name of its class ends.</param>
/// <param name="Spellings">What else the user may call it, in lower-case letters alone.</param>
internal sealed record PluginTemplate(string Kind, string Suffix, params string[] Spellings)
{
    private static readonly PluginTemplate[] All =
    [
        new("observable", "Observable", "measurement", "thermometer"),
        new("integrator", "Integrator", "solver"),
        new("i-region", "Model", "iregion", "iregionmodel"),
        new("potential", "Potential", "trap"),
        new("term", "Term", "interaction"),
        new("action", "Action"),
        new("fitter", "Fitter", "fit"),
        new("plotter", "Plotter", "plot"),
    ];

    public static IEnumerable<string> Kinds => All.Select(template => template.Kind);

    public static PluginTemplate Named(string kind)
    {
        var letters = string.Concat(kind.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return Array.Find(All, template => template.Kind == letters || template.Spellings.Contains(letters))
            ?? throw new InputException($"there is no template for the kind '{kind}'.{Spelling.Suggest(kind, Kinds)}");
    }

    /// <summary>Writes the project, and returns the path of the plugin's source.</summary>
    public string Write(string folder, PluginNames names, HostSettings settings)
    {
        var source = Path.Combine("src", names.Class + ".cs");
        (string File, string Template)[] parts =
        [
            (source, $"{Kind}/Plugin.cs"),
            ($"tests/{names.Class}Tests.cs", $"{Kind}/Tests.cs"),
            ("workflow.json", $"{Kind}/workflow.json"),
            ($"src/{names.Class}.csproj", "project/Plugin.csproj"),
            ($"tests/{names.Class}.Tests.csproj", "project/Tests.csproj"),
            ($"{names.Class}.slnx", "project/Plugin.slnx"),
            ("Directory.Build.props", "project/Directory.Build.props"),
            ("README.md", "project/README.md"),
            (".gitignore", "project/gitignore"),
        ];
        var files = new NewFiles(folder);
        foreach (var (file, template) in parts)
        {
            files.AddTemplate(file, template, ("__Class__", names.Class), ("__name__", names.Plugin));
        }

        // Copies, unlike paths into the tool, survive an update of the tool and a clone on another machine.
        foreach (
            var library in Directory
                .EnumerateFiles(Path.Combine(settings.Home, "sdk"))
                .Concat(Directory.EnumerateFiles(settings.LibraryFolder))
                .DistinctBy(Path.GetFileName)
        )
        {
            files.Add(Path.Combine("lib", Path.GetFileName(library)), File.ReadAllBytes(library));
        }

        files.Write();
        if (Path.Combine(folder, WorkflowSchema.FileName) is var schema && !Path.Exists(schema))
        {
            var withNewPlugin = settings with
            {
                Plugins = [Path.Combine(folder, source)],
                Cache = Path.Combine(folder, ".cfield"),
            };
            File.WriteAllText(schema, WorkflowSchema.Of(PluginCatalog.Load(withNewPlugin, [])));
        }

        return Path.Combine(folder, source);
    }
}
