namespace CField.Importers;

/// <summary>The largest input that is read. docs/your-data.md states these.</summary>
internal static class Limits
{
    public const int FramePoints = 1 << 25;
    public const int Samples = 1_000_000;
    public const int ArraysInFile = 100_000;
    public const int Dimensions = 32;

    public const int TextBytes = 256 << 20;
    public const int TableBytes = 64 << 20;
    public const int TableRows = 500_000;
    public const int ChunkBytes = 512 << 20;

    /// <summary>The sides in µm that coordinates may give. Outside these they are surely in another unit.</summary>
    public const double LeastSide = 0.01;
    public const double GreatestSide = 1e6;

    /// <summary>A file's size. FileInfo would give that of a symbolic link itself.</summary>
    public static long SizeOf(string path)
    {
        using var file = File.OpenRead(path);
        return file.Length;
    }

    public static void CheckFrame(IEnumerable<long> lengths)
    {
        if (Product(lengths) > FramePoints)
        {
            throw new InputException(
                Invariant($"a frame of {ShapeText(lengths)} points is past the limit of {FramePoints:N0}.")
            );
        }
    }

    /// <summary>Refuses a header that announces more data than there is, before anything is allocated for it.</summary>
    public static void CheckSize(IReadOnlyList<long> shape, int itemBytes, long available)
    {
        if (shape.Any(length => length < 0) || Product(shape) * itemBytes > available)
        {
            throw new InputException(
                $"the file is cut off or damaged: a header announces {ShapeText(shape)} values "
                    + Invariant($"of {itemBytes} bytes, and {Math.Max(available, 0):N0} bytes follow.")
            );
        }
    }

    /// <summary>The number of points, as a double so that it cannot overflow.</summary>
    public static double Product(IEnumerable<long> lengths) =>
        lengths.Aggregate(1.0, (product, length) => product * length);

    public static string ShapeText(IEnumerable<long> lengths) => string.Join(" × ", lengths);
}
