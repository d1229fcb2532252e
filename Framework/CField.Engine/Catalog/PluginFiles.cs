using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace CField.Engine.Catalog;

/// <summary>Finds the plugin files that a path stands for: a .cs, .py or .dll file, a project, or a folder of any of these.</summary>
internal static class PluginFiles
{
    private const int DeepestFolder = 2;

    public static bool HasExtension(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<string> Under(string path, List<string> failures) =>
        Directory.Exists(path) ? InFolder(path, 0, failures)
        : !File.Exists(path) ? throw new InputException($"the plugin path '{path}' does not exist.")
        : HasExtension(path, ".csproj") ? ProjectBuilder.Output(path, failures)
        : [path];

    public static string Hash(string path, bool withLibraries) =>
        withLibraries
            ? Hashes.OfText(
                string.Concat(
                    Directory
                        .EnumerateFiles(Path.GetDirectoryName(path)!, "*.dll")
                        .Where(other => other == path || !IsPlugin(other))
                        .Order(StringComparer.Ordinal)
                        .Select(Hashes.OfFile)
                )
            )
            : Hashes.OfFile(path);

    private static IEnumerable<string> InFolder(string folder, int depth, List<string> failures)
    {
        var files = Directory
            .GetFiles(folder)
            .Where(file => !Path.GetFileName(file).StartsWith('.'))
            .Order(StringComparer.Ordinal)
            .ToList();
        if (files.FindAll(file => HasExtension(file, ".csproj")) is { Count: > 0 } projects)
        {
            return projects
                .Where(ProjectBuilder.IsPluginProject)
                .SelectMany(project => ProjectBuilder.Output(project, failures));
        }

        // In a build's output folder, the .deps.json tells the plugin from its libraries.
        var built = files.FindAll(file =>
            HasExtension(file, ".dll") && files.Contains(Path.ChangeExtension(file, ".deps.json"))
        );
        var own = files.Where(file =>
            HasExtension(file, ".cs")
            || (depth == 0 && Python.PythonFiles.DeclaresPlugins(file))
            || (HasExtension(file, ".dll") && (built.Count == 0 || built.Contains(file)) && IsPlugin(file))
        );
        var inner =
            depth == DeepestFolder || built.Count > 0
                ? []
                : Directory.GetDirectories(folder).Where(child => Path.GetFileName(child) is not (['.', ..] or "obj"));
        return own.Concat(
            inner.Order(StringComparer.Ordinal).SelectMany(child => InFolder(child, depth + 1, failures))
        );
    }

    // A damaged file counts as a plugin, so that loading it reports the damage.
    private static bool IsPlugin(string path)
    {
        try
        {
            using var file = new PEReader(File.OpenRead(path));
            var metadata = file.HasMetadata ? file.GetMetadataReader() : null;
            return metadata is { IsAssembly: true }
                && !AssemblyLoader.IsFramework(metadata.GetString(metadata.GetAssemblyDefinition().Name))
                && metadata.AssemblyReferences.Any(reference =>
                    metadata.GetString(metadata.GetAssemblyReference(reference).Name) == AssemblyLoader.Contracts.Name
                );
        }
        catch (Exception error) when (error is BadImageFormatException or IOException or UnauthorizedAccessException)
        {
            return true;
        }
    }
}
