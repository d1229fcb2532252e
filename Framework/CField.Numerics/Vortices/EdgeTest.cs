using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// Says where ψ may pass zero on the other side than the straight line between two grid points does, as between the
/// cores of a close pair. Both cells of an edge get the same answer, which keeps the net charge.
/// </summary>
/// <param name="field">ψ[y, x].</param>
/// <param name="periodic">Whether the grid wraps.</param>
/// <param name="least">The density below which ψ is noise, and not worth interpolating.</param>
internal readonly struct EdgeTest(Grid<Complex> field, bool periodic, double least)
{
    private readonly Complex[] values = field.Values;
    private readonly int columns = field.Columns;
    private readonly int rows = field.Rows;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int index, int points, bool periodic) =>
        (uint)index < points ? index
        : periodic ? (index + 2 * points) % points
        : Math.Clamp(index, 0, points - 1);

    /// <summary>The edge from a point to the next in its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AlongX(int row, int column) =>
        IsDoubtful(At(row, column - 1), At(row, column), At(row, column + 1), At(row, column + 2));

    /// <summary>The edge from a point to the next in its column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AlongY(int row, int column) =>
        IsDoubtful(At(row - 1, column), At(row, column), At(row + 1, column), At(row + 2, column));

    /// <summary>Whether ψ vanishes at a point, to round-off, and all four edges there are doubtful.</summary>
    public bool IsCore(int row, int column)
    {
        static double Density(Complex psi) => Cell.Dot(psi, psi);

        var beside = Density(At(row + 1, column)) + Density(At(row, column + 1));
        var vanishes = Density(At(row, column)) <= 1e-12 * beside;
        return vanishes
            && AlongX(row, column)
            && AlongX(row, column - 1)
            && AlongY(row, column)
            && AlongY(row - 1, column);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex At(int row, int column) =>
        values[Index(row, rows, periodic) * columns + Index(column, columns, periodic)];

    // The phase steps by more than π/2, or both ends are small beside the bend of the curve.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsDoubtful(Complex before, Complex from, Complex to, Complex after)
    {
        var bend = before + after - (from + to);
        return (Cell.Dot(from, to) < Cell.Dot(bend, bend) / 64)
            & (Cell.Dot(before, before) + Cell.Dot(after, after) > 2 * least);
    }
}
