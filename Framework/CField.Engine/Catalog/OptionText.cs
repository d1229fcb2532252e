using System.Collections;
using System.Text.Json.Nodes;

namespace CField.Engine.Catalog;

/// <summary>Writes checked values as a workflow would, in one spelling. Keys, provenance and help all use it.</summary>
internal static class OptionText
{
    /// <param name="plugin">The plugin with its options.</param>
    /// <param name="withExtent">Whether to write the options that only decide when a simulation stops.</param>
    /// <param name="everyOption">Whether to write added options that have their default, which keys leave out.</param>
    public static JsonObject ToJson(BoundPlugin plugin, bool withExtent = true, bool everyOption = false)
    {
        var values = plugin.Values.Where(pair => withExtent || !pair.Option.Declaration.Extent);
        return new(Members(values, everyOption).Prepend(new("use", plugin.Info.Name)));
    }

    public static JsonNode? ToJson(object? value, string? unit, bool everyOption = false) =>
        value switch
        {
            null => null,
            BoundPlugin plugin => plugin.Values.Any(pair => everyOption || IsStated(pair))
                ? ToJson(plugin, everyOption: everyOption)
                : plugin.Info.Name,
            BoundRecord record => new JsonObject(Members(record.Values, everyOption)),
            BoundList list => ToJson(list.Items, unit, everyOption),

            // Names matter to results, but the folder does not: data may move.
            BoundFiles files => new JsonArray([
                .. files.Watched.Select(file => JsonValue.Create($"{Path.GetFileName(file.Path)} {file.Hash}")),
            ]),
            bool flag => flag,
            int whole => unit is null ? whole : ToJson((double)whole, unit),
            double number => unit is null && double.IsFinite(number)
                ? number
                : new Amount(number, unit ?? "").ToString(),
            string text => text,
            Box box => box.Width == box.Height
                ? $"{new Amount(box.Width, "um")}"
                : $"{new Amount(box.Width, "um")} x {new Amount(box.Height, "um")}",
            Distance distance => new Amount(
                distance.Value,
                ScalarReader.DistanceUnits.First(pair => pair.Value == distance.Unit).Key
            ).ToString(),
            Enum choice => OptionInfo.ChoiceName(choice),
            IEnumerable items => new JsonArray([
                .. items.Cast<object>().Select(item => ToJson(item, unit, everyOption)),
            ]),
            _ => new JsonObject(
                Members(
                    OptionInfo.Of(value.GetType()).Select(option => (option, option.Property.GetValue(value))),
                    everyOption
                )
            ),
        };

    /// <summary>An option's default, or null if it has none.</summary>
    public static JsonNode? Default(OptionInfo option) =>
        option.IsRequired ? null
        : option.Declaration.Default is { } text ? JsonReader.ReadValue(text, new("default")).ToJson()
        : ToJson(option.Initial, option.Declaration.Unit);

    /// <summary>Text without quotes, and anything else as JSON.</summary>
    public static string Show(JsonNode? value) =>
        value is JsonValue scalar && scalar.TryGetValue(out string? text)
            ? text
            : value?.ToJsonString(Node.Compact) ?? "auto";

    private static IEnumerable<KeyValuePair<string, JsonNode?>> Members(
        IEnumerable<(OptionInfo Option, object? Value)> values,
        bool everyOption
    ) =>
        values
            .Where(pair => everyOption || IsStated(pair))
            .Select(pair =>
                KeyValuePair.Create(pair.Option.Name, ToJson(pair.Value, pair.Option.Declaration.Unit, everyOption))
            );

    // An added option at its default is left out, so that the text, and the keys made from it, stay as they were.
    private static bool IsStated((OptionInfo Option, object? Value) pair)
    {
        var declared = pair.Option.Declaration;
        return !declared.Added
            || !JsonNode.DeepEquals(ToJson(pair.Value, declared.Unit), ToJson(pair.Option.Initial, declared.Unit));
    }
}
