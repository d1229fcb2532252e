namespace CField;

/// <summary>
/// Reads numeric arrays from one type of file.
/// A bad file is an <see cref="InputException"/> that names file, place and cause.
/// </summary>
public interface IImporter
{
    /// <summary>The extensions that it reads, in lower case with the dot.</summary>
    IReadOnlyList<string> Extensions { get; }

    /// <summary>Lists the file's numeric arrays, reading as little as it can. It leaves no file open.</summary>
    IReadOnlyList<StoredArray> List(string path);

    /// <summary>Whether another importer for the same extension should have this file instead.</summary>
    bool GivesWay(string path) => false;

    /// <summary>The importer that reads a file, by its extension; null if there is none.</summary>
    static IImporter? For(string path, IEnumerable<IImporter> importers) =>
        importers
            .Where(one => one.Extensions.Any(extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase)))
            .MinBy(one => one.GivesWay(path));
}

/// <summary>Reads an array's frames, one at a time. A frame has all the dimensions but the one that counts.</summary>
/// <param name="axis">The dimension that counts the frames; null to read the whole array as one frame.</param>
/// <param name="first">The first frame to read, from 0.</param>
/// <param name="count">The number of frames to read.</param>
public delegate IEnumerable<ArrayFrame> FrameReader(int? axis, int first, int count);

/// <summary>An array in a file.</summary>
/// <param name="Name">Its name, or its path with slashes; empty where the format has none.</param>
/// <param name="Shape">Its lengths, in the order in which the program that wrote it indexes them.</param>
/// <param name="IsComplex">Whether it is complex.</param>
/// <param name="Read">Reads its values.</param>
public sealed record StoredArray(string Name, IReadOnlyList<long> Shape, bool IsComplex, FrameReader Read)
{
    /// <summary>
    /// What the file calls each dimension, if it does: <c>x</c>, <c>y</c>, <c>t</c>, or the name of a coordinate array.
    /// </summary>
    public IReadOnlyList<string?> Axes { get; init; } = [];

    /// <summary>
    /// The name of the array that holds each dimension's coordinates, where it differs from the axis's.
    /// </summary>
    public IReadOnlyList<string?> Coordinates { get; init; } = [];

    /// <summary>
    /// The numbers and texts that the file attaches to it, by name, such as <c>units</c> and <c>time</c>.
    /// </summary>
    public IReadOnlyDictionary<string, string> Attributes { get; init; } =
        System.Collections.ObjectModel.ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Whether stacks in this format usually count their frames with the last index, as MATLAB's do.</summary>
    public bool FramesLast { get; init; }

    /// <summary>What the importer had to assume, for the report.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>The values of one frame, row after row: the last index runs fastest. The caller may change them.</summary>
/// <param name="Real">The real parts.</param>
/// <param name="Imaginary">The imaginary parts; null for real data.</param>
public sealed record ArrayFrame(double[] Real, double[]? Imaginary = null);
