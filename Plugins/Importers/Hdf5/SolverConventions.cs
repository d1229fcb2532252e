namespace CField.Importers;

/// <summary>Names the axes in the files of known solvers, which do not name them themselves.</summary>
internal static class SolverConventions
{
    public static List<StoredArray> Apply(List<StoredArray> arrays)
    {
        HashSet<string> names = [.. arrays.Select(array => array.Name)];
        return arrays.ConvertAll(array =>
            array.Axes.Count > 0 || array.FramesLast ? array : PyGpe(array, names) ?? Gpue(array, names) ?? array
        );
    }

    /// <summary>
    /// Whether a field is named as in XMDS2, which stores [x, y]: in a numbered group, or as psiR and psiI. That proves
    /// nothing, since XMDS2's own output has dimension scales, and other programs use such names for [y, x].
    /// </summary>
    public static bool HasXmdsNames(ListedFile file, StoredArray field) =>
        (ArrayNames.Group(field.Name) is [_, .., '/'] group && group[..^1].All(char.IsAsciiDigit))
        || file.Arrays.Count(array => array.Name == field.Name + "R" || array.Name == field.Name + "I") == 2;

    // PyGPE keeps wavefunction[x, y, z, frames], without the axes that it has no grid/nx, grid/ny or grid/nz for.
    private static StoredArray? PyGpe(StoredArray array, HashSet<string> names)
    {
        if (!array.Name.StartsWith("wavefunction", StringComparison.Ordinal))
        {
            return null;
        }

        string[] axes = [.. "xyz".Select(char.ToString).Where(axis => names.Contains("grid/n" + axis)), "t"];
        return axes.Length > 1 && array.Shape.Count == axes.Length
            ? array with
            {
                Axes = axes,
                Notes = [.. array.Notes, "The file has PyGPE's layout."],
            }
            : null;
    }

    // GPUE keeps WFC/EV/STEP[component, x, y, z] for each step, and DOMAIN/X/0 and so on in metres.
    private static StoredArray? Gpue(StoredArray array, HashSet<string> names)
    {
        var group = ArrayNames.Group(array.Name);
        if (group is "DOMAIN/X/" or "DOMAIN/Y/" && (names.Contains("WFC/EV/0") || names.Contains("WFC/CONST/0")))
        {
            return array.WithUnit("m");
        }

        if (group is not ("WFC/EV/" or "WFC/CONST/") || !array.IsComplex || array.Shape.Count is < 2 or > 4)
        {
            return null;
        }

        // GPUE's successor in Julia has the same groups, with no index for the component.
        if (array.Shape.Count == 2 && array.Shape[0] > 1)
        {
            return null;
        }

        string?[] axes = [null, "x", "y", "z"];
        string?[] coordinates = [null, "DOMAIN/X/0", "DOMAIN/Y/0", "DOMAIN/Z/0"];
        var components = ArrayWarnings.Note($"its {array.Shape[0]} components are each taken as a sample.");
        return array with
        {
            Axes = axes[..array.Shape.Count],
            Coordinates = coordinates[..array.Shape.Count],
            Notes =
            [
                .. array.Notes,
                "The file has GPUE's layout.",
                .. array.Shape[0] > 1 ? [components] : (string[])[],
            ],
        };
    }
}
