namespace CField.Engine.Catalog;

/// <summary>
/// An option in words, for <c>cfield plugins</c> and the reference page. <paramref name="Default"/> is null if it is
/// required.
/// </summary>
internal sealed record OptionHelp(string Name, string Form, string? Default, string Description)
{
    /// <summary>The options, each followed by those inside it.</summary>
    public static IEnumerable<OptionHelp> Of(
        IEnumerable<OptionInfo> options,
        PluginCatalog catalog,
        string prefix = ""
    ) =>
        options.SelectMany(option =>
        {
            var item = OptionInfo.ItemType(option.Type) ?? option.Type;
            var inner =
                OptionInfo.ShapeOf(item) == OptionShape.Record
                    ? Of(OptionInfo.Of(item), catalog, $"{prefix}{option.Name}.")
                    : [];
            return inner.Prepend(
                new(
                    prefix + option.Name,
                    FormOf(option.Type, option.Declaration, catalog),
                    DefaultOf(option),
                    option.Declaration.Description
                )
            );
        });

    private static string? DefaultOf(OptionInfo option)
    {
        if (option.IsRequired)
        {
            return null;
        }

        if (OptionText.Default(option) is not { } value)
        {
            return option.WordsForNull is [var word, ..] ? word : "none";
        }

        var shown = OptionText.Show(value);
        return shown is "" or "[]" ? "none" : shown;
    }

    private static string FormOf(Type type, OptionAttribute declared, PluginCatalog catalog) =>
        OptionInfo.ShapeOf(type) switch
        {
            OptionShape.Boolean => "true or false",
            OptionShape.Integer => "whole number" + Range(declared),
            OptionShape.Number => (declared.Unit is null ? "number" : $"number with a unit like {declared.Unit}")
                + Range(declared),
            OptionShape.Text => "text",
            OptionShape.Choice => string.Join(
                " or ",
                Enum.GetValues(type).Cast<object>().Select(OptionInfo.ChoiceName)
            ),
            OptionShape.Box => "one length, or two as in 60 um x 40 um" + Range(declared),
            OptionShape.Distance => "length in um, lambda, xi or box",
            OptionShape.Files => "file, folder or pattern",
            OptionShape.List => $"list of {(declared.Count > 0 ? $"{declared.Count} × " : "")}"
                + $"{FormOf(OptionInfo.ItemType(type)!, declared, catalog)}",
            OptionShape.Plugin =>
                $"{PluginKind.Of(type).Name} ({string.Join(", ", catalog.OfKind(type).Select(plugin => plugin.Name))})",
            _ => "object",
        };

    private static string Range(OptionAttribute declared) =>
        string.Concat(
            declared.Positive && declared.Min <= 0 ? ", above 0"
                : double.IsFinite(declared.Min) ? $", at least {new Amount(declared.Min, declared.Unit ?? "")}"
                : "",
            double.IsFinite(declared.Max) ? $", at most {new Amount(declared.Max, declared.Unit ?? "")}" : ""
        );
}
