namespace CField.Importers;

/// <summary>The parts of a path such as <c>run/1/psi</c>.</summary>
internal static class ArrayNames
{
    private const int MostShown = 12;

    /// <summary>All up to and including the last slash.</summary>
    public static string Group(string name) => name[..(name.LastIndexOf('/') + 1)];

    public static string Leaf(string name) => name[(name.LastIndexOf('/') + 1)..];

    /// <summary>Whether the last part is one of these words, in any letter case.</summary>
    public static bool Is(string? name, params string?[] words) =>
        name is not null && words.Contains(Leaf(name), StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// The arrays that lie nearest to another: in its own group, or in one round it, or else anywhere.
    /// </summary>
    public static IEnumerable<StoredArray> Nearest(IEnumerable<StoredArray> arrays, string other) =>
        arrays
            .GroupBy(array => Group(array.Name))
            .MaxBy(group => Group(other).StartsWith(group.Key, StringComparison.Ordinal) ? group.Key.Length : -1)
        ?? Enumerable.Empty<StoredArray>();

    /// <summary>A list for a message, cut short if it is long.</summary>
    public static string Some(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(MostShown))
        + (names.Count > MostShown ? $" and {names.Count - MostShown} more" : "");
}
