using System.Text.RegularExpressions;

namespace CField.Engine.Catalog;

/// <summary>A shell's pattern for one name. Letter case counts, except in the extension.</summary>
internal sealed partial class NamePattern
{
    // A test for each letter of a name, with null for a star.
    private readonly List<Func<char, bool>?> tests = [];

    /// <param name="pattern">The pattern.</param>
    /// <param name="loosely">Whether to ignore all letter case, and take square brackets as they stand.</param>
    public NamePattern(string pattern, bool loosely)
    {
        var extension = pattern.LastIndexOf('.') is >= 0 and var dot ? dot : pattern.Length;
        foreach (Match part in (loosely ? LoosePart() : Part()).Matches(pattern))
        {
            var text = part.Value;
            Func<char, bool> isWanted = text is ['[', _, .., ']'] ? SetOf(text[1..^1]) : letter => letter == text[^1];
            var anyCase = text[0] != '[' && (loosely || part.Index > extension);
            tests.Add(
                text == "*" ? null
                : text == "?" ? _ => true
                : anyCase ? letter => isWanted(char.ToLowerInvariant(letter)) || isWanted(char.ToUpperInvariant(letter))
                : isWanted
            );
        }
    }

    /// <summary>On a mismatch, the last star takes one more letter.</summary>
    public bool Fits(string name)
    {
        var (test, letter) = (0, 0);
        (int Test, int Letter)? afterStar = null;
        while (letter < name.Length)
        {
            if (test < tests.Count && tests[test] is null)
            {
                afterStar = (++test, letter);
            }
            else if (test < tests.Count && tests[test]!(name[letter]))
            {
                (test, letter) = (test + 1, letter + 1);
            }
            else if (afterStar is var (starTest, starLetter))
            {
                (test, letter) = (starTest, starLetter + 1);
                afterStar = (test, letter);
            }
            else
            {
                return false;
            }
        }

        return tests.Skip(test).All(rest => rest is null);
    }

    private static Func<char, bool> SetOf(string content)
    {
        var isNegated = content is ['!' or '^', _, ..];
        var members = Member().Matches(content[(isNegated ? 1 : 0)..]).Select(member => member.Value).ToList();
        return letter => members.Exists(member => Holds(member, letter)) != isNegated;
    }

    private static bool Holds(string member, char letter) =>
        member switch
        {
            "[:digit:]" => char.IsAsciiDigit(letter),
            "[:alpha:]" => char.IsLetter(letter),
            "[:alnum:]" => char.IsLetterOrDigit(letter),
            "[:upper:]" => char.IsUpper(letter),
            "[:lower:]" => char.IsLower(letter),
            _ => letter >= member[0] && letter <= member[^1],
        };

    [GeneratedRegex(@"\\.|\[(?>[!^]?\]?(?:\[:[a-z]+:\]|[^\]])*)\](?<!\[\])|.", RegexOptions.Singleline)]
    private static partial Regex Part();

    [GeneratedRegex(@"\\.|.", RegexOptions.Singleline)]
    private static partial Regex LoosePart();

    [GeneratedRegex(@"\[:[a-z]+:\]|.-.|.", RegexOptions.Singleline)]
    private static partial Regex Member();
}
