using System.Text.RegularExpressions;

namespace CField.Engine.Python;

/// <summary>Adds the decorated functions of a Python file to the catalog.</summary>
internal static partial class PythonFiles
{
    public static bool IsPython(string path) => PluginFiles.HasExtension(path, ".py");

    /// <summary>Whether a file in a folder of plugins should be run. Scripts and tests there must not.</summary>
    public static bool DeclaresPlugins(string path) =>
        IsPython(path)
        && !Path.GetFileName(path).StartsWith("test_", StringComparison.Ordinal)
        && TextFile.Read(path) is var source
        && source.Contains("cfield", StringComparison.Ordinal)
        && Decorator().IsMatch(source);

    /// <summary>Each function has a key of its own, so that editing one leaves the others' results valid.</summary>
    public static void Load(string path, HostSettings settings, PluginCatalog catalog, List<string> failures)
    {
        List<PythonFunction> functions;
        try
        {
            var (pool, declared) = WorkerPool.Open(path, settings);
            functions = [.. declared.Select(declaration => new PythonFunction(declaration!, pool, catalog))];
        }
        catch (InputException error)
        {
            failures.Add($"{path} did not load: {error.Message}");
            return;
        }

        if (functions.Count == 0)
        {
            failures.Add($"{path} holds no plugin: put a decorator such as @cfield.observable above a function.");
        }

        foreach (var function in functions)
        {
            if (function.Mistake is { } mistake)
            {
                failures.Add($"'{function.Name}' in {path} did not load: {mistake}");
                continue;
            }

            catalog.Add([PluginEmitter.Emit(function)], new(path, function.Key, IsBuiltIn: false));
        }
    }

    [GeneratedRegex(
        @"^@(\w+\.)?(observable|fitter|step|potential|fringe_fitter|dislocation_detector)\b",
        RegexOptions.Multiline
    )]
    private static partial Regex Decorator();
}
