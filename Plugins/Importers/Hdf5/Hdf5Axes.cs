namespace CField.Importers;

/// <summary>Finds what an HDF5 file calls each dimension of a dataset, and which array holds its coordinates.</summary>
internal sealed class Hdf5Axes(List<NamedDataset> datasets)
{
    // Attributes that list the axes in order: ours and NeXus's, those usual with xarray, and openPMD's.
    private static readonly string[] ListsOfAxes = ["axes", "dims", "dimensions", "_ARRAY_DIMENSIONS", "axisLabels"];

    private readonly ILookup<long, NamedDataset> byAddress = datasets.ToLookup(found => found.Dataset.Address);

    public static bool IsBareDimension(Hdf5Attributes attributes) =>
        attributes.Text("NAME")?.StartsWith("This is a netCDF dimension but not", StringComparison.Ordinal) == true;

    public StoredArray Label(StoredArray array, NamedDataset found)
    {
        var (attributes, rank) = (found.Dataset.Attributes, array.Shape.Count);
        var listed = Listed(attributes, rank) ?? Listed(found.Groups[0], rank) ?? [];
        var names = new string?[rank];
        var coordinates = new string?[rank];
        for (var axis = 0; axis < rank; axis++)
        {
            var label = attributes["DIMENSION_LABELS"].ElementAtOrDefault(axis) as string;
            var scale = attributes["DIMENSION_LIST"].ElementAtOrDefault(axis) is long address
                ? byAddress[address].FirstOrDefault()
                : null;
            var scaleName = scale?.Dataset.Attributes.Text("NAME");
            string?[] candidates = [label, scaleName, scale?.Name, listed.ElementAtOrDefault(axis)];
            names[axis] = candidates.Select(AxisNames.Standard).FirstOrDefault(name => name is not null);
            coordinates[axis] =
                scale is null ? label ?? listed.ElementAtOrDefault(axis)
                : IsBareDimension(scale.Dataset.Attributes) ? null
                : scale.Name;
        }

        // Igor Pro's waves have x along their rows, then y, then layers.
        if (attributes.Has("IGORWaveType") && rank >= 2 && Array.TrueForAll(names, name => name is null))
        {
            (names[0], names[1]) = ("x", "y");
        }

        return names.Concat(coordinates).All(name => name is null)
            ? array
            : array with
            {
                Axes = names,
                Coordinates = coordinates,
            };
    }

    // The names may be a list, or one text such as "y, x", "x:y" or "txy".
    private static string?[]? Listed(Hdf5Attributes attributes, int rank) =>
        ListsOfAxes
            .Select(key =>
                attributes[key] is [string text] ? AxisNames.Split(text) : [.. attributes[key].OfType<string>()]
            )
            .FirstOrDefault(names => names.Length == rank && rank > 1);
}
