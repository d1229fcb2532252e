using System.Numerics;

namespace CField.Numerics;

/// <summary>Moves fields between modes and grids.</summary>
public static class FieldTransforms
{
    /// <summary>A fast grid with more than 4·n_max points a side, on which the cubic term has no aliasing.</summary>
    public static (int Columns, int Rows) AliasFreeGrid(this ModeBasis basis) =>
        (Fourier.GoodSize(4 * basis.MaxX + 1), Fourier.GoodSize(4 * basis.MaxY + 1));

    /// <summary>The grid on which the model takes g|ψ|⁴: a lattice's sites, or else the alias-free grid.</summary>
    public static (int Columns, int Rows) ModelGrid(this ModeBasis basis) =>
        basis.Sites is { } sites ? (sites.Columns, sites.Rows) : basis.AliasFreeGrid();

    /// <summary>ψ at the points of a grid of any size.</summary>
    public static Grid<Complex> ToGrid(this ModeField field, int columns, int rows) =>
        field.ToGrid(columns, rows, GC.AllocateUninitializedArray<Complex>(checked(columns * rows)));

    /// <summary>The same, in a buffer that may be longer than the grid.</summary>
    public static Grid<Complex> ToGrid(this ModeField field, int columns, int rows, Complex[] buffer)
    {
        var basis =
            field.Basis.Components == 1
                ? field.Basis
                : throw new NotApplicableException(
                    "it takes one field, and this gas has several. Use 'component' first"
                );
        using var window = new SpectralWindow(basis, columns, rows);
        var scale = 1 / Math.Sqrt(basis.Box.Area);
        for (var i = 0; i < basis.Count; i++)
        {
            window[basis.Ny[i], basis.Nx[i]] += scale * field.Amplitudes[i];
        }

        var grid = new Grid<Complex>(basis.Box, columns, rows, buffer);
        window.Synthesise(grid.Values);
        return grid;
    }

    /// <summary>Projects a periodic field on a basis. Modes that the grid does not hold are zero.</summary>
    public static ModeField ToModes(this Grid<Complex> grid, ModeBasis basis)
    {
        using var window = new SpectralWindow(basis, grid.Columns, grid.Rows);
        window.Analyse(grid.Values);
        var scale = Math.Sqrt(basis.Box.Area) / grid.Values.Length;
        var amplitudes = new Complex[basis.Count];
        for (var i = 0; i < basis.Count; i++)
        {
            if (Holds(basis.Nx[i], grid.Columns) && Holds(basis.Ny[i], grid.Rows))
            {
                amplitudes[i] = scale * window[basis.Ny[i], basis.Nx[i]];
            }
        }

        return new(basis, amplitudes);
    }

    /// <summary>E_C = ∫ (|∇ψ|² + g|ψ|⁴)/2 d²x.</summary>
    public static double Energy(this ModeField field, double coupling)
    {
        var (columns, rows) = field.Basis.ModelGrid();
        var grid = field.ToGrid(columns, rows);
        double quartic = 0;
        foreach (var psi in grid.Values)
        {
            var density = psi.Real * psi.Real + psi.Imaginary * psi.Imaginary;
            quartic += density * density;
        }

        return field.KineticEnergy() + coupling / 2 * quartic * grid.Dx * grid.Dy;
    }

    private static bool Holds(int n, int size) => (uint)(n + size / 2) < size;
}
