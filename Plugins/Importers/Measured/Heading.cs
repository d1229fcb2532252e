using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>A column's heading, taken apart: "T (µK)", "T [uK]", "T / uK" and "T_uK" all have the name T.</summary>
/// <param name="Text">The heading as written.</param>
/// <param name="Name">A name that a formula can use.</param>
/// <param name="Unit">The unit as written; empty if there is none.</param>
internal sealed partial record Heading(string Text, string Name, string Unit)
{
    // Units of one letter are not among these, since f_s and N_u have none.
    private const string KnownUnit = "(?:[pnuµμm]K|[nuµμmc]m|[uµμm]s|k?Hz|rad|deg)[23]?";
    private const string ErrorWord = "(?:err|errors?|unc|uncertainty|stderr|std|sd|se|sem)";

    /// <summary>Whether it sounds like the errors of some other column.</summary>
    public bool SoundsLikeErrors => ErrorName().IsMatch(Name);

    /// <summary>Whether it names the spread of single shots, which is more than the error of their mean.</summary>
    public bool IsSpread =>
        Name.Split('_').Any(word => word.ToUpperInvariant() is "STD" or "SD")
        && !Name.Contains("err", StringComparison.OrdinalIgnoreCase);

    public static Heading Of(string text)
    {
        // pandas calls a column without a heading "Unnamed: 0", and numbers a heading that it has met before.
        if (Unnamed().IsMatch(text))
        {
            return new(text, "", "");
        }

        if (RepeatedErrors().Match(text) is { Success: true } repeated)
        {
            return Of(repeated.Groups[1].Value) with { Text = text };
        }

        // The unit stands before the ending in T_nK_err, as this tool's own tables have it.
        var ending = Ending().Match(text).Value;
        var match = WithUnit()
            .Match(text[..^ending.Length].Replace("（", " (", StringComparison.Ordinal).Replace('）', ')'));
        var name = match.Success ? match.Groups["name"].Value + ending : text;
        var unit = match
            .Groups["unit"]
            .Value.Replace("per_", "/", StringComparison.Ordinal)
            .Replace("_", "", StringComparison.Ordinal);
        name = name.Trim() is "±" or "+-" or "+/-" ? "error" : name.Replace("/", "_over_", StringComparison.Ordinal);
        return new(text, NotInName().Replace(name, "_").Trim('_'), unit.Trim() is "-" or "1" ? "" : unit.Trim());
    }

    /// <summary>Whether a cell below a heading gives its unit, as in the tables of Origin.</summary>
    public static bool IsUnit(string cell) => UnitAlone().IsMatch(cell);

    /// <summary>
    /// Whether it names the errors of another column. A bare "error" belongs to the column before it.
    /// </summary>
    public bool IsErrorOf(Heading other, bool followsIt)
    {
        var parts = ErrorName().Match(Name);
        var owner = parts.Success ? parts.Groups["of"].Value : ShortErrorName().Match(Name).Groups["of"].Value;
        return owner.Length > 0 ? other.Name == owner || other.Name == owner + "_mean" : parts.Success && followsIt;
    }

    [GeneratedRegex(
        $@"^(?<name>.+?)(?:\s*\[(?<unit>[^\[\]]*)\]|\s+\((?<unit>[^()]*)\)|\((?<unit>{KnownUnit})\)"
            + $@"|(?:\s*/\s*|\s+in\s+|[\s_])(?<unit>(?:per_)?{KnownUnit}(?:_per_{KnownUnit})?))$"
    )]
    private static partial Regex WithUnit();

    [GeneratedRegex($@"^(?:|-|\[.*\]|\(.*\)|[Ksm]|(?:1?/)?{KnownUnit}.{{0,6}})$")]
    private static partial Regex UnitAlone();

    [GeneratedRegex(
        $"^(?:{ErrorWord}|(?<of>.+)_{ErrorWord}|(?<of>.+)err(?:or)?|{ErrorWord}_(?<of>.+))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ErrorName();

    [GeneratedRegex("^(?:[dΔδσ]|D(?=_?[A-Z])|[Dd]elta_|sigma_)_?(?<of>.+)$")]
    private static partial Regex ShortErrorName();

    [GeneratedRegex("_(err|mean|sem|std)$", RegexOptions.IgnoreCase)]
    private static partial Regex Ending();

    [GeneratedRegex(@"^Unnamed: [0-9]+(_level_[0-9]+)?$")]
    private static partial Regex Unnamed();

    [GeneratedRegex($@"^({ErrorWord}|±)\.[0-9]+$", RegexOptions.IgnoreCase)]
    private static partial Regex RepeatedErrors();

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NotInName();
}
