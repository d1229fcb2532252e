namespace CField.Imaging;

/// <summary>
/// Flies atoms as classical particles: n(x) = ∫ f(x′, k)·δ(x − A·x′ − B·k) d²x′ d²k/(2π)². For each layer of f that is
/// the convolution of where its atoms start with how far they go.
/// </summary>
internal sealed class ThermalFlight(Frame frame, Gas gas, FlightPath path, (double X, double Y) zone)
{
    // Faster atoms, with more than this many T of kinetic energy, are fewer than 1e-5.
    private const double HighestEnergy = 12;

    // The points of the sum over k that lie between 0 and the edge of the c-field, or the thermal wave number.
    private const int LeastPoints = 16;

    /// <summary>The greatest wave number that thermal atoms have.</summary>
    public static double Fastest(Gas gas) => Math.Sqrt(2 * HighestEnergy * (gas.Temperature ?? 0));

    public Grid<double> Density(IEnumerable<PhaseSpaceLayer> layers)
    {
        // Two real functions share a transform: the imaginary part of (a + ib)∗(a + ib) is 2·a∗b.
        var sum = frame.Empty<Complex>();
        foreach (var layer in layers)
        {
            var both = frame.Empty<Complex>();
            AddStarts(both, layer.Weights);
            AddDistances(both, layer);
            Fourier.Transform(both.Values, both.Columns, both.Rows, -1);
            for (var i = 0; i < both.Values.Length; i++)
            {
                sum.Values[i] += both.Values[i] * both.Values[i];
            }
        }

        Fourier.Transform(sum.Values, sum.Columns, sum.Rows, +1);
        return sum.Map(value => value.Imaginary / (2 * sum.Values.Length));
    }

    // Shares an amount among the four points round a place, which is given in points.
    private static void Deposit(Grid<Complex> grid, double column, double row, Complex amount)
    {
        static int Wrap(int index, int points) => (index % points + points) % points;
        var (left, below) = ((int)Math.Floor(column), (int)Math.Floor(row));
        var (x, y) = (column - left, row - below);
        var (x0, x1) = (Wrap(left, grid.Columns), Wrap(left + 1, grid.Columns));
        var (y0, y1) = (Wrap(below, grid.Rows), Wrap(below + 1, grid.Rows));
        grid[y0, x0] += amount * ((1 - x) * (1 - y));
        grid[y0, x1] += amount * (x * (1 - y));
        grid[y1, x0] += amount * ((1 - x) * y);
        grid[y1, x1] += amount * (x * y);
    }

    private void AddStarts(Grid<Complex> grid, Grid<double> weights)
    {
        var (x, y) = Frame.Of(weights);
        var compression = weights.Dx * weights.Dy / (grid.Dx * grid.Dy);
        for (var row = 0; row < weights.Rows; row++)
        {
            for (var column = 0; column < weights.Columns; column++)
            {
                var across = path.A * x.Position(column) / grid.Dx + grid.Columns / 2.0;
                var up = path.A * y.Position(row) / grid.Dy + grid.Rows / 2.0;
                Deposit(grid, across, up, weights[row, column] * compression);
            }
        }
    }

    private void AddDistances(Grid<Complex> grid, PhaseSpaceLayer layer)
    {
        var edgeX = gas.Cutoff ?? Math.PI * gas.Lattice!.Value.Columns / gas.Box.Width;
        var edgeY = gas.Cutoff ?? Math.PI * gas.Lattice!.Value.Rows / gas.Box.Height;
        var (dkx, countX) = Steps(grid.Dx, edgeX);
        var (dky, countY) = Steps(grid.Dy, edgeY);
        static double Within(double k, double edge, double step) => Math.Clamp((edge - Math.Abs(k)) / step + 0.5, 0, 1);

        var width = 2 * countX + 1;
        (double X, double Y) WaveVector(int i) => ((i % width - countX) * dkx, (i / width - countY) * dky);
        var atoms = new double[width * (2 * countY + 1)];
        for (var i = 0; i < atoms.Length; i++)
        {
            var (kx, ky) = WaveVector(i);
            var energy = (kx * kx + ky * ky) / 2;
            var inside = gas.Cutoff is null
                ? Within(kx - zone.X, edgeX, dkx) * Within(ky - zone.Y, edgeY, dky)
                : Within(Math.Sqrt(2 * energy), edgeX, dkx);
            var occupation =
                (inside > 0 ? inside * layer.Occupation(energy, true) : 0)
                + (inside < 1 ? (1 - inside) * layer.Occupation(energy, false) : 0);
            atoms[i] = occupation * dkx * dky / (4 * Math.PI * Math.PI);
        }

        // The little that the sum misses is shared out, so that no atom is lost.
        var correction = (layer.Density - atoms.Sum()) / Math.Max(1e-300, atoms.Sum(Math.Abs));
        for (var i = 0; i < atoms.Length; i++)
        {
            var (kx, ky) = WaveVector(i);
            Deposit(
                grid,
                path.B * kx / grid.Dx,
                path.B * ky / grid.Dy,
                new(0, atoms[i] + correction * Math.Abs(atoms[i]))
            );
        }
    }

    // A whole number of steps of k takes an atom from one point of the grid to the next.
    private (double Step, int Count) Steps(double pitch, double edge)
    {
        var scale = gas.Temperature is > 0 and var t ? Math.Min(edge, Math.Sqrt(2 * t)) : edge;
        var step = pitch / path.B / Math.Ceiling(pitch / path.B * LeastPoints / scale);
        return (step, (int)Math.Ceiling(Math.Max(edge, Fastest(gas)) / step) + 2);
    }
}
