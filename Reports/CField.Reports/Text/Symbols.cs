using System.Text.RegularExpressions;

namespace CField.Reports;

/// <summary>Turns the ASCII names and units of workflows into the symbols of a printed figure.</summary>
internal static partial class Symbols
{
    private const string SmallNames =
        "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega";

    private static readonly Dictionary<string, string> Greek = $"{SmallNames} Gamma Delta Theta Lambda Phi Psi Omega"
        .Split(' ')
        .Zip("αβγδεζηθκλμνξπρστφχψωΓΔΘΛΦΨΩ")
        .ToDictionary(pair => pair.First, pair => pair.Second.ToString());

    private static readonly Dictionary<string, string> Customary = new()
    {
        ["temperature"] = "T",
        ["Tc"] = "T_{c}",
        ["g1"] = "g^{(1)}",
        ["g2"] = "g^{(2)}",
        ["C2"] = "⟨|C|^{2}⟩",
    };

    /// <summary>The quantity's symbol, without its unit.</summary>
    public static string Of(Label label) => label.Symbol ?? FromName(label.Name);

    /// <summary>The symbol and its unit, as on an axis: <c>r (µm)</c>.</summary>
    public static string WithUnit(Label label)
    {
        // A title that a workflow gives may end in its unit, as in "density [/um^2]".
        if (label.Unit.Length == 0 && label.Symbol is { } title && TitleWithUnit().IsMatch(title))
        {
            Label parts = title;
            return $"{parts.Name} ({Unit(parts.Unit)})";
        }

        return label.Unit.Length == 0 ? Of(label) : $"{Of(label)} ({Unit(label.Unit)})";
    }

    /// <summary>A swept value: <c>T = 194 nK</c>.</summary>
    public static string Of(Coordinate coordinate)
    {
        var isQuantity = coordinate.Number is not null || coordinate.Label.Unit.Length > 0;
        return $"{Of(coordinate.Label)} = {(isQuantity ? Unit(coordinate.Text) : Markup.Escape(coordinate.Text))}";
    }

    /// <summary>Several swept values.</summary>
    public static string Of(IEnumerable<Coordinate> point) => string.Join(", ", point.Select(Of));

    /// <summary>A unit, or a value with its unit: <c>/um^2</c> becomes µm⁻².</summary>
    public static string Unit(string text) =>
        UnitFactor()
            .Replace(text, match =>
            {
                var name = match.Groups["name"].Value switch
                {
                    "um" => "µm",
                    "us" => "µs",
                    "uK" => "µK",
                    var other => other,
                };
                var power = match.Groups["power"].Value.Replace('-', '−');
                if (match.Groups["per"].Success)
                {
                    return $"{(match.Index > 0 ? " " : "")}{name}^{{−{(power.Length > 0 ? power : "1")}}}";
                }

                return power.Length > 0 ? $"{name}^{{{power}}}" : name;
            });

    /// <summary>Plain text with the units after its numbers typeset: <c>40 /um^2</c> becomes 40 µm⁻².</summary>
    public static string Typeset(string text) =>
        UnitAfterNumber()
            .Replace(text, match =>
                "\u00A0"
                + Raised()
                    .Replace(Unit(match.Value.Trim()), power =>
                        string.Concat(power.Groups[1].Value.Select(Superscript))
                    )
            );

    [GeneratedRegex(@"^[^\[]+ \[/?(?:um|nK|ms|Hz|rad)[\w/^ ]*\]$")]
    private static partial Regex TitleWithUnit();

    private static char Superscript(char digit) => digit == '−' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0'];

    // The number must stand alone, so that a name such as run2um.h5 stays as it is.
    [GeneratedRegex(
        @"(?<=(?<![\w/.\\-])-?[0-9][0-9.e-]*) ?"
            + @"/?(?:[ucmn]m|[unm]K|[um]s|k?Hz)(?:\^-?[0-9])?(?:/(?:um|ms)(?:\^[0-9])?)?(?![\w/]|\.\w)"
    )]
    private static partial Regex UnitAfterNumber();

    [GeneratedRegex(@"\^\{([−0-9]+)\}")]
    private static partial Regex Raised();

    private static string FromName(string name)
    {
        if (name.LastIndexOf('.') is > 0 and var dot)
        {
            return $"{FromName(name[(dot + 1)..])} ({Markup.Escape(name[..dot])})";
        }

        if (name.Split("_over_") is [{ Length: > 0 } above, { Length: > 0 } below])
        {
            return $"{FromName(above)}/{FromName(below)}";
        }

        if (name.StartsWith("abs_", StringComparison.Ordinal))
        {
            return $"|{FromName(name[4..])}|";
        }

        var words = name.Split('_', StringSplitOptions.RemoveEmptyEntries);
        return words.Length > 0 && Letter(words[0]) is { } letter
            ? Decorate(letter, words[1..])
            : Markup.Escape(string.Join(' ', words));
    }

    private static string Decorate(string letter, string[] words)
    {
        string above = "";
        string below = "";
        string factors = "";
        foreach (var word in words)
        {
            if (word is "prime" or "infinite")
            {
                above += word == "prime" ? "′" : "^{∞}";
            }
            else if (char.IsAsciiDigit(word[^1]) && Greek.ContainsKey(word[..^1]))
            {
                factors += Letter(word);
            }
            else
            {
                below +=
                    (
                        below.Length == 0 ? ""
                        : below is "at" or "per" ? " "
                        : ","
                    ) + Greek.GetValueOrDefault(word, word);
            }
        }

        return letter + above + (below.Length > 0 ? $"_{{{below}}}" : "") + factors;
    }

    /// <summary>
    /// The symbol for a word that is one, perhaps with a power: <c>f</c>, <c>chi</c>, <c>lambda2</c>.
    /// </summary>
    private static string? Letter(string word) =>
        Customary.GetValueOrDefault(word)
        ?? Greek.GetValueOrDefault(word)
        ?? (
            word.Length == 1 ? word
            : char.IsAsciiDigit(word[^1]) && Greek.TryGetValue(word[..^1], out var letter) ? $"{letter}^{{{word[^1]}}}"
            : null
        );

    [GeneratedRegex(@"(?<per>\s*/)?(?<name>\p{L}+)(\^(?<power>-?\d+))?")]
    private static partial Regex UnitFactor();
}
