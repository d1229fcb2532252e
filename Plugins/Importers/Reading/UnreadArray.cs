namespace CField.Importers;

/// <summary>
/// Something in a file that a reader cannot give as numbers. No other array may silently stand in for it.
/// </summary>
/// <param name="Name">Its name or path.</param>
/// <param name="Cause">What completes "'psi' …", with the remedy.</param>
/// <param name="MayBeGrid">Whether it could be the data, even under an unusual name.</param>
internal sealed record UnreadArray(string Name, string Cause, bool MayBeGrid = true)
{
    private const string Grid = " (unread grid)";
    private const string Other = " (unread)";

    /// <summary>A reader lists only what it can read, so it gives the rest as attributes of its first array.</summary>
    public static List<StoredArray> Attach(List<StoredArray> arrays, IReadOnlyList<UnreadArray> unread)
    {
        if (
            !arrays.Exists(array => array.Shape.Count(length => length > 1) >= 2)
            && unread.FirstOrDefault(one => one.MayBeGrid) is { } meant
        )
        {
            throw new InputException(meant.ToString());
        }

        if (arrays.Count == 0 || unread.Count == 0)
        {
            return arrays;
        }

        var marks = unread.Select(one => KeyValuePair.Create(one.Name + (one.MayBeGrid ? Grid : Other), one.Cause));
        var attributes = arrays[0].Attributes.Concat(marks).DistinctBy(pair => pair.Key).ToDictionary();
        return [arrays[0] with { Attributes = attributes }, .. arrays.Skip(1)];
    }

    public static List<UnreadArray> In(ListedFile file) =>
        [
            .. from pair in file.Arrays.Take(1).SelectMany(array => array.Attributes)
            from mark in new[] { Grid, Other }
            where pair.Key.EndsWith(mark, StringComparison.Ordinal)
            select new UnreadArray(pair.Key[..^mark.Length], pair.Value, mark == Grid),
        ];

    public override string ToString() => $"'{Name}' {Cause}";
}
