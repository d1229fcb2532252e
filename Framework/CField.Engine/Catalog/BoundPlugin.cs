using Microsoft.Extensions.DependencyInjection;

namespace CField.Engine.Catalog;

/// <summary>
/// An options record's checked values. Plugins among them are still unbuilt, because each task gets its own instances.
/// </summary>
internal sealed record BoundRecord(Type Type, IReadOnlyList<(OptionInfo Option, object? Value)> Values);

internal sealed record BoundList(Type ItemType, IReadOnlyList<object?> Items);

/// <summary>Input files with the hash of each one's content.</summary>
internal sealed record BoundFiles(InputFiles Files, IReadOnlyList<WatchedFile> Watched);

/// <summary>A plugin with every constructor argument that the workflow decides.</summary>
internal sealed class BoundPlugin(PluginInfo info, Node node, BoundRecord? options, IReadOnlyList<object> collaborators)
{
    public PluginInfo Info { get; } = info;

    /// <summary>Where the workflow wrote it.</summary>
    public Node Node { get; } = node;

    public IReadOnlyList<(OptionInfo Option, object? Value)> Values => options?.Values ?? [];

    /// <summary>This plugin's arguments and theirs in turn, itself first.</summary>
    public IReadOnlyList<object> Parts => field ??= [this, .. Arguments.SelectMany(PartsOf)];

    public IEnumerable<PluginInfo> Plugins => Parts.OfType<BoundPlugin>().Select(plugin => plugin.Info).Distinct();

    /// <summary>The files that it and its nested plugins read: those in their options, and their own code.</summary>
    public IReadOnlyList<WatchedFile> Files =>
        field ??= [
            .. Parts.OfType<BoundFiles>().SelectMany(files => files.Watched),
            .. Plugins.SelectMany(plugin => plugin.Origin.Files),
        ];

    private IEnumerable<object> Arguments => options is null ? collaborators : collaborators.Prepend(options);

    /// <summary>
    /// Builds a new instance, and new instances of the plugins that it takes. A <see cref="PluginOwner"/> owns them
    /// all.
    /// </summary>
    public T Build<T>(ITaskContext context) => (T)Realise(this, context)!;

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

    private static object? Realise(object? value, ITaskContext context)
    {
        switch (value)
        {
            case BoundPlugin plugin:
                return plugin.Construct(context);
            case BoundRecord record:
                var instance = Activator.CreateInstance(record.Type, nonPublic: true);
                foreach (var (option, item) in record.Values)
                {
                    option.Property.SetValue(instance, Realise(item, context));
                }

                return instance;
            case BoundList list:
                var array = Array.CreateInstance(list.ItemType, list.Items.Count);
                for (var i = 0; i < array.Length; i++)
                {
                    array.SetValue(Realise(list.Items[i], context), i);
                }

                return array;
            default:
                return value is BoundFiles files ? files.Files : value;
        }
    }

    private object Construct(ITaskContext context)
    {
        object[] arguments = [.. Arguments.Select(argument => Realise(argument, context)!)];
        try
        {
            var instance = ActivatorUtilities.CreateInstance(new Services(context), Info.Type, arguments);
            (context as PluginOwner)?.Own(instance);
            return instance;
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException(
                $"the plugin '{Info.Name}' from {Info.Origin.Path} could not be built: {error.Message}"
            );
        }
    }

    /// <summary>What a constructor may ask for besides its options and other plugins.</summary>
    private sealed class Services(ITaskContext context) : IServiceProvider
    {
        public object? GetService(Type serviceType) =>
            serviceType == typeof(ITaskContext) ? context
            : serviceType == typeof(IServiceProvider) ? this
            : null;
    }
}
