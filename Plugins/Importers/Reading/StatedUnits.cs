using System.Globalization;

namespace CField.Importers;

/// <summary>Reads the units and numbers that a file attaches to its arrays.</summary>
internal static class StatedUnits
{
    private static readonly (string Word, string Symbol)[] Spellings =
    [
        ("microns", "um"),
        ("micron", "um"),
        ("micro", "u"),
        ("milli", "m"),
        ("centi", "c"),
        ("nano", "n"),
        ("meters", "m"),
        ("metres", "m"),
        ("meter", "m"),
        ("metre", "m"),
        ("seconds", "s"),
        ("second", "s"),
        ("sec", "s"),
    ];

    public static string? UnitOf(StoredArray array) =>
        array.Attributes.FirstOrDefault(pair => ArrayNames.Is(pair.Key, "units", "unit")).Value is { Length: > 0 } unit
            ? unit
            : null;

    /// <summary>The size of a unit in um, /um or ms, whichever is asked for; null if it is not of that kind.</summary>
    public static double? SizeOf(string? unit, string kind)
    {
        var plain = (unit ?? "").Split(" since ")[0];
        foreach (var (word, symbol) in Spellings)
        {
            plain = plain.Replace(word, symbol, StringComparison.OrdinalIgnoreCase);
        }

        return Units.Read("1 " + plain) is var (size, standard) && standard == kind ? size : null;
    }

    public static double? Number(StoredArray array, string attribute) =>
        double.TryParse(array.Attributes.GetValueOrDefault(attribute), CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value)
            ? value
            : null;
}
