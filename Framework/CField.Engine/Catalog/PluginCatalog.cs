using System.Reflection;

namespace CField.Engine.Catalog;

/// <summary>All plugins that a run can use. One that fails to load is reported, and the others still load.</summary>
internal sealed class PluginCatalog
{
    private const string HowToName = "put [Plugin(\"my-name\", \"What it does.\")] above the class";

    private readonly SortedDictionary<string, PluginInfo> plugins = new(StringComparer.Ordinal);
    private readonly List<string> failures = [];

    public IEnumerable<PluginInfo> Plugins => plugins.Values;

    /// <summary>One message for each file or class that did not load.</summary>
    public IReadOnlyList<string> Failures => failures;

    public static PluginCatalog Load(HostSettings settings, IEnumerable<string> morePaths)
    {
        var catalog = new PluginCatalog();
        AssemblyLoader.Share(Path.GetFullPath(settings.LibraryFolder));
        var builtIn = Directory.Exists(settings.BuiltInPluginFolder)
            ? PluginFiles.Under(Path.GetFullPath(settings.BuiltInPluginFolder), catalog.failures).ToList()
            : [];
        var outside = settings
            .Plugins.Concat(morePaths)
            .SelectMany(path => PluginFiles.Under(Path.GetFullPath(path), catalog.failures));
        foreach (var path in builtIn.Union(outside).ToList())
        {
            if (Python.PythonFiles.IsPython(path))
            {
                Python.PythonFiles.Load(path, settings, catalog, catalog.failures);
                continue;
            }

            Type[] types;
            PluginOrigin origin;
            try
            {
                var isSource = PluginFiles.HasExtension(path, ".cs");
                origin = new(
                    path,
                    isSource
                        ? Hashes.OfText(TextFile.Read(path))
                        : PluginFiles.Hash(path, withLibraries: !builtIn.Contains(path)),
                    builtIn.Contains(path)
                );
                types = AssemblyLoader
                    .Load(
                        isSource ? SourceCompiler.Compile(path, settings) : path,
                        checkDependencies: !origin.IsBuiltIn
                    )
                    .GetTypes();
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                catalog.failures.Add($"{path} did not load: {Cause(error)}");
                continue;
            }

            var before = catalog.failures.Count;
            catalog.Add(types, origin);
            if (
                !origin.IsBuiltIn
                && catalog.failures.Count == before
                && !types.Any(type => type.IsDefined(typeof(PluginAttribute)))
            )
            {
                catalog.failures.Add($"{path} holds no plugin: {HowToName}.");
            }
        }

        return catalog;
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

                // A resolved workflow may name a second copy of a file that is already loaded.
                if (other.Origin.Hash != origin.Hash || other.Type.FullName != type.FullName)
                {
                    throw new InputException(
                        $"two plugins are named '{plugin.Name}': {other.Type.Name} in {other.Origin.Path}, "
                            + $"and {type.Name} in {origin.Path}. Rename one."
                    );
                }
            }
        }
    }

    /// <summary>Builds each outside plugin that needs no options, and gives a message for each whose constructor throws.</summary>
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
                    (bound?.Build<object>(new IdleContext()) as IDisposable)?.Dispose();
                    return null;
                }
                catch (InputException error)
                {
                    return $"'{plugin.Name}' fails with its default options: {error.Message}";
                }
            })
            .OfType<string>();

    private static string Cause(Exception error) =>
        error switch
        {
            ReflectionTypeLoadException { LoaderExceptions: [{ } first, ..] } => Cause(first),
            TargetInvocationException { InnerException: { } inner } => Cause(inner),
            BadImageFormatException => "it is damaged, or is neither a .NET assembly nor a .cs file.",
            _ => error.Message.Trim(),
        };

    private PluginInfo? Describe(Type type, PluginOrigin origin)
    {
        try
        {
            if (type.GetCustomAttribute<PluginAttribute>() is { } declaration)
            {
                return new(type, declaration, origin);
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
