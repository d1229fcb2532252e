using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>One cell of a grid. Its corners a, b, c and d run counter-clockwise from the lowest.</summary>
internal readonly struct Cell
{
    // A phase step this close to π is a tie, even in single precision.
    private const double TieAngle = 1e-5;

    private readonly Grid<Complex> field;
    private readonly bool periodic;
    private readonly int row, column;
    private readonly Complex a, b, c, d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell(Grid<Complex> field, bool periodic, int row, int column)
    {
        (this.field, this.periodic, this.row, this.column) = (field, periodic, row, column);
        int above = row + 1 == field.Rows ? 0 : row + 1, right = column + 1 == field.Columns ? 0 : column + 1;
        (a, b, c, d) = (field[row, column] * Turn, field[row, right] * Turn, field[above, right] * Turn, field[above, column] * Turn);
    }

    /// <summary>ψ is multiplied by this before its signs are read, so that the symmetric values of an analytic field do not fall on an axis.</summary>
    public static Complex Turn => new(1, 1 / Math.PI);

    public static double Cross(Complex p, Complex q) => p.Real * q.Imaginary - p.Imaginary * q.Real;

    public static double Dot(Complex p, Complex q) => p.Real * q.Real + p.Imaginary * q.Imaginary;

    /// <summary>The turns that ψ makes round zero: its signed crossings of the positive real axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Winding() => Edge(a, b, 0.5, 0) + Edge(b, c, 1, 0.5) + Edge(c, d, 0.5, 1) + Edge(d, a, 0, 0.5);

    /// <summary>Where ψ vanishes, in fractions of the cell.</summary>
    public (double U, double V) Zero()
    {
        var (u, v) = (IsTie(a, b) || IsTie(b, c) || IsTie(c, d) || IsTie(d, a) ? CubicZero() : null) ?? BilinearZero();
        return (Math.Clamp(u, 0, 1), Math.Clamp(v, 0, 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsTie(Complex p, Complex q) =>
        Math.Abs(Cross(p, q)) < -TieAngle * Dot(p, q) && p.Real < 0 != q.Real < 0 && p.Imaginary < 0 != q.Imaginary < 0;

    // A path through zero falls as if ψ were moved by ε + iε², and an edge gives its two cells opposite answers. So a core on a corner lies in exactly one cell.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Crossing(Complex from, Complex to)
    {
        // Arithmetic takes the place of branches, which round-off outside a cloud would make unpredictable.
        var upward = (from.Imaginary < 0 ? 1 : 0) - (to.Imaginary < 0 ? 1 : 0);
        return upward * (upward * Cross(from, to) >= 0 ? 1 : 0);
    }

    private static double Outside(double u, double v) => Math.Max(Math.Abs(u - 0.5), Math.Abs(v - 0.5));

    /// <summary>A step of exactly π, as between the cores of a pair one cell apart, could go either way. ψ at the middle of the edge decides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Edge(Complex from, Complex to, double u, double v) => IsTie(from, to) ? Crossings(from, Interpolate(u, v), to) : Crossing(from, to);

    private static int Crossings(Complex from, Complex middle, Complex to) => Crossing(from, middle) + Crossing(middle, to);

    /// <summary>The bilinear interpolant is p(u) + v·q(u). At its zero p and q are parallel, which is a quadratic in u.</summary>
    private (double U, double V) BilinearZero()
    {
        Complex p0 = a, p1 = b - a, q0 = d - a, q1 = c - d - p1;
        double square = Cross(p1, q1), linear = Cross(p0, q1) + Cross(p1, q0), constant = Cross(p0, q0);
        var half = -(linear + Math.CopySign(Math.Sqrt(Math.Max(0, linear * linear - 4 * square * constant)), linear)) / 2;
        (double U, double V, double Outside) best = (0.5, 0.5, 1);
        foreach (var u in (ReadOnlySpan<double>)[constant / half, half / square])
        {
            var q = q0 + u * q1;
            var v = -Dot(p0 + u * p1, q) / Dot(q, q);
            best = Outside(u, v) < best.Outside ? (u, v, Outside(u, v)) : best;
        }

        return (best.U, best.V);
    }

    /// <summary>Newton's method on the bicubic interpolant, since the bilinear one always vanishes on a tied edge; null if it leaves the cell.</summary>
    private (double U, double V)? CubicZero()
    {
        const double Step = 1e-6;
        double u = 0.5, v = 0.5;
        for (var i = 0; i < 6; i++)
        {
            var psi = Interpolate(u, v);
            Complex alongU = (Interpolate(u + Step, v) - psi) / Step, alongV = (Interpolate(u, v + Step) - psi) / Step;
            (u, v) = (u - Cross(psi, alongV) / Cross(alongU, alongV), v - Cross(alongU, psi) / Cross(alongU, alongV));
        }

        return Outside(u, v) < 0.55 ? (u, v) : null;
    }

    /// <summary>Lagrange interpolation on 4 × 4 points. On an edge only that edge's line has weight, so both its cells get the same value.</summary>
    private Complex Interpolate(double u, double v)
    {
        var sum = Complex.Zero;
        for (var j = -1; j <= 2; j++)
        {
            for (var i = -1; i <= 2; i++)
            {
                sum += Weight(i, u) * Weight(j, v) * field[Index(row + j, field.Rows), Index(column + i, field.Columns)];
            }
        }

        return sum * Turn;

        static double Weight(int node, double t) => node switch
        {
            -1 => -t * (t - 1) * (t - 2) / 6,
            0 => (t + 1) * (t - 1) * (t - 2) / 2,
            1 => -(t + 1) * t * (t - 2) / 2,
            _ => (t + 1) * t * (t - 1) / 6,
        };
    }

    private int Index(int index, int points) => periodic ? (index + points) % points : Math.Clamp(index, 0, points - 1);
}
