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
        List<UnreadArray> unread = [];
        foreach (var found in contents.Datasets.Where(found => !Hdf5Axes.IsBareDimension(found.Dataset.Attributes)))
        {
            if (HoldsNoNumbers(found.Dataset.Attributes))
            {
                unread.Add(new(found.Name, "is empty, or holds no numbers.", MayBeGrid: false));
            }
            else if (OctaveHdf5.Range(found, storage) is { } range)
            {
                arrays.Add(range);
            }
            else if (found.Dataset.Type.Real is not null)
            {
                arrays.Add(Describe(path, found, axes));
            }
            else
            {
                unread.Add(OfOtherType(found));
            }
        }

        return UnreadArray.Attach(SolverConventions.Apply(arrays), [.. unread, .. contents.DeadEnds]);
    }

    // MATLAB stores letters as integers, and an empty array as its lengths.
    private static bool HoldsNoNumbers(Hdf5Attributes attributes) =>
        attributes.Text("MATLAB_class") is "char" or "logical" || attributes.Has("MATLAB_empty");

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

    private static UnreadArray OfOtherType(NamedDataset found)
    {
        var type = found.Dataset.Type;
        var members = ArrayNames.Some([.. type.Members.Select(member => member.Name)]);
        var holdsArrays = type.Class is Hdf5Class.Array || found.Dataset.Attributes.Text("MATLAB_class") == "cell";
        return new(
            OctaveHdf5.VariableName(found) ?? found.Name,
            $"has the type {type.Class}{(members.Length > 0 ? $" ({members})" : "")}. "
                + "Save it as integers or floats, or as pairs of floats named r and i.",
            holdsArrays || found.Dataset.Space.Shape.Count(length => length > 1) >= 2
        );
    }
}
