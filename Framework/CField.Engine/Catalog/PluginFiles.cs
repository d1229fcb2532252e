using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace CField.Engine.Catalog;

/// <summary>
/// Finds the plugin files that a path stands for: a .cs, .py or .dll file, a project, or a folder of any of these.
/// </summary>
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

    /// <summary>Where a project's build leaves the hash of the data files that it copied beside the assembly.</summary>
    public static string DataHashPath(string assembly) => Path.ChangeExtension(assembly, ".cfield-data");

    /// <summary>
    /// The hash of an assembly with the libraries and data that come with it, and the files behind it.
    /// </summary>
    public static (string Hash, List<WatchedFile> Files) WithLibraries(string path)
    {
        // Another plugin in the same folder counts only if this one uses it.
        var (folder, used) = (Path.GetDirectoryName(path)!, WithReferences(path));
        var managed = Directory.EnumerateFiles(folder, "*.dll").Where(file => used.Contains(file) || !IsPlugin(file));
        var libraries = managed
            .Order(StringComparer.Ordinal)
            .Concat(NativeLibraries(folder).Order(StringComparer.Ordinal));
        List<WatchedFile> files = [.. libraries.Select(library => new WatchedFile(library))];
        var data = File.Exists(DataHashPath(path)) ? File.ReadAllText(DataHashPath(path)) : "";
        return (Hashes.OfText(string.Concat(files.Select(file => file.Hash)) + data), files);
    }

    /// <summary>
    /// The full names of the types that an assembly and its own libraries take from other assemblies.
    /// </summary>
    public static HashSet<string> UsedTypes(string assembly)
    {
        static IEnumerable<string> Names(MetadataReader metadata) =>
            metadata
                .TypeReferences.Select(metadata.GetTypeReference)
                .Select(type => $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}");

        return [.. WithReferences(assembly).SelectMany(file => ReadMetadata(file, Names))];
    }

    /// <summary>The metadata tokens of the classes that are marked [Plugin].</summary>
    public static List<int> PluginTypeTokens(string assembly)
    {
        using var file = new PEReader(File.OpenRead(assembly));
        var metadata = file.GetMetadataReader();
        var tokens = new List<int>();
        foreach (var handle in metadata.CustomAttributes)
        {
            var attribute = metadata.GetCustomAttribute(handle);
            if (attribute.Parent.Kind == HandleKind.TypeDefinition && IsPluginAttribute(metadata, attribute))
            {
                tokens.Add(MetadataTokens.GetToken(attribute.Parent));
            }
        }

        return tokens;
    }

    private static bool IsPluginAttribute(MetadataReader metadata, CustomAttribute attribute)
    {
        if (attribute.Constructor.Kind != HandleKind.MemberReference)
        {
            return false;
        }

        var type = metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent;
        return type.Kind == HandleKind.TypeReference
            && metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)type).Name) == nameof(PluginAttribute);
    }

    /// <summary>An assembly, and those beside it that it refers to, directly or through others.</summary>
    private static HashSet<string> WithReferences(string assembly)
    {
        var found = new HashSet<string>();
        for (var open = new Stack<string>([assembly]); open.TryPop(out var file);)
        {
            if (File.Exists(file) && found.Add(file))
            {
                var names = ReadMetadata(file, ReferenceNames).Where(name => !AssemblyLoader.IsFramework(name));
                names
                    .ToList()
                    .ForEach(name => open.Push(Path.Combine(Path.GetDirectoryName(assembly)!, name + ".dll")));
            }
        }

        return found;
    }

    private static IEnumerable<string> NativeLibraries(string folder)
    {
        var runtimes = Path.Combine(folder, "runtimes");
        var beside = Directory.EnumerateFiles(folder, "*.so").Concat(Directory.EnumerateFiles(folder, "*.dylib"));
        return Directory.Exists(runtimes)
            ? beside.Concat(Directory.EnumerateFiles(runtimes, "*", SearchOption.AllDirectories))
            : beside;
    }

    private static IEnumerable<string> ReferenceNames(MetadataReader metadata) =>
        metadata.AssemblyReferences.Select(reference =>
            metadata.GetString(metadata.GetAssemblyReference(reference).Name)
        );

    private static List<string> ReadMetadata(string path, Func<MetadataReader, IEnumerable<string>> read)
    {
        using var file = new PEReader(File.OpenRead(path));
        return file.HasMetadata ? [.. read(file.GetMetadataReader())] : [];
    }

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
                && ReferenceNames(metadata).Contains(AssemblyLoader.Contracts.Name);
        }
        catch (Exception error) when (error is BadImageFormatException or IOException or UnauthorizedAccessException)
        {
            return true;
        }
    }
}
