namespace CField.Importers;

/// <summary>Names the axes of files that a known solver writes or reads, where the file does not name them itself.</summary>
internal static class SolverConventions
{
    public static List<StoredArray> Apply(List<StoredArray> arrays)
    {
        var byName = arrays.DistinctBy(array => array.Name).ToDictionary(array => array.Name);
        return arrays.ConvertAll(array => array.Axes.Count > 0 || array.FramesLast ? array : PyGpe(array, byName) ?? Xmds(array, byName) ?? array);
    }

    // PyGPE keeps wavefunction[nx, ny, frames], and its grid as the numbers grid/nx, grid/dx and so on.
    private static StoredArray? PyGpe(StoredArray array, Dictionary<string, StoredArray> file) =>
        array.Shape.Count == 3 && array.Name.StartsWith("wavefunction", StringComparison.Ordinal) && file.ContainsKey("grid/ny") && !file.ContainsKey("grid/nz")
            ? array with { Axes = ["x", "y", "t"], Notes = ["The file has PyGPE's layout."] }
            : null;

    // XMDS2 keeps [x, y] or [t, x, y] beside arrays x and y: its output in numbered groups, and a component psi as psiR and psiI.
    private static StoredArray? Xmds(StoredArray array, Dictionary<string, StoredArray> file)
    {
        var group = ArrayNames.Group(array.Name);
        var stem = array.Name[..^1];
        var numbered = group.Length > 1 && group[..^1].All(char.IsAsciiDigit) && !array.IsComplex;
        var component = array.Name[^1] is 'R' or 'I' && file.ContainsKey(stem + "R") && file.ContainsKey(stem + "I");
        bool Fits(string axis, long length) => file.GetValueOrDefault(group + axis)?.Shape is [var own] && own == length;
        return (numbered || component) && array.Shape is [.., var first, var second] and { Count: <= 3 } && Fits("x", first) && Fits("y", second)
            ? array with { Axes = new[] { "t", group + "x", group + "y" }[^array.Shape.Count..], Notes = ["The file has XMDS2's layout."] }
            : null;
    }
}
