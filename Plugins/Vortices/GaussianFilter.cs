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
        var energies = field.Basis.Energies;
        var amplitudes = new Complex[energies.Length];
        for (var i = 0; i < amplitudes.Length; i++)
        {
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
        var half = Thinned.Like<Complex>(field, across, 1);
        var kernel = Kernel(width / field.Dx, field.Columns);
        for (var row = 0; row < half.Rows; row++)
        {
            for (var column = 0; column < half.Columns; column++)
            {
                half[row, column] = Convolve(
                    field.Values.AsSpan(row * field.Columns),
                    1,
                    field.Columns,
                    column * across,
                    kernel
                );
            }
        }

        var smooth = Thinned.Like<Complex>(field, across, down);
        kernel = Kernel(width / field.Dy, field.Rows);
        for (var row = 0; row < smooth.Rows; row++)
        {
            for (var column = 0; column < smooth.Columns; column++)
            {
                smooth[row, column] = Convolve(half.Values.AsSpan(column), half.Columns, half.Rows, row * down, kernel);
            }
        }

        return smooth;

        int Stride(double pitch, int points) => (int)Math.Max(1, Math.Min(width / PointsInWidth / pitch, points / 64));
    }

    private static double[] Kernel(double width, int points)
    {
        double[] weights =
        [
            .. Enumerable
                .Range(0, (int)Math.Min(points, Reach * width + 1))
                .Select(i => Math.Exp(-0.5 * Math.Pow(i / width, 2))),
        ];
        var total = 2 * weights.Sum() - weights[0];
        return Array.ConvertAll(weights, weight => weight / total);
    }

    private static Complex Convolve(ReadOnlySpan<Complex> line, int stride, int length, int centre, double[] kernel)
    {
        double real = 0;
        double imaginary = 0;
        for (
            int i = Math.Max(0, centre - kernel.Length + 1), end = Math.Min(length, centre + kernel.Length);
            i < end;
            i++
        )
        {
            var weight = kernel[Math.Abs(i - centre)];
            real += weight * line[i * stride].Real;
            imaginary += weight * line[i * stride].Imaginary;
        }

        return new(real, imaginary);
    }
}
