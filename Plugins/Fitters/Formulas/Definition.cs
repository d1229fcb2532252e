using System.Text.RegularExpressions;

namespace CField.Fitters;

/// <summary>
/// A line such as <c>xi [um] = 1/sqrt(g*n)</c>: a name, perhaps a unit, and what follows the equals sign.
/// </summary>
internal sealed partial record Definition(Label Label, string? Text)
{
    public static List<Definition> Read(IReadOnlyList<string> lines, string option)
    {
        var definitions = lines.Select(line => Read(line, option)).ToList();
        var twice = definitions.CountBy(definition => definition.Label.Name).FirstOrDefault(name => name.Value > 1);
        return twice.Key is null ? definitions : throw new InputException($"'{twice.Key}' is defined twice.", option);
    }

    private static Definition Read(string line, string option)
    {
        var parts = line.Split('=', 2, StringSplitOptions.TrimEntries);
        return NameAndUnit().IsMatch(parts[0])
            ? new(parts[0], parts.ElementAtOrDefault(1))
            : throw new InputException(
                "start with a name of letters, digits and _, then perhaps a unit, then =, as in \"xi [um] = …\".",
                option
            );
    }

    [GeneratedRegex(@"^[\p{L}_][\p{L}\p{N}_]{0,63}\s*(\[[^\[\]]{0,32}\])?$")]
    private static partial Regex NameAndUnit();
}
