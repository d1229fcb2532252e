namespace CField.Observables;

/// <summary>
/// Finds a cloud in a noisy image, as its centre of mass under a Gaussian weight that follows it and takes its size.
/// The plain centre of mass would weigh the noise at the edge of the frame most.
/// </summary>
internal static class CloudFinder
{
    private const int MostPoints = 128;
    private const int MostRounds = 60;

    // A gas whose density round the edge of the frame is above this share of the mean has no centre, unless
    // something stands many times higher above it, as a small cloud does on a background.
    private const double FullEdge = 0.8;
    private const double MostRipple = 4;

    // The weight's variance over the weighted cloud's. With less than 1, it would slide off to one side of a ring.
    private const double Breadth = 3;

    /// <summary>The centre in µm from the first pixel; null for a gas that fills the frame, or for none.</summary>
    public static (double X, double Y)? CentreOf(Sample sample) =>
        sample.Shared(nameof(CloudFinder), () => new[] { Find(sample.TotalDensity()) })[0];

    private static (double X, double Y)? Find(Grid<double> image)
    {
        var small = new Picture("n", image).Shrunk(MostPoints);
        var grid = small.Data;
        bool IsOnEdge(double _, int i) =>
            i % grid.Columns == 0
            || (i + 1) % grid.Columns == 0
            || i < grid.Columns
            || i >= grid.Values.Length - grid.Columns;
        var edge = grid.Values.Where(IsOnEdge).Average();
        grid = grid.Map(n => n - edge);

        // It starts at the brightest of a few large blocks, with a weight as wide as one of them.
        var coarse = new Picture("n", grid).Shrunk(16);
        var brightest = Array.IndexOf(coarse.Data.Values, coarse.Data.Values.Max());
        var x = new Axis(coarse.Left + brightest % coarse.Data.Columns * coarse.Data.Dx, 2 * coarse.Data.Dx);
        var y = new Axis(coarse.Bottom + brightest / coarse.Data.Columns * coarse.Data.Dy, 2 * coarse.Data.Dy);
        if (edge > FullEdge * image.Values.Average() && coarse.Data.Values[brightest] < MostRipple * edge)
        {
            return null;
        }

        for (var (round, moves) = (0, true); moves && round < MostRounds; round++)
        {
            var (inColumn, inRow) = Weighted(grid, x.Weights(grid.Columns, grid.Dx), y.Weights(grid.Rows, grid.Dy));
            if (!(inColumn.Sum() > 0))
            {
                return null;
            }

            var (nextX, nextY) = (Axis.Of(inColumn, grid.Dx), Axis.Of(inRow, grid.Dy));
            moves = nextX.Differs(x) || nextY.Differs(y);
            (x, y) = (nextX, nextY);
        }

        return (small.Left + x.Centre, small.Bottom + y.Centre);
    }

    private static (double[] InColumn, double[] InRow) Weighted(Grid<double> grid, double[] across, double[] up)
    {
        var (inColumn, inRow) = (new double[grid.Columns], new double[grid.Rows]);
        for (var row = 0; row < grid.Rows; row++)
        {
            var sum = 0.0;
            for (var column = 0; column < grid.Columns; column++)
            {
                var atoms = grid[row, column] * across[column] * up[row];
                inColumn[column] += atoms;
                sum += atoms;
            }

            inRow[row] = sum;
        }

        return (inColumn, inRow);
    }

    /// <summary>The weight along one side.</summary>
    private readonly record struct Axis(double Centre, double Width)
    {
        public static Axis Of(double[] atoms, double pitch)
        {
            var total = atoms.Sum();
            var mean = Math.Clamp(atoms.Select((n, i) => n * i).Sum() / total, 0, atoms.Length - 1);
            var variance = atoms.Select((n, i) => n * (i - mean) * (i - mean)).Sum() / total;
            return new(mean * pitch, Math.Sqrt(Math.Max(Breadth * variance, 1)) * pitch);
        }

        public bool Differs(Axis other) =>
            Math.Abs(Centre - other.Centre) > 2e-4 * Width || Math.Abs(Width - other.Width) > 0.01 * Width;

        public double[] Weights(int points, double pitch)
        {
            var (centre, width) = this;
            return
            [
                .. Enumerable.Range(0, points).Select(i => Math.Exp(-Math.Pow((i * pitch - centre) / width, 2) / 2)),
            ];
        }
    }
}
