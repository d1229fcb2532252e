using System.Globalization;
using System.Text.RegularExpressions;

namespace CField.Engine.Output;

/// <summary>
/// A remark's text, split into fixed words and the numbers or names of values between them. Remarks with the same fixed
/// words are of one kind: "too short for f_c: 7 samples" and "too short for N_v: 19 samples" merge into "too short for
/// f_c, N_v: 7–19 samples".
/// </summary>
internal sealed partial class Wording
{
    private const int MostNames = 6;
    private const char NumberGap = '\u0001';
    private const char NamesGap = '\u0002';
    private const string Number = @"[-−+]?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?";

    private readonly string text;
    private readonly List<string> fillings = [];

    public Wording(TaskRemark remark)
    {
        text = remark.Text;

        // The numbers in a failure, or in a list of samples, say what to look for and must stay as they are.
        var isLiteral =
            remark.Severity == Severity.Failure || remark.IsOmission || text.AsSpan().ContainsAny(NumberGap, NamesGap);
        Kind = isLiteral ? text : NumberOrNames().Replace(text, match => Gap(match, remark.Names));
    }

    /// <summary>The fixed words.</summary>
    public string Kind { get; }

    /// <summary>One text for several of a kind, with ranges for their numbers and all their names.</summary>
    public static string Merge(List<Wording> alike)
    {
        if (alike.TrueForAll(wording => wording.text == alike[0].text))
        {
            return alike[0].text;
        }

        var next = 0;
        string Filled(char gap)
        {
            var index = next++;
            var all = alike.Select(wording => wording.fillings[index]).Distinct().ToList();
            return gap == NumberGap ? Range(all) : Some([.. all.SelectMany(names => names.Split(", ")).Distinct()]);
        }

        return string.Concat(
            alike[0].Kind.Select(letter => letter is NumberGap or NamesGap ? Filled(letter) : $"{letter}")
        );
    }

    /// <summary>A list of names, cut short if it is long.</summary>
    public static string Some(List<string> names) =>
        names.Count <= MostNames + 1
            ? string.Join(", ", names)
            : $"{string.Join(", ", names[..MostNames])} and {names.Count - MostNames} more";

    private static string Range(List<string> numbers)
    {
        static double Size(string number) =>
            double.Parse(number.Split(' ')[0].Replace('−', '-'), CultureInfo.InvariantCulture);
        var sorted = numbers.OrderBy(Size).ToList();
        var isPlain = numbers.TrueForAll(number => !number.AsSpan().ContainsAny("-−+±"));
        return sorted is [var low, .., var high] ? $"{low}{(isPlain ? "–" : " to ")}{high}" : sorted[0];
    }

    private string Gap(Match match, IReadOnlyList<string> names)
    {
        var isNumber = match.Groups["number"].Success;
        if (!isNumber && !match.Value.Split(", ").All(names.Contains))
        {
            return match.Value;
        }

        fillings.Add(match.Value);
        return $"{(isNumber ? NumberGap : NamesGap)}";
    }

    // Names count only at the end of a clause, so that "N misses its target" and "n misses…" stay apart.
    [GeneratedRegex(
        $@"(?<![\w./^'-])(?<number>(?>{Number})(?: ± (?>{Number}))?)(?![\w/']|\.\w)"
            + @"|(?<=\w )[A-Za-z]\w*(?:, [A-Za-z]\w*)*(?=[:.] )",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex NumberOrNames();
}
