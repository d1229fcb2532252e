namespace CField.Simulations;

/// <summary>
/// The smooth phase χ that turns an ideal flow θ along the walls of a cloud of density n, as image vortices do in a
/// disc. It solves ∇·(n∇χ) = −∇n·∇θ on the links of the grid, so that the flow n∇(θ + χ) piles no atoms up.
/// </summary>
internal sealed class Backflow
{
    // Empty space is given this share of the peak density, so that χ is defined there.
    private const double Floor = 1e-6;
    private const double Tolerance = 1e-7;

    private readonly Grid<double> density;
    private readonly Walls walls;

    private Backflow(Grid<double> density, Walls walls)
    {
        var floor = Floor * density.Values.Max();
        (this.density, this.walls) = (density.Map(n => Math.Max(n, floor)), walls);
    }

    /// <param name="density">n, without the new cores.</param>
    /// <param name="walls">The edges of the box that nothing may cross.</param>
    /// <param name="phase">θ at a position that counts from the first grid point. Its Laplacian must vanish.</param>
    public static Grid<double> Solve(Grid<double> density, Walls walls, Func<double, double, double> phase) =>
        density with
        {
            Values = new Backflow(density, walls).Solve(phase),
        };

    private double[] Solve(Func<double, double, double> phase)
    {
        var links = Enumerable.Range(0, density.Values.Length).Select(LinksOf).ToArray();
        var source = new double[links.Length];
        for (var site = 0; site < links.Length; site++)
        {
            var (x, y) = (site % density.Columns * density.Dx, site / density.Columns * density.Dy);
            var here = phase(x, y);
            foreach (var link in links[site])
            {
                var turn = Math.IEEERemainder(phase(x + link.Dx, y + link.Dy) - here, 2 * Math.PI);
                source[site] += (link.Weight - density.Values[site] / link.LengthSquared) * turn;
            }
        }

        // The sources add up to zero but for the grid's error, and must do so exactly.
        var excess = source.Sum() / density.Values.Sum();
        return ConjugateGradients(links, [.. source.Zip(density.Values, (value, n) => value - excess * n)]);
    }

    // Solves Σ w·(χ_site − χ_neighbour) = source, with the diagonal as preconditioner.
    private double[] ConjugateGradients(Link[][] links, double[] residual)
    {
        var diagonal = Array.ConvertAll(links, own => own.Sum(link => link.Weight));
        double Size() => residual.Zip(diagonal, (r, d) => r * r / d).Sum();

        var (solution, image) = (new double[links.Length], new double[links.Length]);
        double[] direction = [.. residual.Zip(diagonal, (r, d) => r / d)];
        var size = Size();
        var goal = Math.Max(Tolerance * Tolerance * size, 1e-24 * diagonal.Sum());
        for (var step = 0; step < 20 * (density.Columns + density.Rows) && size > goal; step++)
        {
            double curvature = 0;
            for (var site = 0; site < links.Length; site++)
            {
                image[site] = diagonal[site] * direction[site];
                foreach (var link in links[site])
                {
                    image[site] -= link.Weight * direction[link.Site];
                }

                curvature += direction[site] * image[site];
            }

            for (var site = 0; site < links.Length; site++)
            {
                solution[site] += size / curvature * direction[site];
                residual[site] -= size / curvature * image[site];
            }

            var previous = size;
            size = Size();
            for (var site = 0; site < links.Length; site++)
            {
                direction[site] = residual[site] / diagonal[site] + size / previous * direction[site];
            }
        }

        return solution;
    }

    private Link[] LinksOf(int site)
    {
        var (row, column) = Math.DivRem(site, density.Columns);
        return [To(1, 0), To(-1, 0), To(0, 1), To(0, -1)];

        Link To(int right, int up)
        {
            var x = (column + right + density.Columns) % density.Columns;
            var y = (row + up + density.Rows) % density.Rows;
            var isClosed = (walls.AlongX && x != column + right) || (walls.AlongY && y != row + up);
            var link = new Link(y * density.Columns + x, right * density.Dx, up * density.Dy);
            return link with
            {
                Weight = isClosed ? 0 : (density[row, column] + density[y, x]) / (2 * link.LengthSquared),
            };
        }
    }

    /// <summary>The way to a neighbouring site. Its weight is the mean density over its squared length.</summary>
    private readonly record struct Link(int Site, double Dx, double Dy, double Weight = 0)
    {
        public double LengthSquared => Dx * Dx + Dy * Dy;
    }
}
