using System.Runtime.InteropServices;

namespace CField.Interference;

/// <summary>Sums over an image's rows and columns.</summary>
internal static class ImageSums
{
    public static Span<double> Row(this Grid<double> image, int row) =>
        image.Values.AsSpan(row * image.Columns, image.Columns);

    /// <summary>Σ_z weight(z)·(image(z, x) − background), for each column.</summary>
    public static double[] Project(this Grid<double> image, double[] weights, double background)
    {
        var sums = new double[image.Columns];
        Array.Fill(sums, -background * weights.Sum());
        for (var row = 0; row < image.Rows; row++)
        {
            sums.AsSpan().AddScaled(weights[row], image.Row(row));
        }

        return sums;
    }

    /// <summary>Averages a range of columns in at most <paramref name="most"/> strips of nearly equal width.</summary>
    public static Grid<double> Strips(this Grid<double> image, Range columns, int most)
    {
        var (first, length) = columns.GetOffsetAndLength(image.Columns);
        var count = Math.Min(most, length);
        int[] edges = [.. Enumerable.Range(0, count + 1).Select(strip => first + strip * length / count)];
        var strips = new Grid<double>(
            image.Box with
            {
                Width = length * image.Dx,
            },
            count,
            image.Rows,
            new double[count * image.Rows]
        );
        for (var row = 0; row < image.Rows; row++)
        {
            var pixels = image.Row(row);
            for (var strip = 0; strip < count; strip++)
            {
                double sum = 0;
                foreach (var pixel in pixels[edges[strip]..edges[strip + 1]])
                {
                    sum += pixel;
                }

                strips[row, strip] = sum / (edges[strip + 1] - edges[strip]);
            }
        }

        return strips;
    }

    /// <summary>The profile along z: the mean of each row.</summary>
    public static double[] RowMeans(this Grid<double> image) => image.Strips(.., most: 1).Values;

    /// <summary>target += factor·source.</summary>
    public static void AddScaled(this Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var targets = MemoryMarshal.Cast<double, Vector<double>>(target);
        var sources = MemoryMarshal.Cast<double, Vector<double>>(source);
        for (var i = 0; i < targets.Length; i++)
        {
            targets[i] += factor * sources[i];
        }

        for (var i = targets.Length * Vector<double>.Count; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(a);
        var right = MemoryMarshal.Cast<double, Vector<double>>(b);
        var lanes = Vector<double>.Zero;
        for (var i = 0; i < left.Length; i++)
        {
            lanes += left[i] * right[i];
        }

        var sum = Vector.Sum(lanes);
        for (var i = left.Length * Vector<double>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
