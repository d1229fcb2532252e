using System.Text.Json;
using CField.Engine.Catalog;
using CField.Engine.Documents;

namespace CField.Cli.Scaffolding;

/// <summary>A kind of Python plugin that <c>cfield new plugin</c> can write, from Templates/python.</summary>
internal sealed record PythonTemplate(string Kind)
{
    private static readonly string[] Kinds =
    [
        "observable",
        "fitter",
        "step",
        "potential",
        "term",
        "action",
        "fringe-fitter",
        "dislocation-detector",
    ];

    // Python's keywords, and the names that the templates use themselves.
    private static readonly string[] Reserved = (
        "and as assert async await break class continue def del elif else except finally for from global if import in "
        + "is lambda nonlocal not or pass raise return try while with yield cfield np pytest abs len"
    ).Split(' ');

    public static bool IsChosen(string? language) =>
        language?.ToLowerInvariant() switch
        {
            "python" or "py" => true,
            null or "csharp" or "c#" or "cs" => false,
            _ => throw new InputException($"--language is csharp or python, not '{language}'."),
        };

    public static PythonTemplate Named(string kind) =>
        kind.ToLowerInvariant().Replace('_', '-').Replace(' ', '-') is var name && Kinds.Contains(name)
            ? new(name)
            : throw new InputException($"there is no Python template for '{kind}'.{Spelling.Suggest(kind, Kinds)}");

    /// <summary>Writes the plugin, its test and a workflow, and returns what to tell the user.</summary>
    public string Write(string folder, PluginCatalog known, HostSettings settings)
    {
        var function = PluginNames.For(folder, new(Kind, Suffix: ""), known).Plugin.Replace('-', '_');
        var isUsable =
            char.IsLetter(function[0])
            && !function.StartsWith("test", StringComparison.Ordinal)
            && !Reserved.Contains(function);
        function = isUsable ? function : "my_" + function;

        // The suffix keeps the file from hiding a module of Python's own, such as "signal".
        var module = function + "_plugin";
        var package = JsonSerializer.Serialize(Path.Combine(settings.Home, "python"), Node.Compact);
        (string, string)[] words = [("__package__", package), ("__module__", module), ("__function__", function)];

        var files = new NewFiles(folder);
        files.AddTemplate($"{module}.py", $"python/{Kind}/plugin.py", words);
        files.AddTemplate($"test_{function}.py", $"python/{Kind}/test.py", words);
        files.AddTemplate("workflow.json", $"python/{Kind}/workflow.json", words);
        files.AddTemplate("conftest.py", "python/conftest.py", words);
        files.Write();
        return $"Wrote the plugin '{function}' in {Path.Combine(folder, module)}.py. "
            + $"Next:\n  cd {NewFiles.Quoted(folder)}\n  python -m pytest\n  cfield run workflow.json";
    }
}
