using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// The points at which the cubic term is evaluated. On a lattice they are the sites. In the projected model the term is
/// exact if no sum of four modes, which reaches 4K, looks like k = 0 on them, so a plain grid needs more than 4·n_max
/// points a side. Moving every other row by half a point makes a nearly hexagonal grid, on which the nearest such alias
/// along x is (N_x, N_y/2) and not (N_x, 0). Rows can then be up to 13% shorter.
/// </summary>
/// <param name="X">The transform along a row.</param>
/// <param name="Y">The transform along a column.</param>
/// <param name="Staggered">Whether the odd rows are moved.</param>
internal sealed record CubicGrid(Radices X, Radices Y, bool Staggered)
{
    // Cycles an entry of a column, as in Radices.
    private const double Transposing = 4.5;
    private const double Staggering = 1.6;

    private static readonly ConditionalWeakTable<ModeBasis, ConcurrentDictionary<(int, bool), CubicGrid?>> Known = [];

    /// <summary>The grid for vectors of this width; null for a lattice whose sides do not suit them.</summary>
    public static CubicGrid? For(ModeBasis basis, int width, bool mayStagger = true) =>
        Known
            .GetOrCreateValue(basis)
            .GetOrAdd((width, mayStagger), _ =>
                basis.Sites is { } sites ? OfSites(sites, width) : Cheapest(basis, width, mayStagger)
            );

    private static CubicGrid? OfSites(LatticeSize sites, int width) =>
        Radices.Of(sites.Columns) is { } x && Radices.Of(sites.Rows, width) is { } y ? new(x, y, false) : null;

    private static CubicGrid Cheapest(ModeBasis basis, int width, bool mayStagger)
    {
        var plainRow = Radices.AtLeast(4 * basis.MaxX + 1);
        var reach = 4 * Math.Sqrt(2 * basis.Energies.ToArray().Max()) / (2 * Math.PI) * (1 + 1e-12);
        var columns = (2 * basis.MaxX + width) / width * width;
        var plain = Radices.From(4 * basis.MaxY + 1, width).Select(y => new CubicGrid(plainRow, y, false));

        // An even first radix puts the odd rows in blocks of their own.
        var staggered = Radices
            .From(4 * basis.MaxY + 1, width, openingUnit: 2)
            .Select(y => new CubicGrid(Radices.AtLeast(LeastStaggered(y.Length)), y, true));
        return (mayStagger ? plain.Concat(staggered) : plain).MinBy(Cycles)!;

        double Cycles(CubicGrid grid)
        {
            var ofColumn = grid.Y.Cost + Transposing + (grid.Staggered ? Staggering : 0);
            return grid.Y.Length * (grid.X.Length * grid.X.Cost + columns * ofColumn);
        }

        int LeastStaggered(int rows)
        {
            var alongY = rows / 2 / basis.Box.Height;
            var aliased = basis.Box.Width * Math.Sqrt(Math.Max(reach * reach - alongY * alongY, 0));
            return (int)Math.Clamp(aliased, 2 * basis.MaxX, 4 * basis.MaxX) + 1;
        }
    }
}
