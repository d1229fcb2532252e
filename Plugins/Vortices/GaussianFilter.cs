namespace CField.Vortices;

/// <summary>
/// Convolves a field with a Gaussian, which removes the vortex pairs that are smaller than its standard deviation.
/// </summary>
internal static class GaussianFilter
{
    // The filtered field is smooth on the scale of the width, so this many points to a width resolve it.
    private const double PointsInWidth = 4;

    // Beyond this many standard deviations the Gaussian is below 2e-8.
    private const double Reach = 6;

    /// <summary>The vortices that are left. The cloud is that of the unfiltered field.</summary>
    public static VortexCollection Vortices(Sample sample, double width, SearchOptions search)
    {
        if (width == 0)
        {
            return search.Find(sample);
        }

        if (!sample.Gas.Periodic)
        {
            return OnGrid(sample.Field(), width).Vortices(periodic: false, sample.Cloud(search.Threshold));
        }

        var (columns, rows) = Resolution(sample, width, search.Refine);
        var found = OnModes(sample.Spectrum(), width).Vortices(columns, rows);
        return search.Region(sample)?.Select(found) ?? found;
    }

    /// <summary>The filtered field, on a grid that is fine enough for a picture.</summary>
    public static Grid<Complex> Apply(Sample sample, double width)
    {
        var field = sample.Field();
        return width == 0 ? field
            : sample.Gas.Periodic ? OnModes(sample.Spectrum(), width).ToGrid(field.Columns, field.Rows)
            : OnGrid(field, width);
    }

    private static (int Columns, int Rows) Resolution(Sample sample, double width, int? refine)
    {
        var (columns, rows) = sample.VortexGrid(refine);
        return (Points(sample.Gas.Box.Width, columns), Points(sample.Gas.Box.Height, rows));

        int Points(double side, int most) =>
            Math.Min(most, Fourier.GoodSize((int)Math.Clamp(PointsInWidth * side / width, 32, Math.Max(32, most))));
    }

    private static ModeField OnModes(ModeField field, double width)
    {
        var energies = field.Basis.FreeEnergies;
        var amplitudes = new Complex[energies.Length];
        for (var i = 0; i < amplitudes.Length; i++)
        {
            // The filter is exp(−k²σ²/2), and ε = k²/2.
            var exponent = energies[i] * width * width;
            amplitudes[i] = exponent < Reach * Reach / 2 ? field.Amplitudes[i] * Math.Exp(-exponent) : 0;
        }

        return field with
        {
            Amplitudes = amplitudes,
        };
    }

    /// <summary>The field counts as zero beyond the grid, so nothing wraps.</summary>
    private static Grid<Complex> OnGrid(Grid<Complex> field, double width)
    {
        int across = Stride(field.Dx, field.Columns);
        int down = Stride(field.Dy, field.Rows);
        // The Gaussian separates: first along x, then along y.
        var alongX = Thinned.Like<Complex>(field, across, 1);
        var kernelX = Kernel(width / field.Dx, field.Columns);
        for (var row = 0; row < alongX.Rows; row++)
        {
            var line = field.Values.AsSpan(row * field.Columns);
            for (var column = 0; column < alongX.Columns; column++)
            {
                alongX[row, column] = Convolve(line, stride: 1, field.Columns, column * across, kernelX);
            }
        }

        var smooth = Thinned.Like<Complex>(field, across, down);
        var kernelY = Kernel(width / field.Dy, field.Rows);
        for (var row = 0; row < smooth.Rows; row++)
        {
            for (var column = 0; column < smooth.Columns; column++)
            {
                var line = alongX.Values.AsSpan(column);
                smooth[row, column] = Convolve(line, stride: alongX.Columns, alongX.Rows, row * down, kernelY);
            }
        }

        return smooth;

        int Stride(double pitch, int points) => (int)Math.Max(1, Math.Min(width / PointsInWidth / pitch, points / 64));
    }

    /// <summary>One half of the normalised Gaussian, from its middle outward. The width counts grid points.</summary>
    private static double[] Kernel(double width, int points)
    {
        var length = (int)Math.Min(points, Reach * width + 1);
        double[] weights = [.. Enumerable.Range(0, length).Select(i => Math.Exp(-0.5 * Math.Pow(i / width, 2)))];
        var total = 2 * weights.Sum() - weights[0];
        return Array.ConvertAll(weights, weight => weight / total);
    }

    private static Complex Convolve(ReadOnlySpan<Complex> line, int stride, int length, int centre, double[] kernel)
    {
        double real = 0;
        double imaginary = 0;
        var first = Math.Max(0, centre - kernel.Length + 1);
        var end = Math.Min(length, centre + kernel.Length);
        for (var i = first; i < end; i++)
        {
            var weight = kernel[Math.Abs(i - centre)];
            real += weight * line[i * stride].Real;
            imaginary += weight * line[i * stride].Imaginary;
        }

        return new(real, imaginary);
    }
}
