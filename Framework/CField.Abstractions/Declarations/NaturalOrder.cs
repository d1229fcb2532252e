using System.Globalization;
using System.Text.RegularExpressions;

namespace CField;

/// <summary>Sorts names of files or arrays by the values of the numbers in them.</summary>
public static partial class NaturalOrder
{
    /// <summary>
    /// Puts shot2 before shot10, t0.25 before t0.5, t-1 before t0, t1e-3 before t0.1, and 500us before 2ms.
    /// The names as a whole show whether a point is a decimal point and a hyphen a minus sign.
    /// </summary>
    public static IReadOnlyList<string> Sort(IEnumerable<string> names)
    {
        var split = names.Select(name => (Name: name, Numbers: Numbers(name))).ToList();
        var byPlace = split.SelectMany(name => name.Numbers).GroupBy(number => number.Place);
        var habits = byPlace.ToDictionary(numbers => numbers.Key, HabitOf);
        return
        [
            .. split
                .OrderBy(name => Parts(name.Name, name.Numbers, habits), Comparer<List<Part>>.Create(Compare))
                .ThenBy(name => name.Name, StringComparer.Ordinal)
                .Select(name => name.Name),
        ];
    }

    // Numbers share a place if the same words come before them.
    private static List<(string Place, Match Match)> Numbers(string name)
    {
        var place = "";
        var end = 0;
        List<(string, Match)> numbers = [];
        foreach (Match number in Number().Matches(name))
        {
            place += $"{name[end..number.Index]}0";
            end = number.Index + number.Length;
            numbers.Add((place, number));
        }

        return numbers;
    }

    private static Habit HabitOf(IGrouping<string, (string Place, Match Match)> numbers)
    {
        // Among 1.9 and 1.10, the point parts two counters: no program prints decimals so.
        var fractions = numbers.Select(number => number.Match.Groups["fraction"].Value).Where(text => text != "");
        var areCounters =
            fractions.Any(text => text is [not '0', .., '0']) && fractions.DistinctBy(text => text.Length).Count() > 1;

        // The hyphen of shot-2 or 2024-01-05 is no sign. That of t=-2, or of t-2 beside t2, is.
        var before = numbers.Key.Length > 1 ? numbers.Key[^2] : '/';
        var areSomeUnsigned = numbers.Any(number => number.Match.Groups["hyphen"].Value != "-");
        var isSigned = before is '_' or '=' or '/' or '\\' || (char.IsLetter(before) && areSomeUnsigned);
        return new(areCounters, isSigned);
    }

    private static List<Part> Parts(string name, List<(string, Match)> numbers, Dictionary<string, Habit> habits)
    {
        List<Part> parts = [];
        var end = 0;
        foreach (var (place, number) in numbers)
        {
            var habit = habits[place];
            var words = name[end..number.Index];
            var whole = number.Groups["whole"].Value;
            var fraction = number.Groups["fraction"].Value;
            var hyphen = number.Groups["hyphen"].Value;
            var (sign, text) = habit.IsSigned ? (hyphen, words) : ("", words + hyphen);
            end = number.Index + number.Length;
            if (habit.AreCounters)
            {
                parts.Add(new(text + "0", Value(sign + whole), whole));
                parts.Add(new(".0", Value("0" + fraction), fraction));
                continue;
            }

            var exponent = number.Groups["exponent"].Success ? "e" + number.Groups["exponent"].Value : "";
            var amount = new Amount(Value($"{sign}{whole}.{fraction}0{exponent}"), number.Groups["unit"].Value);
            parts.Add(new(text + "0", amount.Standard.Value, whole));
        }

        parts.Add(new(name[end..], 0, ""));
        return parts;
    }

    private static double Value(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    private static int Compare(List<Part> first, List<Part> second)
    {
        foreach (var (a, b) in first.Zip(second))
        {
            var order = string.Compare(a.Words, b.Words, StringComparison.OrdinalIgnoreCase);
            order = order != 0 ? order : a.Value.CompareTo(b.Value);

            // A time stamp may have more digits than a double holds.
            order = order != 0 || a.Value < 1e15 ? order : string.CompareOrdinal(a.Digits, b.Digits);
            if (order != 0)
            {
                return order;
            }
        }

        return first.Count.CompareTo(second.Count);
    }

    // A point with another beside it, as in 2024.01.05, is no decimal point.
    [GeneratedRegex(
        @"(?<hyphen>[-+])?(?<whole>(?>[0-9]+))"
            + @"(?:(?<![0-9]\.[0-9]+)[.,p](?<fraction>(?>[0-9]+))(?!\.[0-9]))?"
            + @"(?:[eEdD](?<exponent>[+-][0-9]{1,3})(?![0-9])|[eE](?<exponent>[0-9]{1,2})(?![0-9A-Za-z]))?"
            + @"(?:[_ ]?(?<unit>[mu]?s|[pnum]K|[num]m|k?Hz)(?![A-Za-z0-9]))?"
    )]
    private static partial Regex Number();

    /// <summary>How the numbers at one place are written.</summary>
    private sealed record Habit(bool AreCounters, bool IsSigned);

    /// <summary>Some words, and the number that follows them.</summary>
    private sealed record Part(string Words, double Value, string Digits);
}
