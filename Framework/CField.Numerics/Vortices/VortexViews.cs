using System.Buffers;
using System.Numerics;

namespace CField.Numerics;

/// <summary>A sample's vortices, found once and shared by all observables.</summary>
public static class VortexViews
{
    /// <summary>
    /// The default density below which there is no cloud, as a fraction of the density that a typical atom sees.
    /// </summary>
    public const double DefaultThreshold = 1e-3;

    // Four times the alias-free grid misses about 1% of thermal vortices.
    private const int SimulationRefinement = 4;
    private const long MostPoints = 1 << 26;

    /// <summary>
    /// The vortices of a sample's field, within its cloud. Positions count from the first grid point: add
    /// <see cref="Gas.Origin"/> for a table or a picture.
    /// </summary>
    /// <param name="sample">A field.</param>
    /// <param name="refine">
    /// How many times finer than the sample's own grid to search. Null means 4 for a simulation, and for a user's grid
    /// interpolation only where it matters.
    /// </param>
    /// <param name="threshold">
    /// That of the <see cref="DegenerateRegion"/> in a potential, or of the <see cref="CloudMask"/> of a field that is
    /// not periodic. Zero keeps every winding.
    /// </param>
    /// <exception cref="NotApplicableException">It is an image, or is to be refined and is not periodic.</exception>
    public static VortexCollection Vortices(this Sample sample, int? refine = null, double threshold = DefaultThreshold)
    {
        var (columns, rows) = sample.VortexGrid(refine);
        var periodic = sample.Gas.Periodic;
        var isInterpolated = refine is null && sample.Grid is not null;
        var key = (typeof(VortexCollection), columns, rows, periodic ? 0 : threshold, isInterpolated);
        var found = sample.Shared(key, Search);
        return threshold > 0 && sample.Region(threshold) is { } region ? region.Select(found) : found;

        VortexCollection Search()
        {
            if (periodic && (sample.Grid is null || refine > 1))
            {
                return sample.Spectrum().Vortices(columns, rows);
            }

            var cloud = periodic ? null : sample.Cloud(threshold);
            return new Plaquettes(sample.Field(columns, rows), periodic, cloud, isInterpolated).Search();
        }
    }

    /// <summary>Where the vortices of a gas in a potential count; null if it has no potential.</summary>
    /// <param name="sample">A field.</param>
    /// <param name="threshold">The least density, as a fraction of the typical one. Zero passes everything.</param>
    /// <param name="phaseSpaceDensity">The least n·λ², if the gas has a temperature.</param>
    public static DegenerateRegion? Region(
        this Sample sample,
        double threshold = DefaultThreshold,
        double phaseSpaceDensity = DegenerateRegion.DefaultPhaseSpaceDensity
    )
    {
        var key = (typeof(DegenerateRegion), threshold, phaseSpaceDensity);
        return sample.Gas.Cloud is null
            ? null
            : sample.Shared(key, () => new DegenerateRegion(sample, threshold, phaseSpaceDensity));
    }

    /// <summary>The vortices of a field on its own grid, which is interpolated where the phase changes fast.</summary>
    /// <param name="field">ψ[y, x].</param>
    /// <param name="periodic">Whether the cells across the seam count. If so, the charges sum to zero.</param>
    /// <param name="cloud">Where vortices count; null for everywhere.</param>
    public static VortexCollection Vortices(this Grid<Complex> field, bool periodic, CloudMask? cloud = null) =>
        new Plaquettes(field, periodic, cloud, interpolate: true).Search();

    /// <summary>The vortices of a periodic field, on a grid of any size that is not kept.</summary>
    public static VortexCollection Vortices(this ModeField field, int columns, int rows)
    {
        var buffer = ArrayPool<Complex>.Shared.Rent(checked(columns * rows));
        var psi = field.ToGrid(columns, rows, buffer);
        var found = new Plaquettes(psi, periodic: true, cloud: null, interpolate: false).Search();
        ArrayPool<Complex>.Shared.Return(buffer);
        return found;
    }

    /// <summary>The turns that the phase makes along a closed path, such as a row of a periodic grid.</summary>
    /// <param name="loop">ψ at the points of the path. The last is joined to the first.</param>
    public static int Winding(ReadOnlySpan<Complex> loop)
    {
        var winding = 0;
        for (var i = 0; i < loop.Length; i++)
        {
            winding += Cell.Crossing(loop[i], loop[(i + 1) % loop.Length]);
        }

        return winding;
    }

    /// <summary>Where a sample's field has atoms.</summary>
    public static CloudMask Cloud(this Sample sample, double threshold = DefaultThreshold) =>
        sample.Shared((typeof(CloudMask), threshold), () => new CloudMask(sample.Field(), threshold));

    /// <summary>The size of the grid on which a sample's vortices are sought.</summary>
    /// <exception cref="InputException">The refined grid would be too large.</exception>
    public static (int Columns, int Rows) VortexGrid(this Sample sample, int? refine = null)
    {
        var (columns, rows) = sample.Grid is { } own ? (own.Columns, own.Rows) : sample.Spectrum().Basis.ModelGrid();
        var factor = refine ?? (sample.Grid is null ? SimulationRefinement : 1);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(factor, nameof(refine));
        return factor == 1 || (double)factor * factor * columns * rows <= MostPoints
            ? (factor * columns, factor * rows)
            : throw new InputException(
                $"a grid of {columns} x {rows} points refined {factor} times passes the limit of {MostPoints} points",
                nameof(refine)
            );
    }
}
