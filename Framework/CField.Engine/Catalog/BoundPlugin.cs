using Microsoft.Extensions.DependencyInjection;

namespace CField.Engine.Catalog;

/// <summary>An options record's checked values. Plugins among them are still unbuilt, because each task gets its own instances.</summary>
internal sealed record BoundRecord(Type Type, IReadOnlyList<(OptionInfo Option, object? Value)> Values);

internal sealed record BoundList(Type ItemType, IReadOnlyList<object?> Items);

/// <summary>Input files with the hash of each one's content.</summary>
internal sealed record BoundFiles(InputFiles Files, IReadOnlyList<string> Hashes);

/// <summary>A plugin with every constructor argument that the workflow decides.</summary>
internal sealed class BoundPlugin(PluginInfo info, Node node, BoundRecord? options, IReadOnlyList<object> collaborators)
{
    private static readonly ServiceProvider Services = new ServiceCollection()
        .AddScoped<ContextHolder>()
        .AddScoped(provider => provider.GetRequiredService<ContextHolder>().Context!)
        .BuildServiceProvider();

    public PluginInfo Info { get; } = info;

    /// <summary>Where the workflow wrote it.</summary>
    public Node Node { get; } = node;

    public IReadOnlyList<(OptionInfo Option, object? Value)> Values => options?.Values ?? [];

    /// <summary>This plugin's arguments and theirs in turn, itself first.</summary>
    public IReadOnlyList<object> Parts => field ??= [this, .. Arguments.SelectMany(PartsOf)];

    public IEnumerable<PluginInfo> Plugins => Parts.OfType<BoundPlugin>().Select(plugin => plugin.Info).Distinct();

    private IEnumerable<object> Arguments => options is null ? collaborators : collaborators.Prepend(options);

    /// <summary>Builds a new instance, and new instances of the plugins that it takes.</summary>
    public T Build<T>(ITaskContext context)
    {
        using var scope = Services.CreateScope();
        scope.ServiceProvider.GetRequiredService<ContextHolder>().Context = context;
        return (T)Realise(this, scope.ServiceProvider)!;
    }

    /// <summary>The place of the option that an exception blames, or else of the plugin.</summary>
    public Place PlaceOf(InputException error) =>
        Parts
            .OfType<BoundPlugin>()
            .Select(plugin => plugin.Node[error.Option ?? ""])
            .FirstOrDefault(found => found is not null)
            ?.Place
        ?? Node.Place;

    private static IEnumerable<object> PartsOf(object? value) =>
        value switch
        {
            BoundPlugin plugin => plugin.Parts,
            BoundRecord record => record.Values.SelectMany(pair => PartsOf(pair.Value)),
            BoundList list => list.Items.SelectMany(PartsOf),
            BoundFiles => [value],
            _ => [],
        };

    private static object? Realise(object? value, IServiceProvider services)
    {
        switch (value)
        {
            case BoundPlugin plugin:
                object[] arguments = [.. plugin.Arguments.Select(argument => Realise(argument, services)!)];
                try
                {
                    return ActivatorUtilities.CreateInstance(services, plugin.Info.Type, arguments);
                }
                catch (Exception error) when (error is not (InputException or OutOfMemoryException))
                {
                    throw new InputException(
                        $"the plugin '{plugin.Info.Name}' from {plugin.Info.Origin.Path} could not be built: {error.Message}"
                    );
                }

            case BoundRecord record:
                var instance = Activator.CreateInstance(record.Type, nonPublic: true);
                foreach (var (option, item) in record.Values)
                {
                    option.Property.SetValue(instance, Realise(item, services));
                }

                return instance;
            case BoundList list:
                var array = Array.CreateInstance(list.ItemType, list.Items.Count);
                for (var i = 0; i < array.Length; i++)
                {
                    array.SetValue(Realise(list.Items[i], services), i);
                }

                return array;
            default:
                return value is BoundFiles files ? files.Files : value;
        }
    }

    private sealed class ContextHolder
    {
        public ITaskContext? Context { get; set; }
    }
}
