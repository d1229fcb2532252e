using System.Numerics;

namespace CField.Numerics;

/// <summary>ψ at the corners of one cell, counter-clockwise from the lowest.</summary>
internal readonly record struct Cell(Complex A, Complex B, Complex C, Complex D)
{
    public static double Cross(Complex a, Complex b) => a.Real * b.Imaginary - a.Imaginary * b.Real;

    public static double Square(Complex a) => Dot(a, a);

    /// <summary>The turns that ψ makes round zero: its signed crossings of the positive real axis.</summary>
    public int Winding() => Crossing(A, B) + Crossing(B, C) + Crossing(C, D) + Crossing(D, A);

    /// <summary>The zero of the bilinear interpolant p(u) + v·q(u), in fractions of the cell. There p and q are parallel, which is a quadratic in u.</summary>
    public (double U, double V) Zero()
    {
        Complex p0 = A, p1 = B - A, q0 = D - A, q1 = C - D - p1;
        double a = Cross(p1, q1), b = Cross(p0, q1) + Cross(p1, q0), c = Cross(p0, q0);
        var half = -(b + Math.CopySign(Math.Sqrt(Math.Max(0, b * b - 4 * a * c)), b)) / 2;
        (double U, double V, double Outside) best = (0.5, 0.5, 1);
        foreach (var u in (ReadOnlySpan<double>)[c / half, half / a])
        {
            var q = q0 + u * q1;
            var v = -Dot(p0 + u * p1, q) / Square(q);
            var outside = Math.Max(Math.Abs(u - 0.5), Math.Abs(v - 0.5));
            best = outside < best.Outside ? (u, v, outside) : best;
        }

        return (Math.Clamp(best.U, 0, 1), Math.Clamp(best.V, 0, 1));
    }

    private static double Dot(Complex a, Complex b) => a.Real * b.Real + a.Imaginary * b.Imaginary;

    // Ties fall as if ψ were moved by ε + iε², and an edge gives its two cells opposite answers. So a core on an edge or a corner lies in exactly one cell.
    private static int Crossing(Complex from, Complex to) => (from.Imaginary < 0, to.Imaginary < 0) switch
    {
        (true, false) when Cross(from, to) >= 0 => 1,
        (false, true) when Cross(to, from) >= 0 => -1,
        _ => 0,
    };
}
