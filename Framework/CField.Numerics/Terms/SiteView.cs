using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Reads and writes the kernel's field, while it is at the sites, as plain arrays that count row after row. The kernel
/// holds u = ψ·√area times a plane wave.
/// </summary>
internal sealed unsafe class SiteView<T>(KernelLattice<T> lattice)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int width = lattice.Width;
    private readonly int[] offsets =
    [
        .. Enumerable.Range(0, lattice.Columns).Select(column => lattice.PlaceOfColumn(column) * lattice.Width),
    ];
    private readonly Complex[] waveAlongX = Wave(lattice.Basis.MaxX, lattice.Columns);
    private readonly Complex[] waveAlongY = Wave(lattice.Basis.MaxY, lattice.Rows);

    public int Count => lattice.Columns * lattice.Rows;

    public void ReadDensity(double[] density)
    {
        var scale = 1 / lattice.Kernel.Area;
        for (int row = 0, site = 0; row < lattice.Rows; row++)
        {
            var first = lattice.OwnRow(row);
            foreach (var offset in offsets)
            {
                var (real, imaginary) = (first[2 * offset], first[2 * offset + width]);
                density[site++] = scale * double.CreateTruncating(real * real + imaginary * imaginary);
            }
        }
    }

    public void Scale(double[] factors)
    {
        for (int row = 0, site = 0; row < lattice.Rows; row++)
        {
            var first = lattice.OwnRow(row);
            foreach (var offset in offsets)
            {
                var factor = T.CreateTruncating(factors[site++]);
                first[2 * offset] *= factor;
                first[2 * offset + width] *= factor;
            }
        }
    }

    public void Read(Complex[] psi)
    {
        for (int row = 0, site = 0; row < lattice.Rows; row++)
        {
            var first = lattice.OwnRow(row);
            var ofRow = Complex.Conjugate(waveAlongY[row]) / Math.Sqrt(lattice.Kernel.Area);
            for (var column = 0; column < offsets.Length; column++)
            {
                var u = first + 2 * offsets[column];
                var value = new Complex(double.CreateTruncating(u[0]), double.CreateTruncating(u[width]));
                psi[site++] = value * ofRow * Complex.Conjugate(waveAlongX[column]);
            }
        }
    }

    /// <summary>Replaces the field by <paramref name="kept"/> times itself, plus a factor times the values.</summary>
    public void Write(Complex[] values, double factor = 1, double kept = 0)
    {
        var old = T.CreateTruncating(kept);
        for (int row = 0, site = 0; row < lattice.Rows; row++)
        {
            var first = lattice.OwnRow(row);
            var ofRow = factor * Math.Sqrt(lattice.Kernel.Area) * waveAlongY[row];
            for (var column = 0; column < offsets.Length; column++)
            {
                var u = first + 2 * offsets[column];
                var value = values[site++] * ofRow * waveAlongX[column];
                u[0] = (kept == 0 ? T.Zero : old * u[0]) + T.CreateTruncating(value.Real);
                u[width] = (kept == 0 ? T.Zero : old * u[width]) + T.CreateTruncating(value.Imaginary);
            }
        }
    }

    /// <summary>Lays real values out as a table of bands.</summary>
    public void ToBands(double[] values, Span<T> table)
    {
        for (int row = 0, site = 0; row < lattice.Rows; row++)
        {
            var ofRow = table[lattice.InBands(0, row)..];
            foreach (var offset in offsets)
            {
                ofRow[offset] = T.CreateTruncating(values[site++]);
            }
        }
    }

    public void FromBands(ReadOnlySpan<T> table, double[] values)
    {
        for (int row = 0, site = 0; row < lattice.Rows; row++)
        {
            var ofRow = table[lattice.InBands(0, row)..];
            foreach (var offset in offsets)
            {
                values[site++] = double.CreateTruncating(ofRow[offset]);
            }
        }
    }

    private static Complex[] Wave(int mode, int points) =>
        [
            .. Enumerable
                .Range(0, points)
                .Select(i => Complex.FromPolarCoordinates(1, 2 * Math.PI * (mode * i % points) / points)),
        ];
}
