using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Discrete Fourier transforms of any size, without normalisation. Safe to call from several threads.
/// </summary>
public static class Fourier
{
    /// <summary>
    /// The least size of at least <paramref name="size"/> that transforms fast: a multiple of 8, from 16 up, with no
    /// prime factor above 5.
    /// </summary>
    public static int GoodSize(int size)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, 1 << 30);

        // A number has no prime factor above 5 if it divides a high power of 30.
        var good = (Math.Max(size, 16) + 7) / 8 * 8;
        while (!BigInteger.ModPow(30, 30, good).IsZero)
        {
            good += 8;
        }

        return good;
    }

    /// <summary>
    /// Replaces a[y, x] by Σ a[y′, x′]·exp(sign·2πi·(x·x′/columns + y·y′/rows)). One row gives a one-dimensional
    /// transform.
    /// </summary>
    public static void Transform(Complex[] values, int columns, int rows, int sign)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, (long)columns * rows, nameof(values));
        if (columns > 1)
        {
            LineTransform.Apply(columns, sign, rows, Lines.Rows(values, columns), Lines.Rows(values, columns));
        }

        if (rows > 1)
        {
            LineTransform.Apply(
                rows,
                sign,
                columns,
                Lines.Columns(values, columns, rows),
                Lines.Columns(values, columns, rows)
            );
        }
    }
}
