namespace CField.Reports;

/// <summary>Explains a name that no input has.</summary>
internal static class Spelling
{
    /// <summary>The error for an unknown name, with the nearest known one and the full list.</summary>
    public static InputException Unknown(string what, string name, IEnumerable<string> known, string option)
    {
        var names = known.Distinct().ToList();
        var nearest = names.MinBy(candidate => (Edits(name.ToUpperInvariant(), candidate.ToUpperInvariant()), Edits(name, candidate)));
        var isClose = nearest is not null && Edits(name.ToUpperInvariant(), nearest.ToUpperInvariant()) <= 1 + name.Length / 4;
        var hint = isClose ? $"; did you mean \"{nearest}\"?" : ".";
        return new($"no input has {what} \"{name}\"{hint} The inputs have: {(names.Count > 0 ? string.Join(", ", names) : "none")}.", option);
    }

    /// <summary>The Levenshtein distance.</summary>
    private static int Edits(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var i = 1; i < row.Length; i++)
            {
                var replace = diagonal + (letter == to[i - 1] ? 0 : 1);
                diagonal = row[i];
                row[i] = Math.Min(replace, Math.Min(row[i], row[i - 1]) + 1);
            }
        }

        return row[^1];
    }
}
