using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// A sample's field in either form, whatever its origin. Each is computed once and shared by all observables, so none
/// may change it.
/// </summary>
public static class SampleViews
{
    private static ModeBasis? lastGridBasis;

    /// <summary>ψ[y, x]: on a user's own grid, a lattice's sites, or the projected model's alias-free grid.</summary>
    /// <exception cref="NotApplicableException">The sample is an image.</exception>
    public static Grid<Complex> Field(this Sample sample)
    {
        if (sample.Grid is { } grid)
        {
            return grid;
        }

        var (columns, rows) = sample.Spectrum().Basis.ModelGrid();
        return sample.Field(columns, rows);
    }

    /// <summary>ψ[y, x] on a grid of any size, by Fourier interpolation.</summary>
    /// <exception cref="NotApplicableException">The sample is an image, or is not periodic.</exception>
    public static Grid<Complex> Field(this Sample sample, int columns, int rows) =>
        sample.Grid is { } own && (own.Columns, own.Rows) == (columns, rows)
            ? own
            : sample.Shared((typeof(Grid<Complex>), columns, rows), () => sample.Spectrum().ToGrid(columns, rows));

    /// <summary>The mode amplitudes: inside the cutoff if the gas has one, else all that the grid holds.</summary>
    /// <exception cref="NotApplicableException">The sample is an image, or is not periodic.</exception>
    public static ModeField Spectrum(this Sample sample)
    {
        if (sample.Modes is { } modes)
        {
            return modes;
        }

        var grid = sample.Grid ?? throw new NotApplicableException("it needs a field, and these samples are images");
        return sample.Gas.Periodic
            ? sample.Shared(typeof(ModeField), () => grid.ToModes(BasisFor(grid, sample.Gas.Cutoff)))
            : throw new NotApplicableException("it needs a periodic box");
    }

    // Successive samples nearly always share a basis, and building one costs more than the transform.
    private static ModeBasis BasisFor(Grid<Complex> grid, double? cutoff)
    {
        if (
            lastGridBasis is { } last
            && last.Box == grid.Box
            && last.Cutoff == cutoff
            && (
                cutoff is not null
                || (
                    last.Count == grid.Values.Length
                    && last.MaxX == grid.Columns / 2
                    && last.MaxY == grid.Rows / 2
                    && last.Nx[^1] == (grid.Columns - 1) / 2
                )
            )
        )
        {
            return last;
        }

        return lastGridBasis = cutoff is { } k
            ? ModeBasis.Circle(grid.Box, k)
            : ModeBasis.OfGrid(grid.Box, grid.Columns, grid.Rows);
    }
}
