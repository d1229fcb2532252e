using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Finds the noise round a cloud, along rows and columns near the edge of the frame. Noise may be white or smooth, but
/// it forgets both its phase and its density within a short way. The tail of a cloud keeps at least its density.
/// </summary>
internal static class NoiseFloor
{
    // A correlation below this counts as lost.
    private const double Forgotten = 0.3;

    // A solver may absorb the field at the very edge, so lines further in are tried too, at these shares of the side.
    private static readonly double[] Insets = [0, 1.0 / 16, 1.0 / 8];

    /// <summary>The mean density of the strongest noise below a limit; 0 if there is none.</summary>
    public static double Of(Grid<Complex> field, double limit)
    {
        double strongest = 0;
        foreach (var inset in Insets)
        {
            var (row, column) = ((int)(inset * field.Rows), (int)(inset * field.Columns));
            Complex[][] rows = [Row(field, row), Row(field, field.Rows - 1 - row)];
            Complex[][] columns = [Column(field, column), Column(field, field.Columns - 1 - column)];
            foreach (var lines in new[] { rows, columns })
            {
                var density = lines.Average(line => line.Average(Density));
                if (density > strongest && density < limit && IsNoise(lines, density))
                {
                    strongest = density;
                }
            }
        }

        return strongest;
    }

    private static Complex[] Row(Grid<Complex> field, int row) =>
        field.Values[(row * field.Columns)..((row + 1) * field.Columns)];

    private static Complex[] Column(Grid<Complex> field, int column) =>
        [.. Enumerable.Range(0, field.Rows).Select(row => field[row, column])];

    private static double Density(Complex psi) => Cell.Dot(psi, psi);

    private static bool IsNoise(Complex[][] lines, double density)
    {
        var variance = lines.Average(line => line.Average(psi => Math.Pow(Density(psi) - density, 2)));
        for (var lag = 1; lag <= Math.Max(1, lines[0].Length / 8); lag *= 2)
        {
            var coherence = Complex.Zero;
            var covariance = 0.0;
            var pairs = 0;
            foreach (var line in lines)
            {
                for (var i = lag; i < line.Length; i++, pairs++)
                {
                    coherence += line[i] * Complex.Conjugate(line[i - lag]);
                    covariance += (Density(line[i]) - density) * (Density(line[i - lag]) - density);
                }
            }

            // Where a line grazes the cloud, the density varies by far more than its mean, which noise does not.
            var isSpeckle = variance < 4 * density * density && covariance < Forgotten * pairs * density * density;
            if (isSpeckle && coherence.Magnitude < Forgotten * pairs * density)
            {
                return lag == 1 || variance > Forgotten * density * density;
            }
        }

        return false;
    }
}
