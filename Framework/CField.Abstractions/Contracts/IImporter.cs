namespace CField;

/// <summary>Reads numeric arrays from one type of file. A bad file is an <see cref="InputException"/> that names file, place and cause.</summary>
public interface IImporter
{
    /// <summary>The extensions that it reads, in lower case with the dot.</summary>
    IReadOnlyList<string> Extensions { get; }

    /// <summary>Lists the file's numeric arrays, reading as little as it can.</summary>
    IReadOnlyList<ArrayInfo> List(string path);

    /// <summary>Reads a range of an array's frames, one at a time. An array of one or two dimensions is one frame.</summary>
    IEnumerable<ArrayFrame> Read(string path, ArrayInfo array, int first, int count);
}

/// <summary>An array in a file.</summary>
/// <param name="Name">Its name or path within the file; empty where the format has none.</param>
/// <param name="Shape">Its lengths, with rows and columns last.</param>
/// <param name="IsComplex">Whether it is complex.</param>
public sealed record ArrayInfo(string Name, IReadOnlyList<long> Shape, bool IsComplex)
{
    /// <summary>The names of the coordinate arrays that the file ties to each dimension, if it does.</summary>
    public IReadOnlyList<string?> Axes { get; init; } = [];
}

/// <summary>The last two dimensions of an array, row after row.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="Real">The real parts.</param>
/// <param name="Imaginary">The imaginary parts; null for real data.</param>
public sealed record ArrayFrame(int Rows, int Columns, double[] Real, double[]? Imaginary);
