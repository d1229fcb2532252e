namespace CField.Vortices;

/// <summary>
/// The pairs that would lie at a distance by chance in a trap, where vortices crowd toward the cloud's edge:
/// ∫ p(x)·p(x + r) d²x, for the mean distribution p of the vortices, averaged over the directions of r.
/// </summary>
internal static class ChancePairs
{
    private const int Cells = 48;
    private const int Directions = 32;

    private static readonly double[] CellIndices = [.. Enumerable.Range(0, Cells * Cells).Select(i => (double)i)];

    /// <summary>Records where a sample's vortices lie.</summary>
    public static void Record(VortexCollection vortices, Box box, Measurements into)
    {
        var counts = new double[Cells * Cells];
        foreach (var (x, y, _) in vortices)
        {
            var row = (int)(y / box.Height * Cells) % Cells;
            var column = (int)(x / box.Width * Cells) % Cells;
            counts[row * Cells + column]++;
        }

        into.Add("cell", CellIndices, "map", counts);
    }

    /// <summary>
    /// The integral at each distance, as a multiple of its value for vortices that fill the box evenly.
    /// </summary>
    public static double[] Crowding(Averages averages, Box box, double[] radii)
    {
        var counts = Array.ConvertAll(averages.Curve("map").Values(), mean => new Complex(mean * averages.Count, 0));
        var total = counts.Sum(count => count.Real);

        // The map's autocorrelation counts the pairs of cells at each offset. A vortex is no partner of itself.
        Fourier.Transform(counts, Cells, Cells, -1);
        var pairs = Array.ConvertAll(counts, value => value * Complex.Conjugate(value) - total);
        Fourier.Transform(pairs, Cells, Cells, +1);

        double At(int column, int row) => pairs[(row + Cells) % Cells * Cells + (column + Cells) % Cells].Real;
        // Bilinear interpolation, at an offset that counts cells.
        double Between(double x, double y)
        {
            var (column, row) = ((int)Math.Floor(x), (int)Math.Floor(y));
            var below = double.Lerp(At(column, row), At(column + 1, row), x - column);
            var above = double.Lerp(At(column, row + 1), At(column + 1, row + 1), x - column);
            return double.Lerp(below, above, y - row);
        }

        double OnCircle(double r) =>
            Enumerable
                .Range(0, Directions)
                .Select(direction => double.SinCosPi((direction + 0.5) / Directions))
                .Average(unit => Between(r * unit.CosPi * Cells / box.Width, r * unit.SinPi * Cells / box.Height));

        return Array.ConvertAll(radii, r => OnCircle(r) / (total * (total - 1)));
    }
}
