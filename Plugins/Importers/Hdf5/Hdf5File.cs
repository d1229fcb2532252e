using PureHDF;
using PureHDF.VOL.Native;

namespace CField.Importers;

/// <summary>Finds the numeric datasets of an HDF5 file, in every group.</summary>
internal static class Hdf5File
{
    private const int MaxDepth = 16;

    public static bool IsHdf5(string path) => FindSuperblock(path) is not null;

    // PureHDF's own search for the superblock misses it after a user block of more than 512 bytes.
    public static NativeFile Open(string path)
    {
        var stream = new WatchedStream(File.OpenRead(path)) { Position = FindSuperblock(path) ?? 0 };
        try
        {
            return H5File.Open(stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public static List<StoredArray> List(string path)
    {
        CheckLength(path);
        using var file = Open(path);
        List<(string Name, NativeDataset Dataset)> datasets = [];
        var visited = 0;
        Walk(file, "", 0);
        var addresses = datasets
            .GroupBy(found => Hdf5Internals.Address(found.Dataset))
            .ToDictionary(links => links.Key, links => links.First().Name);
        List<StoredArray> arrays =
        [
            .. datasets.Select(found => Describe(path, found.Name, found.Dataset, addresses)).OfType<StoredArray>(),
        ];
        return SolverConventions.Apply(arrays);

        void Walk(IH5Group group, string prefix, int depth)
        {
            foreach (var child in group.Children())
            {
                if (++visited > Limits.ArraysInFile)
                {
                    throw new InputException(
                        Invariant(
                            $"it holds more than the limit of {Limits.ArraysInFile:N0} objects, or its groups link in a circle."
                        )
                    );
                }

                // MATLAB keeps the contents of cells and objects in groups whose names start with '#'.
                if (child is IH5Group inner && depth < MaxDepth && !child.Name.StartsWith('#'))
                {
                    Walk(inner, $"{prefix}{child.Name}/", depth + 1);
                }
                else if (child is NativeDataset dataset)
                {
                    datasets.Add((prefix + child.Name, dataset));
                }
            }
        }
    }

    private static StoredArray? Describe(
        string path,
        string name,
        NativeDataset dataset,
        Dictionary<ulong, string> addresses
    )
    {
        var matlabClass = dataset.AttributeExists("MATLAB_class")
            ? dataset.Attribute("MATLAB_class").Read<string>()
            : null;
        if (
            Hdf5Item.Of(dataset.Type) is not { } item
            || dataset.Space.Type == H5DataspaceType.Null
            || matlabClass is "char" or "logical"
            || dataset.AttributeExists("MATLAB_empty")
        )
        {
            return null;
        }

        // MATLAB writes its column-major arrays as they lie in memory, with the dimensions reversed.
        var columnMajor = matlabClass is not null;
        var stored = dataset.Space.Dimensions.Select(length => (long)Math.Min(length, long.MaxValue));
        var array = new Hdf5Array(path, name, [.. columnMajor ? stored.Reverse() : stored], columnMajor, item);
        return new(name, array.Shape, item.Imaginary is not null, array.Frames)
        {
            FramesLast = columnMajor,
            Axes = Axes(dataset, addresses),
        };
    }

    // A dimension is named by the scale that is attached to it, or by its label.
    private static string?[] Axes(NativeDataset dataset, Dictionary<ulong, string> addresses)
    {
        T[] Attribute<T>(string name) => dataset.AttributeExists(name) ? dataset.Attribute(name).Read<T[]>() : [];
        var (scales, labels) = (
            Attribute<NativeObjectReference1[]?>("DIMENSION_LIST"),
            Attribute<string?>("DIMENSION_LABELS")
        );
        return
        [
            .. Enumerable
                .Range(0, Math.Max(scales.Length, labels.Length))
                .Select(dimension =>
                    scales.ElementAtOrDefault(dimension) is [var scale, ..]
                        ? addresses.GetValueOrDefault(Hdf5Internals.Address(scale))
                        : labels.ElementAtOrDefault(dimension)
                ),
        ];
    }

    // The superblock is at the start, or after a user block of 512, 1024, ... bytes.
    private static long? FindSuperblock(string path)
    {
        using var reader = new ByteReader(() => File.OpenRead(path));
        for (
            long at = 0, length = new FileInfo(path).Length;
            at + FileSignatures.Hdf5.Length <= length;
            at = Math.Max(512, 2 * at)
        )
        {
            if (reader.Text(at, FileSignatures.Hdf5.Length) == FileSignatures.Hdf5)
            {
                return at;
            }
        }

        return null;
    }

    private static void CheckLength(string path)
    {
        using var reader = new ByteReader(() => File.OpenRead(path));
        var start = FindSuperblock(path)!.Value;
        var (sizeAt, baseAt) = reader.Integer(start + 8, 1) switch
        {
            0 => (13, 24),
            1 => (13, 28),
            _ => (9, 12),
        };
        var size = (int)reader.Integer(start + sizeAt, 1);
        long stated = reader.Integer(start + baseAt + 2 * size, size),
            length = new FileInfo(path).Length;
        if (stated > length)
        {
            throw new InputException(
                Invariant(
                    $"the file is cut off: it has {length:N0} of the {stated:N0} bytes that its header announces."
                )
            );
        }
    }
}
