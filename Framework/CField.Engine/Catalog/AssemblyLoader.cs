using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Loader;
using McMaster.NETCore.Plugins;

namespace CField.Engine.Catalog;

/// <summary>
/// Loads each plugin assembly into a context of its own. Only the contracts and the numerics are shared.
/// </summary>
internal static class AssemblyLoader
{
    private const string Numerics = "CField.Numerics";

    private static readonly ConcurrentDictionary<string, bool> LibraryFolders = [];

    public static AssemblyName Contracts { get; } = typeof(PluginAttribute).Assembly.GetName();

    public static bool IsFramework(string name) =>
        name is Numerics or "CField.Engine" or "CField.Testing" || name == Contracts.Name;

    /// <summary>Offers the libraries in a folder to every plugin, and gives the numerics if they are there.</summary>
    public static Assembly? Share(string libraryFolder)
    {
        if (LibraryFolders.TryAdd(libraryFolder, true))
        {
            AssemblyLoadContext.Default.Resolving += (context, name) =>
                Path.Combine(libraryFolder, name.Name + ".dll") is var path && File.Exists(path)
                    ? context.LoadFromAssemblyPath(path)
                    : null;
        }

        return File.Exists(Path.Combine(libraryFolder, Numerics + ".dll")) ? Assembly.Load(Numerics) : null;
    }

    /// <summary>Loads one of the tool's own plugins. Their layout is known, which saves most of the time.</summary>
    public static Assembly LoadBuiltIn(string path) => new BuiltInContext(path).LoadFromAssemblyPath(path);

    /// <exception cref="InputException">A dependency is missing or too new.</exception>
    public static Assembly Load(string path)
    {
        var loader = PluginLoader.CreateFromAssemblyFile(path, config =>
        {
            config.SharedAssemblies.Add(Contracts);
            config.SharedAssemblies.Add(new(Numerics));

            // Shared eagerly, the numerics' own MathNet would be forced on plugins that bring another.
            config.IsLazyLoaded = false;
            config.PrivateAssemblies.Add(new("MathNet.Numerics"));
        });
        var assembly = loader.LoadDefaultAssembly();
        RequireDependencies(assembly, loader);
        return assembly;
    }

    // Left alone, these would surface only in the middle of a run, or as a plugin that silently matches no interface.
    private static void RequireDependencies(Assembly assembly, PluginLoader loader)
    {
        foreach (var reference in assembly.GetReferencedAssemblies())
        {
            if (IsFramework(reference.Name!) && reference.Version > Contracts.Version)
            {
                throw new InputException(
                    $"it was built for CField {reference.Version!.ToString(3)}, "
                        + $"which is newer than this CField {Contracts.Version!.ToString(3)}. Update the tool."
                );
            }

            try
            {
                _ = loader.LoadAssembly(reference);
            }
            catch (Exception error) when (error is IOException or BadImageFormatException)
            {
                throw new InputException(
                    $"its dependency {reference.Name} {reference.Version} is missing or damaged. Copy the "
                        + "plugin's whole output folder."
                );
            }
        }
    }

    /// <summary>Takes the libraries that lie beside a plugin, and leaves all others to the host.</summary>
    private sealed class BuiltInContext(string plugin) : AssemblyLoadContext(Path.GetFileName(plugin))
    {
        protected override Assembly? Load(AssemblyName assemblyName)
        {
            var beside = Path.Combine(Path.GetDirectoryName(plugin)!, assemblyName.Name + ".dll");
            return File.Exists(beside) && !IsFramework(assemblyName.Name!) ? LoadFromAssemblyPath(beside) : null;
        }

        protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
            new AssemblyDependencyResolver(plugin).ResolveUnmanagedDllToPath(unmanagedDllName) is { } path
                ? LoadUnmanagedDllFromPath(path)
                : 0;
    }
}
