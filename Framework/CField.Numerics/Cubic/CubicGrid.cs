namespace CField.Numerics;

/// <summary>
/// The points at which the cubic term is evaluated. It is exact if no sum of four modes, which reaches 4K, looks like k = 0 on them.
/// A plain grid needs more than 4·n_max points a side. Moving every other row by half a point makes a nearly hexagonal lattice, on which
/// the nearest such alias along x is (N_x, N_y/2) and not (N_x, 0). Rows can then be up to 13% shorter.
/// </summary>
/// <param name="X">The transform along a row.</param>
/// <param name="Y">The transform along a column.</param>
/// <param name="Staggered">Whether the odd rows are moved.</param>
internal sealed record CubicGrid(Radices X, Radices Y, bool Staggered)
{
    // Cycles an entry of a column, as in Radices.
    private const double Transposing = 4.5,
        Staggering = 1.6;

    /// <summary>The grid for vectors of this width; null for a lattice whose sides do not suit them.</summary>
    public static CubicGrid? For(ModeBasis basis, int width) =>
        basis.Sites is { } sites ? OfSites(sites, width) : CheapestWithoutAliasing(basis, width);

    private static CubicGrid? OfSites(LatticeSize sites, int width) =>
        Radices.Of(sites.Columns) is { } x && Radices.Of(sites.Rows, width) is { } y ? new(x, y, false) : null;

    private static CubicGrid CheapestWithoutAliasing(ModeBasis basis, int width)
    {
        var plain = Radices.AtLeast(4 * basis.MaxX + 1);
        var reach = 4 * Math.Sqrt(2 * basis.Energies.ToArray().Max()) / (2 * Math.PI) * (1 + 1e-12);
        var columns = (2 * basis.MaxX + width) / width * width;

        // An even first radix puts the odd rows in blocks of their own.
        return Radices
            .From(4 * basis.MaxY + 1, width)
            .Select(y => new CubicGrid(plain, y, false))
            .Concat(
                Radices
                    .From(4 * basis.MaxY + 1, width, openingUnit: 2)
                    .Select(y => new CubicGrid(Radices.AtLeast(LeastStaggered(y.Length)), y, true))
            )
            .MinBy(grid =>
                grid.Y.Length
                * (
                    grid.X.Length * grid.X.Cost
                    + columns * (grid.Y.Cost + Transposing + (grid.Staggered ? Staggering : 0))
                )
            )!;

        int LeastStaggered(int rows)
        {
            var alongY = rows / 2 / basis.Box.Height;
            var aliased = basis.Box.Width * Math.Sqrt(Math.Max(reach * reach - alongY * alongY, 0));
            return (int)Math.Clamp(aliased, 2 * basis.MaxX, 4 * basis.MaxX) + 1;
        }
    }
}
