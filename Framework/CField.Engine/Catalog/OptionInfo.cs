using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace CField.Engine.Catalog;

/// <summary>The forms that an option's value can take.</summary>
internal enum OptionShape
{
    Boolean,
    Integer,
    Number,
    Text,
    Choice,
    Box,
    Distance,
    Files,
    List,
    Plugin,
    Record,
}

/// <summary>One declared option.</summary>
internal sealed class OptionInfo
{
    private static readonly ConcurrentDictionary<Type, IReadOnlyList<OptionInfo>> Declared = [];

    private OptionInfo(PropertyInfo property, object defaults)
    {
        Property = property;
        Declaration = property.GetCustomAttribute<OptionAttribute>()!;
        Name = property.GetCustomAttribute<System.Text.Json.Serialization.JsonPropertyNameAttribute>()?.Name
            ?? JsonNamingPolicy.CamelCase.ConvertName(property.Name);
        Type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        IsNullable = new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable;
        Initial = property.GetValue(defaults);
        IsRequired =
            Declaration.Default is null
            && (property.IsDefined(typeof(RequiredMemberAttribute)) || (Initial is null && !IsNullable));
        _ = ShapeOf(ItemType(Type) ?? Type);
        if (Declaration.Added && (IsRequired || Declaration.Default is not null))
        {
            throw new InputException($"its added option {property.Name} must take its default from its initialiser");
        }

        if (!property.CanWrite)
        {
            throw new InputException($"its option {property.Name} needs {{ get; init; }}");
        }
    }

    public PropertyInfo Property { get; }

    public OptionAttribute Declaration { get; }

    public string Name { get; }

    /// <summary>The property's type, without its question mark.</summary>
    public Type Type { get; }

    public bool IsNullable { get; }

    /// <summary>What a workflow may write for null. Help shows the first. Any word could be a file's name.</summary>
    public IReadOnlyList<string> WordsForNull =>
        !IsNullable || Type == typeof(InputFiles) ? []
        : Declaration.NullIsOff ? ["off", "auto"]
        : ["auto"];

    public bool IsRequired { get; }

    /// <summary>The value of the property's initialiser.</summary>
    public object? Initial { get; }

    public static IReadOnlyList<OptionInfo> Of(Type record) => Declared.GetOrAdd(record, type =>
        {
            var defaults = Activator.CreateInstance(type, nonPublic: true)!;
            return [.. OptionProperties(type).Select(property => new OptionInfo(property, defaults))];
        });

    public static bool IsOptionsRecord(Type type) => OptionProperties(type).Any();

    public static Type? ItemType(Type type) =>
        type.IsArray ? type.GetElementType()
        : type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>)
            ? type.GenericTypeArguments[0]
        : null;

    public static string ChoiceName(object value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()!);

    public static OptionShape ShapeOf(Type type) =>
        (Nullable.GetUnderlyingType(type) ?? type) switch
        {
            var t when t == typeof(bool) => OptionShape.Boolean,
            var t when t == typeof(int) => OptionShape.Integer,
            var t when t == typeof(double) => OptionShape.Number,
            var t when t == typeof(string) => OptionShape.Text,
            var t when t == typeof(Box) => OptionShape.Box,
            var t when t == typeof(Distance) => OptionShape.Distance,
            var t when t == typeof(InputFiles) => OptionShape.Files,
            var t when ItemType(t) is not null => OptionShape.List,
            { IsEnum: true } => OptionShape.Choice,
            { IsInterface: true } => OptionShape.Plugin,
            var t when IsOptionsRecord(t) => OptionShape.Record,
            _ => throw new InputException(
                $"an option cannot have the type {type.Name}; use bool, int, double, string, an enum or a list of them"
            ),
        };

    private static IEnumerable<PropertyInfo> OptionProperties(Type type) =>
        type.GetProperties().Where(property => property.IsDefined(typeof(OptionAttribute)));
}
