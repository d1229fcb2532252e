using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// Takes a potential to a kernel's points. In the projected model P{Vψ} sees only the part of V up to 2K. That part is
/// taken from a finer grid which depends on the basis alone, and the kernel's own grid is then exact.
/// </summary>
internal static class BandLimit
{
    private static readonly ArrayPool<Complex> Pool = ArrayPool<Complex>.Shared;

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

    // The Fourier coefficients with 0 ≤ n_x ≤ reachX and |n_y| ≤ reachY, row after row. V is real, so the others are
    // their conjugates, and two rows A and B go through one transform as A + i·B.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex[] Analyse(Grid<double> potential, int reachX, int reachY)
    {
        var (_, columns, rows, samples) = potential;
        var (pairs, width, half) = ((rows + 1) / 2, 2 * reachX + 1, reachX + 1);
        var paired = Pool.Rent(pairs * columns);
        for (var pair = 0; pair < pairs; pair++)
        {
            var first = 2 * pair * columns;
            for (var x = 0; x < columns; x++)
            {
                paired[pair * columns + x] = new(
                    samples[first + x],
                    2 * pair + 1 < rows ? samples[first + columns + x] : 0
                );
            }
        }

        var ofPairs = Pool.Rent(pairs * width);
        LineTransform.Apply(columns, -1, pairs, Lines.Rows(paired, columns), Lines.Rows(ofPairs, width, -reachX));
        var ofRows = Pool.Rent(2 * pairs * half);
        var scale = 0.5 / ((double)columns * rows);
        for (var pair = 0; pair < pairs; pair++)
        {
            for (var n = 0; n < half; n++)
            {
                var plus = ofPairs[pair * width + reachX + n];
                var minus = Complex.Conjugate(ofPairs[pair * width + reachX - n]);
                ofRows[2 * pair * half + n] = scale * (plus + minus);
                ofRows[(2 * pair + 1) * half + n] = new Complex(0, -scale) * (plus - minus);
            }
        }

        var spectrum = new Complex[half * (2 * reachY + 1)];
        var kept = Lines.Columns(spectrum, half, 2 * reachY + 1, -reachY);
        LineTransform.Apply(rows, -1, half, Lines.Columns(ofRows, half, rows), kept);
        Pool.Return(paired);
        Pool.Return(ofPairs);
        Pool.Return(ofRows);
        return spectrum;
    }

    // The corners beyond 2K join no two modes, but a staggered grid would take them for waves that do.
    private static void KeepCircle(Complex[] spectrum, int reachX, int reachY, ModeBasis basis)
    {
        var greatestSquare = 4 * 2 * ChebyshevSeries.GreatestSize(basis.Energies) * (1 + 1e-12);
        for (var i = 0; i < spectrum.Length; i++)
        {
            var (row, column) = Math.DivRem(i, reachX + 1);
            var qx = 2 * Math.PI * column / basis.Box.Width;
            var qy = 2 * Math.PI * (row - reachY) / basis.Box.Height;
            spectrum[i] = qx * qx + qy * qy <= greatestSquare ? spectrum[i] : 0;
        }
    }

    // V is the real part of the sum over n_x ≥ 0, in which every n_x but 0 counts twice.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Synthesise(Complex[] spectrum, int reachX, int reachY, PointGrid points)
    {
        var (columns, rows, staggered) = points;
        var half = reachX + 1;
        var ofRows = Pool.Rent(half * rows);
        var kept = Lines.Columns(spectrum, half, 2 * reachY + 1, -reachY);
        LineTransform.Apply(rows, +1, half, kept, Lines.Columns(ofRows, half, rows));
        for (var n = 1; n < half; n++)
        {
            var ofOddRows = Complex.FromPolarCoordinates(2, staggered ? Math.PI * n / columns : 0);
            for (var row = 0; row < rows; row++)
            {
                ofRows[row * half + n] *= row % 2 == 1 ? ofOddRows : 2;
            }
        }

        var sums = Pool.Rent(columns * rows);
        LineTransform.Apply(columns, +1, rows, Lines.Rows(ofRows, half), Lines.Rows(sums, columns));
        var values = new double[columns * rows];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = sums[i].Real;
        }

        Pool.Return(ofRows);
        Pool.Return(sums);
        return values;
    }
}
