namespace CField;

/// <summary>Helps with a misspelt name.</summary>
public static class Spelling
{
    private const int MostListed = 24;

    /// <summary>
    /// A sentence to append to an error, with its leading space: the nearest known name, or else the choices.
    /// </summary>
    public static string Suggest(string word, IEnumerable<string> known)
    {
        var names = known.Distinct().ToList();
        var nearest = names.MinBy(name => (Edits(word, name), -name.AsSpan().CommonPrefixLength(word)));
        if (nearest is null)
        {
            return "";
        }

        var close =
            Edits(word, nearest) <= Math.Max(1, (word.Length + 1) / 3)
                ? nearest
                : names.Find(name =>
                    Math.Min(word.Length, name.Length) > 2
                    && (
                        name.StartsWith(word, StringComparison.OrdinalIgnoreCase)
                        || word.StartsWith(name, StringComparison.OrdinalIgnoreCase)
                    )
                );
        return close is not null
            ? $" Did you mean '{close}'?"
            : $" The choices are {string.Join(", ", names.Take(MostListed))}{(names.Count > MostListed ? ", …" : ".")}";
    }

    // Insertions, deletions, substitutions and swaps of neighbours, ignoring case.
    private static int Edits(string typed, string name)
    {
        var (a, b) = (typed[..Math.Min(typed.Length, 100)].ToUpperInvariant(), name.ToUpperInvariant());
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
