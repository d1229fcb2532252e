using System.Reflection;

namespace CField.Engine.Catalog;

/// <summary>All plugins that a run can use. One that fails to load is reported, and the others still load.</summary>
internal sealed class PluginCatalog
{
    /// <summary>The key under which an exception's data hold the name that two plugins have.</summary>
    public const string ClashingName = "clash";

    private const string HowToName = "put [Plugin(\"my-name\", \"What it does.\")] above the class";

    private readonly SortedDictionary<string, PluginInfo> plugins = new(StringComparer.Ordinal);
    private readonly List<string> failures = [];
    private readonly HashSet<string> files = [];

    public IEnumerable<PluginInfo> Plugins => plugins.Values;

    /// <summary>One message for each file or class that did not load.</summary>
    public IReadOnlyList<string> Failures => failures;

    /// <summary>The corrections in the shared numerics.</summary>
    public IReadOnlyList<Correction> Corrections { get; init; } = [];

    public static PluginCatalog Load(HostSettings settings, IEnumerable<string> morePaths) =>
        BuiltIn(settings).WithOutside(settings, morePaths);

    /// <summary>The tool's own plugins, which no workflow changes.</summary>
    public static PluginCatalog BuiltIn(HostSettings settings)
    {
        var numerics = AssemblyLoader.Share(Path.GetFullPath(settings.LibraryFolder));
        var catalog = new PluginCatalog { Corrections = numerics is null ? [] : Correction.DeclaredIn(numerics) };
        if (Directory.Exists(settings.BuiltInPluginFolder))
        {
            catalog.AddFiles([settings.BuiltInPluginFolder], isBuiltIn: true, settings);
        }

        return catalog;
    }

    /// <summary>Adds the plugins that the settings name, and those under more paths.</summary>
    public PluginCatalog WithOutside(HostSettings settings, IEnumerable<string> morePaths)
    {
        AddFiles(settings.Plugins.Concat(morePaths), isBuiltIn: false, settings);
        return this;
    }

    /// <summary>Adds the plugins of a .cs file or an assembly.</summary>
    public void AddFile(string path, bool isBuiltIn, HostSettings settings)
    {
        Type[] types;
        PluginOrigin origin;
        try
        {
            var source = PluginFiles.HasExtension(path, ".cs") ? TextFile.Read(path) : null;
            var (hash, watched) =
                source is not null ? (Hashes.OfText(source), [])
                : isBuiltIn ? (Hashes.OfFile(path), [])
                : PluginFiles.WithLibraries(path);
            var assembly = source is null ? path : SourceCompiler.Compile(path, source, settings);
            origin = new(path, hash, isBuiltIn)
            {
                UsedTypes = new(() => PluginFiles.UsedTypes(assembly)),
                Files = watched,
            };
            types = isBuiltIn ? BuiltInPlugins(assembly) : AssemblyLoader.Load(assembly).GetTypes();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            failures.Add($"{path} did not load: {Cause(error)}");
            return;
        }

        var before = failures.Count;
        Add(types, origin);
        if (!isBuiltIn && failures.Count == before && !types.Any(type => type.IsDefined(typeof(PluginAttribute))))
        {
            failures.Add($"{path} holds no plugin: {HowToName}.");
        }
    }

    /// <summary>A plugin that serves the host itself, with its default options.</summary>
    public T Build<T>(string name)
    {
        var problems = new Problems();
        var bound = new OptionBinder(this, problems).Bind(new Node(NodeKind.String, new("cfield"), name), typeof(T));
        problems.ThrowIfAny();
        return bound!.Build<T>(new IdleContext());
    }

    public PluginInfo? Find(string name) => plugins.GetValueOrDefault(name);

    public IEnumerable<PluginInfo> OfKind(Type contract) =>
        Plugins.Where(plugin => contract.IsAssignableFrom(plugin.Type));

    public IEnumerable<IGrouping<PluginKind, PluginInfo>> ByKind() =>
        Plugins
            .GroupBy(plugin => plugin.Kind)
            .OrderBy(kind => PluginKind.All.TakeWhile(other => other != kind.Key).Count());

    /// <exception cref="InputException">Two plugins have one name.</exception>
    public void Add(IEnumerable<Type> types, PluginOrigin origin)
    {
        foreach (var type in types)
        {
            if (Describe(type, origin) is { } plugin && !plugins.TryAdd(plugin.Name, plugin))
            {
                var other = plugins[plugin.Name];

                if (other.Origin.IsBuiltIn && !origin.IsBuiltIn && !ReservedNames.Contains(plugin.Name))
                {
                    plugins[plugin.Name] = plugin;
                    continue;
                }

                // A resolved workflow may name a second copy of a file that is already loaded.
                if (other.Origin.Hash != origin.Hash || other.Type.FullName != type.FullName)
                {
                    throw new InputException(
                        $"two plugins are named '{plugin.Name}': {other.Type.Name} in {other.Origin.Path}, "
                            + $"and {type.Name} in {origin.Path}. Rename one."
                    )
                    {
                        Data = { [ClashingName] = plugin.Name },
                    };
                }
            }
        }
    }

    /// <summary>
    /// Builds each outside plugin that needs no options, and gives a message for each whose constructor throws.
    /// </summary>
    public IEnumerable<string> TryConstructors() =>
        Plugins
            .Where(plugin => !plugin.Origin.IsBuiltIn)
            .Select(plugin =>
            {
                try
                {
                    var bound = new OptionBinder(this, new()).Bind(
                        plugin,
                        Node.Object(new(plugin.Origin.Path), []),
                        []
                    );
                    using var context = new IdleContext();
                    _ = bound?.Build<object>(context);
                    return null;
                }
                catch (InputException error)
                {
                    return $"'{plugin.Name}' fails with its default options: {error.Message}";
                }
            })
            .OfType<string>();

    // Loading every type is slow, and serves only to find an author's mistakes.
    private static Type[] BuiltInPlugins(string assembly)
    {
        var module = AssemblyLoader.LoadBuiltIn(assembly).ManifestModule;
        return [.. PluginFiles.PluginTypeTokens(assembly).Select(token => module.ResolveType(token))];
    }

    private static string Cause(Exception error) =>
        error switch
        {
            ReflectionTypeLoadException { LoaderExceptions: [{ } first, ..] } => Cause(first),
            TargetInvocationException { InnerException: { } inner } => Cause(inner),
            BadImageFormatException => "it is damaged, or is neither a .NET assembly nor a .cs file.",
            _ => error.Message.Trim(),
        };

    private void AddFiles(IEnumerable<string> paths, bool isBuiltIn, HostSettings settings)
    {
        var found = paths.SelectMany(path => PluginFiles.Under(Path.GetFullPath(path), failures)).ToList();
        foreach (var file in found.Where(files.Add))
        {
            if (Python.PythonFiles.IsPython(file))
            {
                Python.PythonFiles.Load(file, settings, this, failures);
            }
            else
            {
                AddFile(file, isBuiltIn, settings);
            }
        }
    }

    private PluginInfo? Describe(Type type, PluginOrigin origin)
    {
        try
        {
            if (type.GetCustomAttribute<PluginAttribute>() is { } declaration)
            {
                return new(type, declaration, origin, Corrections);
            }

            if (
                type is { IsPublic: true, IsAbstract: false }
                && PluginKind.All.Any(kind => kind.Contract.IsAssignableFrom(type))
            )
            {
                throw new InputException($"it needs a name: {HowToName}");
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            failures.Add($"{type.Name} in {origin.Path} did not load: {Cause(error)}");
        }

        return null;
    }
}
