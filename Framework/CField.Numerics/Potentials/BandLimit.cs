using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Takes a potential to a kernel's points. In the projected model P{Vψ} sees only the part of V up to 2K. That part is
/// taken from a finer grid which depends on the basis alone, and the kernel's own grid is then exact.
/// </summary>
internal static class BandLimit
{
    /// <summary>The grid on which V is sampled: a lattice's sites, or the alias-free grid made finer.</summary>
    public static (int Columns, int Rows) SampledGrid(ModeBasis basis, int refinement)
    {
        var (columns, rows) = basis.ModelGrid();
        return basis.IsLattice ? (columns, rows) : (refinement * columns, refinement * rows);
    }

    /// <summary>V at the points, row after row, from its values on a periodic grid.</summary>
    public static double[] Onto(PointGrid points, ModeBasis basis, Grid<double> potential)
    {
        if (basis.Sites == new LatticeSize(potential.Columns, potential.Rows))
        {
            return potential.Values;
        }

        var reachX = Math.Min(Reach(basis, basis.MaxX, points.Columns), (potential.Columns - 1) / 2);
        var reachY = Math.Min(Reach(basis, basis.MaxY, points.Rows), (potential.Rows - 1) / 2);
        var spectrum = Analyse(potential, reachX, reachY);
        if (points.Staggered)
        {
            KeepCircle(spectrum, reachX, reachY, basis);
        }

        return Synthesise(spectrum, reachX, reachY, points);
    }

    /// <summary>The same along one axis, for a factor of V. The basis reaches mode number n_max on it.</summary>
    public static double[] Along(double[] factor, int greatestMode, int points)
    {
        var reach = 2 * greatestMode;
        var values = Array.ConvertAll(factor, value => new Complex(value / factor.Length, 0));
        var spectrum = Lines.Rows(new Complex[2 * reach + 1], 2 * reach + 1, -reach);
        var result = new Complex[points];
        LineTransform.Apply(factor.Length, -1, 1, Lines.Rows(values, factor.Length), spectrum);
        LineTransform.Apply(points, +1, 1, spectrum, Lines.Rows(result, points));
        return Array.ConvertAll(result, value => value.Real);
    }

    private static int Reach(ModeBasis basis, int greatestMode, int points) =>
        basis.IsLattice ? (points - 1) / 2 : 2 * greatestMode;

    // The Fourier coefficients with |n_x| ≤ reachX and |n_y| ≤ reachY, row after row.
    private static Complex[] Analyse(Grid<double> potential, int reachX, int reachY)
    {
        var (_, columns, rows, samples) = potential;
        var (width, height) = (2 * reachX + 1, 2 * reachY + 1);
        var values = GC.AllocateUninitializedArray<Complex>(samples.Length);
        var scale = 1.0 / samples.Length;
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = scale * samples[i];
        }

        var ofRows = new Complex[width * rows];
        var spectrum = new Complex[width * height];
        LineTransform.Apply(columns, -1, rows, Lines.Rows(values, columns), Lines.Rows(ofRows, width, -reachX));
        var kept = Lines.Columns(spectrum, width, height, -reachY);
        LineTransform.Apply(rows, -1, width, Lines.Columns(ofRows, width, rows), kept);
        return spectrum;
    }

    // The corners beyond 2K join no two modes, but a staggered grid would take them for waves that do.
    private static void KeepCircle(Complex[] spectrum, int reachX, int reachY, ModeBasis basis)
    {
        var greatestSquare = 4 * 2 * basis.Energies.ToArray().Max() * (1 + 1e-12);
        for (var i = 0; i < spectrum.Length; i++)
        {
            var (row, column) = Math.DivRem(i, 2 * reachX + 1);
            var qx = 2 * Math.PI * (column - reachX) / basis.Box.Width;
            var qy = 2 * Math.PI * (row - reachY) / basis.Box.Height;
            spectrum[i] = qx * qx + qy * qy <= greatestSquare ? spectrum[i] : 0;
        }
    }

    private static double[] Synthesise(Complex[] spectrum, int reachX, int reachY, PointGrid points)
    {
        var (columns, rows, staggered) = points;
        var width = 2 * reachX + 1;
        var ofRows = new Complex[width * rows];
        var kept = Lines.Columns(spectrum, width, 2 * reachY + 1, -reachY);
        LineTransform.Apply(rows, +1, width, kept, Lines.Columns(ofRows, width, rows));

        // A staggered row may have fewer points than there are waves, and then two waves share a place.
        var values = new Complex[columns * rows];
        var modes = Enumerable.Range(-reachX, width).ToArray();
        var places = Array.ConvertAll(modes, n => (n + columns) % columns);
        var halfSteps = Array.ConvertAll(modes, n => Complex.FromPolarCoordinates(1, Math.PI * n / columns));
        for (var row = 0; row < rows; row++)
        {
            var moved = staggered && row % 2 == 1;
            for (var i = 0; i < width; i++)
            {
                var wave = ofRows[row * width + i];
                values[row * columns + places[i]] += moved ? wave * halfSteps[i] : wave;
            }
        }

        LineTransform.Apply(columns, +1, rows, Lines.Rows(values, columns), Lines.Rows(values, columns));
        return Array.ConvertAll(values, value => value.Real);
    }
}
