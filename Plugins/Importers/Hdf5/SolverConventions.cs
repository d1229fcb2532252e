namespace CField.Importers;

/// <summary>Names the axes of files that a known solver writes or reads, where the file does not name them itself.</summary>
internal static class SolverConventions
{
    public static List<StoredArray> Apply(List<StoredArray> arrays)
    {
        var byName = arrays.DistinctBy(array => array.Name).ToDictionary(array => array.Name);
        return arrays.ConvertAll(array =>
            array.Axes.Count > 0 || array.FramesLast ? array : PyGpe(array, byName) ?? array
        );
    }

    /// <summary>
    /// Whether a field is named as in XMDS2, which stores [x, y]: in a numbered group, or as psiR and psiI. That proves nothing, since
    /// XMDS2's own output has dimension scales, and other programs use such names for [y, x].
    /// </summary>
    public static bool HasXmdsNames(ListedFile file, StoredArray field) =>
        (ArrayNames.Group(field.Name) is [_, .., '/'] group && group[..^1].All(char.IsAsciiDigit))
        || file.Arrays.Count(array => array.Name == field.Name + "R" || array.Name == field.Name + "I") == 2;

    // PyGPE keeps wavefunction[nx, ny, frames], and its grid as the numbers grid/nx, grid/dx and so on.
    private static StoredArray? PyGpe(StoredArray array, Dictionary<string, StoredArray> file) =>
        array.Shape.Count == 3
        && array.Name.StartsWith("wavefunction", StringComparison.Ordinal)
        && file.ContainsKey("grid/ny")
        && !file.ContainsKey("grid/nz")
            ? array with
            {
                Axes = ["x", "y", "t"],
                Notes = ["The file has PyGPE's layout."],
            }
            : null;
}
