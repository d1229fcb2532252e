using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>One cell of a grid. Its corners a, b, c and d run counter-clockwise from the lowest.</summary>
internal readonly struct Cell
{
    // A phase step this close to π is a tie, even in single precision.
    private const double TieAngle = 1e-5;

    private const int EdgeParts = 8;

    // Curved edges run this far below and to the left of the grid lines. Two cores on neighbouring lines then lie in
    // different cells.
    private const double ShiftU = -1e-3;
    private const double ShiftV = -0.7e-3;

    private readonly Grid<Complex> field;
    private readonly bool periodic;
    private readonly int row;
    private readonly int column;
    private readonly Complex a;
    private readonly Complex b;
    private readonly Complex c;
    private readonly Complex d;
    private readonly bool curvedAb;
    private readonly bool curvedBc;
    private readonly bool curvedCd;
    private readonly bool curvedDa;

    /// <summary>
    /// Edges are straight lines, except for ties, or for those that <paramref name="doubts"/> names if it is given.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell(Grid<Complex> field, bool periodic, int row, int column, in EdgeTest? doubts)
    {
        (this.field, this.periodic, this.row, this.column) = (field, periodic, row, column);
        int above = row + 1 == field.Rows ? 0 : row + 1;
        int right = column + 1 == field.Columns ? 0 : column + 1;
        (a, b, c, d) = (
            field[row, column] * Turn,
            field[row, right] * Turn,
            field[above, right] * Turn,
            field[above, column] * Turn
        );
        (curvedAb, curvedBc, curvedCd, curvedDa) = doubts is { } test
            ? (test.AlongX(row, column), test.AlongY(row, right), test.AlongX(above, column), test.AlongY(row, column))
            : (IsTie(a, b), IsTie(b, c), IsTie(c, d), IsTie(d, a));
        if (doubts is { } edges && IsCurved)
        {
            (a, b, c, d) = (
                Corner(edges, row, column),
                Corner(edges, row, right),
                Corner(edges, above, right),
                Corner(edges, above, column)
            );
        }
    }

    /// <summary>
    /// ψ is multiplied by this before its signs are read, so that the symmetric values of an analytic field do not fall
    /// on an axis.
    /// </summary>
    public static Complex Turn => new(1, 1 / Math.PI);

    private Bicubic Patch => new(this.field, periodic, row, column);

    private bool IsCurved => curvedAb || curvedBc || curvedCd || curvedDa;

    public static double Cross(Complex p, Complex q) => p.Real * q.Imaginary - p.Imaginary * q.Real;

    public static double Dot(Complex p, Complex q) => p.Real * q.Real + p.Imaginary * q.Imaginary;

    /// <summary>The turns that ψ makes round zero: its signed crossings of the positive real axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Winding() =>
        (curvedAb ? Curve(a, b, 0, 0, 1, 0) : Crossing(a, b))
        + (curvedBc ? Curve(b, c, 1, 0, 0, 1) : Crossing(b, c))
        - (curvedCd ? Curve(d, c, 0, 1, 1, 0) : Crossing(d, c))
        - (curvedDa ? Curve(a, d, 0, 0, 0, 1) : Crossing(a, d));

    /// <summary>
    /// A pair that lies wholly inside the cell, at least half a cell apart, and so leaves no winding round it.
    /// </summary>
    public ((double U, double V) Positive, (double U, double V) Negative)? InnerPair()
    {
        const int Parts = 4;
        if (!IsCurved)
        {
            return null;
        }

        Span<Complex> mesh = stackalloc Complex[(Parts + 1) * (Parts + 1)];
        for (var i = 0; i < mesh.Length; i++)
        {
            mesh[i] = Patch.At(ShiftU + i % (Parts + 1) / (double)Parts, ShiftV + i / (Parts + 1) / (double)Parts);
        }

        (double U, double V)? positive = null;
        (double U, double V)? negative = null;
        for (var part = 0; part < Parts * Parts; part++)
        {
            int low = part + part / Parts;
            int high = low + Parts + 1;
            var charge =
                Crossing(mesh[low], mesh[low + 1])
                + Crossing(mesh[low + 1], mesh[high + 1])
                - Crossing(mesh[high], mesh[high + 1])
                - Crossing(mesh[low], mesh[high]);
            var zero =
                charge == 0 ? null : Patch.Zero((part % Parts + 0.5) / Parts, (part / Parts + 0.5) / Parts, charge);
            (positive, negative) = (charge > 0 ? zero : positive, charge < 0 ? zero : negative);
        }

        return positive is { } p && negative is { } q && double.Hypot(p.U - q.U, p.V - q.V) >= 0.5 ? (p, q) : null;
    }

    /// <summary>Where the core of this charge lies, in fractions of the cell.</summary>
    public (double U, double V) Zero(int charge)
    {
        (double U, double V)? cubic = null;
        for (var start = 0; start < 5 && cubic is null && IsCurved; start++)
        {
            cubic = start == 0 ? Patch.Zero(0.5, 0.5, charge) : Patch.Zero(start % 2, (start - 1) / 2, charge);
        }

        return cubic ?? BilinearZero();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsTie(Complex p, Complex q) =>
        Math.Abs(Cross(p, q)) < -TieAngle * Dot(p, q) && p.Real < 0 != q.Real < 0 && p.Imaginary < 0 != q.Imaginary < 0;

    // A path through zero falls as if ψ were moved by ε + iε², and an edge gives its two cells opposite answers. So a
    // core on a corner lies in exactly one cell.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Crossing(Complex from, Complex to)
    {
        // Arithmetic takes the place of branches, which round-off outside a cloud would make unpredictable.
        var upward = (from.Imaginary < 0 ? 1 : 0) - (to.Imaginary < 0 ? 1 : 0);
        return upward * (upward * Cross(from, to) >= 0 ? 1 : 0);
    }

    /// <summary>The distance from the middle of the cell, in which its edges lie at ½.</summary>
    public static double Outside(double u, double v) => Math.Max(Math.Abs(u - 0.5), Math.Abs(v - 0.5));

    /// <summary>ψ at a grid point, or beside it if a core lies on it and all four edges there are curved.</summary>
    private Complex Corner(EdgeTest test, int j, int i) =>
        test.IsCore(j, i) ? new Bicubic(field, periodic, j, i).At(ShiftU, ShiftV) : field[j, i] * Turn;

    /// <summary>The crossings of the cubic along the edge that starts at corner (u, v).</summary>
    private int Curve(Complex from, Complex to, int u, int v, double du, double dv)
    {
        var crossings = 0;
        for (var part = 1; part < EdgeParts; part++)
        {
            var next = new Bicubic(field, periodic, row + v, column + u).At(
                ShiftU + du * part / EdgeParts,
                ShiftV + dv * part / EdgeParts
            );
            crossings += Crossing(from, next);
            from = next;
        }

        return crossings + Crossing(from, to);
    }

    /// <summary>
    /// The bilinear interpolant is p(u) + v·q(u). At its zero p and q are parallel, which is a quadratic in u.
    /// </summary>
    private (double U, double V) BilinearZero()
    {
        Complex p0 = a;
        Complex p1 = b - a;
        Complex q0 = d - a;
        Complex q1 = c - d - p1;
        double square = Cross(p1, q1);
        double linear = Cross(p0, q1) + Cross(p1, q0);
        double constant = Cross(p0, q0);
        var half =
            -(linear + Math.CopySign(Math.Sqrt(Math.Max(0, linear * linear - 4 * square * constant)), linear)) / 2;
        (double U, double V, double Outside) best = (0.5, 0.5, 1);
        foreach (var u in (ReadOnlySpan<double>)[constant / half, half / square])
        {
            var q = q0 + u * q1;
            var v = -Dot(p0 + u * p1, q) / Dot(q, q);
            best = Outside(u, v) < best.Outside ? (u, v, Outside(u, v)) : best;
        }

        return (best.U, best.V);
    }
}
