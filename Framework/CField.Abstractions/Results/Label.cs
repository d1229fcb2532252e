namespace CField;

/// <summary>Names a quantity. A string converts to one: <c>"f_c"</c>, or <c>"r [um]"</c> with a unit.</summary>
/// <param name="Name">What workflows call it, in ASCII.</param>
/// <param name="Unit">Its unit in ASCII, such as <c>nK</c> or <c>/um^2</c>; empty for a pure number.</param>
/// <param name="Symbol">How figures show it, with _{sub} and ^{super} scripts; null to derive it from the name.</param>
public sealed record Label(string Name, string Unit = "", string? Symbol = null)
{
    /// <summary>The heading in a CSV file: <c>T_nK</c>, <c>cutoff_per_um</c>.</summary>
    public string Heading => Unit.Length == 0 ? Name : $"{Name}_{InWords(Unit)}";

    /// <summary>Reads <c>"name"</c> or <c>"name [unit]"</c>.</summary>
    public static implicit operator Label(string text) =>
        text.IndexOf('[', StringComparison.Ordinal) is > 0 and var open && text.EndsWith(']')
            ? new(text[..open].Trim(), text[(open + 1)..^1].Trim())
            : new Label(text);

    /// <summary>Whether a workflow's word means this quantity: its name or its heading.</summary>
    public bool Matches(string word) => word == Name || word == Heading;

    /// <summary>Whether this could end a heading, as <c>nK</c> and <c>per_um2</c> do.</summary>
    internal static bool IsUnitOfHeading(string text) =>
        text.Split('_')
            .All(word =>
                word.TrimEnd('2', '3', '4') is "per" or "um" or "nK" or "ms" or "Hz" or "rad" or "hbar" or "deg"
            );

    // /um^2 becomes per_um2.
    private static string InWords(string unit) =>
        unit.Replace("/", "_per_", StringComparison.Ordinal)
            .Replace("^", "", StringComparison.Ordinal)
            .Replace(' ', '_')
            .TrimStart('_');
}
