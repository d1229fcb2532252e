namespace CField.Importers;

/// <summary>Looks for signs that one picture is several frames, one below another.</summary>
internal static class StackCheck
{
    private const int LeastRows = 8;

    // Shorter humps are fringes.
    private const int LeastCloudRows = 20;

    // Within a picture, the squared jump between two rows is about that between the rows on either side of them.
    private const double JumpRatio = 4;

    // No camera has so tall a picture.
    private const int TallAspect = 3;

    public static string? Warning(CameraFrame frame)
    {
        var (height, width) = (frame.File.Rows, frame.File.Columns);
        double[][] rows = [.. frame.Values.Select(value => double.IsFinite(value) ? value : 0).Chunk(width)];
        var profile = Array.ConvertAll(rows, row => row.Average());
        var seen = Enumerable
            .Range(1, height / 2)
            .Where(length => length >= LeastRows && height % length == 0)
            .FirstOrDefault(length => HasSeams(rows, length) || (height > width && HasClouds(profile, length)));
        var guess = seen == 0 && height > width && height % width == 0 ? width : seen;
        if (guess == 0 && height <= TallAspect * width)
        {
            return null;
        }

        var (frames, value) = guess > 0 ? ($"{height / guess} frames", $"{guess}") : ("several frames", "their height");
        return $"{frame.File.Stack.FileName} is read as one picture of {height} rows and {width} columns, but may be "
            + $"{frames}, one below another. Set 'frameRows' to {value} if so, or to {height} if not.";
    }

    /// <summary>Whether the picture jumps between all blocks, none of which is flat beside the others.</summary>
    private static bool HasSeams(double[][] rows, int length)
    {
        double Jump(int row) => rows[row].Zip(rows[row - 1], (a, b) => (a - b) * (a - b)).Sum();
        static double Range(double[][] block) => block.Max(row => row.Max()) - block.Min(row => row.Min());
        var seams = Enumerable.Range(1, rows.Length / length - 1).Select(block => block * length).ToList();
        var beside = seams.Sum(row => Jump(row - 1) + Jump(row + 1)) / 2;

        // Two frames may happen to join smoothly, so most of the seams must jump, and not all.
        return seams.Sum(Jump) > JumpRatio * beside
            && 2 * seams.Count(row => Jump(row) > Jump(row - 1) + Jump(row + 1)) > seams.Count
            && 2 * rows.Chunk(length).Min(Range) > rows.Chunk(length).Max(Range);
    }

    /// <summary>Whether each block has a cloud, or a shadow, in its middle.</summary>
    private static bool HasClouds(double[] profile, int length)
    {
        var least = 0.15 * (profile.Max() - profile.Min());
        bool HasOne(double[] block, int sign)
        {
            var edge = length / 4;
            var middle = sign * block[edge..^edge].Average();
            return middle - Math.Max(sign * block[..edge].Average(), sign * block[^edge..].Average()) > least;
        }

        double[][] blocks = [.. profile.Chunk(length)];
        return length >= LeastCloudRows
            && (blocks.All(block => HasOne(block, 1)) || blocks.All(block => HasOne(block, -1)));
    }
}
