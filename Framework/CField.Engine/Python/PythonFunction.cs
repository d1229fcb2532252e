using System.Text.Json.Nodes;
using CField.Engine.Exchange;

namespace CField.Engine.Python;

/// <summary>A decorated function, as its worker describes it.</summary>
internal sealed class PythonFunction(JsonNode declaration, WorkerPool pool, PluginCatalog catalog)
{
    public string Name { get; } = (string)declaration["name"]!;

    public string Kind { get; } = (string)declaration["kind"]!;

    public string Description { get; } = (string)declaration["description"]!;

    /// <summary>The hash of its code, the local modules that it imports and the values that it captures.</summary>
    public string Key { get; } = (string?)declaration["key"] ?? "";

    /// <summary>Why it has no key, and so cannot be used.</summary>
    public string? Mistake { get; } = (string?)declaration["mistake"];

    /// <summary>The parameters that it takes from the host rather than the workflow, such as "t" and "rng".</summary>
    public HashSet<string> Extras { get; } = [.. declaration["extras"]!.AsArray().Select(name => (string)name!)];

    public List<JsonNode> Options { get; } = [.. declaration["options"]!.AsArray().OfType<JsonNode>()];

    public IFieldTransform NewTransform() => SampleMessages.Transform(catalog);

    public Message Call(Message request, Func<Message, Message> answer, ITaskContext context) =>
        pool.Call(Name, Key, request, answer, context);
}

/// <summary>A function with its options set. Each kind of plugin derives from it.</summary>
internal abstract class PythonPlugin(PythonFunction function, object? options, ITaskContext context)
{
    private readonly JsonObject arguments = Arguments(options);

    protected PythonFunction Function => function;

    protected ITaskContext Context => context;

    /// <summary>Calls the function, and throws what it raised.</summary>
    protected Message Call(Message request, Func<Message, Message>? answer = null) => Checked(Attempt(request, answer));

    /// <summary>Calls the function. If it raised an exception, the reply's kind is not "done".</summary>
    protected Message Attempt(Message request, Func<Message, Message>? answer = null)
    {
        request["plugin"] = function.Name;
        request["options"] = arguments.DeepClone();
        request["seed"] = context.Seed;
        return function.Call(request, answer ?? (need => need), context);
    }

    protected static Message Checked(Message reply) =>
        reply.Kind switch
        {
            "done" => reply,
            "not-applicable" => throw new NotApplicableException(reply.Text("text")),
            "bad-input" => throw new InputException(reply.Text("text")),
            _ => throw new StepFailedException(reply.Text("text")),
        };

    private static JsonObject Arguments(object? options) =>
        options is null
            ? []
            : new(
                OptionInfo
                    .Of(options.GetType())
                    .Select(option => KeyValuePair.Create(option.Name, ToJson(option.Property.GetValue(options))))
            );

    // Numbers are in the option's unit, and a choice is its place in the list.
    private static JsonNode? ToJson(object? value) =>
        value switch
        {
            Enum choice => (int)(object)choice,
            InputFiles files => Message.List(files.Paths.Select(path => (JsonNode)path)),
            Array items => Message.List(items.Cast<object>().Select(ToJson)),
            _ => OptionText.ToJson(value, unit: null),
        };
}
