namespace CField.Importers;

/// <summary>Lists the numeric arrays of an HDF5 file, each as the program that wrote it means it.</summary>
internal static class Hdf5File
{
    // A unit describes only the object that has it.
    private static readonly string[] NotInherited = ["unit", "units"];

    public static bool IsHdf5(string path) => Hdf5Storage.FindSuperblock(path) is not null;

    public static List<StoredArray> List(string path)
    {
        using var storage = new Hdf5Storage(path);
        var contents = new Hdf5Contents(storage);
        var axes = new Hdf5Axes(contents.Datasets);
        List<StoredArray> arrays = [];
        foreach (var found in contents.Datasets.Where(found => !IsPlaceholder(found.Dataset.Attributes)))
        {
            if (OctaveHdf5.Range(found, storage) is { } range)
            {
                arrays.Add(range);
            }
            else if (found.Dataset.Type.Real is not null)
            {
                arrays.Add(Describe(path, found, axes));
            }
        }

        if (!arrays.Exists(array => array.Shape.Count(length => length > 1) >= 2))
        {
            ExplainAbsence(contents);
        }

        return SolverConventions.Apply(arrays);
    }

    // netCDF stores a dimension without coordinates as an empty dataset, and MATLAB stores letters as integers.
    private static bool IsPlaceholder(Hdf5Attributes attributes) =>
        Hdf5Axes.IsBareDimension(attributes)
        || attributes.Text("MATLAB_class") is "char" or "logical"
        || attributes.Has("MATLAB_empty");

    private static StoredArray Describe(string path, NamedDataset found, Hdf5Axes axes)
    {
        var (dataset, attributes) = (found.Dataset, found.Dataset.Attributes);
        var octaveName = OctaveHdf5.VariableName(found);
        var columnMajor = octaveName is not null || attributes.Has("MATLAB_class");
        var array = dataset.ToArray(path, octaveName ?? found.Name, columnMajor);
        var inherited = found.Groups.SelectMany(group => group.Scalars);
        var scalars = attributes.Scalars.Concat(inherited.Where(pair => !ArrayNames.Is(pair.Key, NotInherited)));
        array = array with { Attributes = scalars.DistinctBy(pair => pair.Key).ToDictionary() };
        return Hdf5Values.AsMeant(columnMajor ? array : axes.Label(array, found), dataset);
    }

    /// <summary>
    /// Where no array is a grid, names the one that the user probably means and says why it is not read.
    /// </summary>
    private static void ExplainAbsence(Hdf5Contents contents)
    {
        var grids = contents.Datasets.Where(found => found.Dataset.Space.Shape.Count(length => length > 1) >= 2);
        if (grids.FirstOrDefault(found => found.Dataset.Type.Real is null) is { } other)
        {
            var type = other.Dataset.Type;
            var members = ArrayNames.Some([.. type.Members.Select(member => member.Name)]);
            throw new InputException(
                $"the dataset '{other.Name}' has the type {type.Class}{(members.Length > 0 ? $" ({members})" : "")}. "
                    + "Save it as integers or floats, or as pairs of floats named r and i."
            );
        }

        if (contents.ExternalLinks is [var link, ..])
        {
            throw new InputException($"'{link}' is a link to another file. Give that file, or save a plain copy.");
        }
    }
}
