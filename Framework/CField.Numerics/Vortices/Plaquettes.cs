using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CField.Numerics;

/// <summary>
/// Finds the cells of a grid round which the phase winds. Only a cell in which both Re ψ and Im ψ change sign can, so
/// signs are compared first.
/// </summary>
/// <remarks>
/// With <paramref name="interpolate"/>, for a grid that cannot be refined as a whole, the cells at a doubtful edge are
/// examined too.
/// </remarks>
internal sealed class Plaquettes(Grid<Complex> field, bool periodic, CloudMask? cloud, bool interpolate)
{
    // A word holds two sign bits, for the real and the imaginary part, of each of 32 points.
    private const int PointsInWord = 32;
    private const ulong RealBits = 0x5555_5555_5555_5555;

    private readonly double dx = field.Dx;
    private readonly double dy = field.Dy;
    private readonly List<Vortex> found = [];
    private readonly EdgeTest? doubts = interpolate
        ? new(field, periodic, cloud?.Least ?? 1e-12 * Cell.Dot(Brightest(field), Brightest(field)))
        : null;
    private int rejected;

    public VortexCollection Search()
    {
        if (!HasOnePhase(field))
        {
            Scan();
        }

        return new(found, rejected, dx, dy);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan()
    {
        var (columns, rows) = periodic ? (field.Columns, field.Rows) : (field.Columns - 1, field.Rows - 1);
        ulong[] lower = new ulong[field.Columns / PointsInWord + 2];
        ulong[] upper = new ulong[lower.Length];
        var doubtful = new ulong[lower.Length];
        var doubtfulBelow = new bool[columns];
        ReadSigns(0, lower);
        for (var row = 0; row < rows; row++)
        {
            ReadSigns((row + 1) % field.Rows, upper);
            if (doubts is { } test)
            {
                MarkDoubtful(test, row, doubtfulBelow, doubtful);
            }

            for (var word = 0; word < lower.Length - 1; word++)
            {
                var corner = lower[word];
                var changes =
                    (corner ^ upper[word]) | (corner ^ NextPoints(lower, word)) | (corner ^ NextPoints(upper, word));
                for (var both = (changes & (changes >> 1) & RealBits) | doubtful[word]; both != 0; both &= both - 1)
                {
                    var column = word * PointsInWord + BitOperations.TrailingZeroCount(both) / 2;
                    if (column < columns)
                    {
                        Examine(row, column);
                    }
                }
            }

            (lower, upper) = (upper, lower);
        }
    }

    /// <summary>
    /// Marks a row's cells that have a doubtful edge. <paramref name="below"/> carries the upper edges on to the next
    /// row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MarkDoubtful(EdgeTest test, int row, bool[] below, ulong[] cells)
    {
        Array.Clear(cells);
        var left = test.AlongY(row, 0);
        for (var column = 0; column < below.Length; column++)
        {
            bool lower = row == 0 ? test.AlongX(0, column) : below[column];
            bool right = test.AlongY(row, column + 1);
            below[column] = test.AlongX(row + 1, column);
            cells[column / PointsInWord] |=
                (lower | right | below[column] | left ? 1UL : 0) << (2 * (column % PointsInWord));
            left = right;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Examine(int row, int column)
    {
        var cell = new Cell(field, periodic, row, column, doubts);
        var charge = cell.Winding();
        if (charge == 0)
        {
            if (interpolate && cell.InnerPair() is var (positive, negative) && IsInCloud())
            {
                Add(positive, 1);
                Add(negative, -1);
            }
        }
        else if (IsInCloud())
        {
            for (var i = 0; i < Math.Abs(charge); i++)
            {
                Add(cell.Zero(charge), Math.Sign(charge));
            }
        }
        else
        {
            rejected += Math.Abs(charge);
        }

        bool IsInCloud() => cloud?.Surrounds(new((column + 0.5) * dx, (row + 0.5) * dy, charge)) != false;

        void Add((double U, double V) at, int sign) =>
            found.Add(
                new(
                    Wrap(column + Math.Clamp(at.U, 0, 1), field.Columns) * dx,
                    Wrap(row + Math.Clamp(at.V, 0, 1), field.Rows) * dy,
                    sign
                )
            );
    }

    private static double Wrap(double position, int points) => position < points ? position : 0;

    private static ulong NextPoints(ulong[] signs, int word) => (signs[word] >> 2) | (signs[word + 1] << 62);

    /// <summary>The signs of a row, and after them those of its first point again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadSigns(int row, ulong[] signs)
    {
        var points = field.Values.AsSpan(row * field.Columns, field.Columns);
        var pairs = MemoryMarshal.Cast<Complex, Vector256<double>>(points);
        var turn = Vector256.Create(
            -Cell.Turn.Imaginary,
            Cell.Turn.Imaginary,
            -Cell.Turn.Imaginary,
            Cell.Turn.Imaginary
        );
        var whole = points.Length / PointsInWord;
        for (var word = 0; word < whole; word++)
        {
            var part = pairs.Slice(word * PointsInWord / 2, PointsInWord / 2);
            ulong bits = 0;
            for (var i = 0; i < part.Length; i++)
            {
                var turned = part[i] + turn * Vector256.Shuffle(part[i], Vector256.Create(1L, 0, 3, 2));
                bits |=
                    (ulong)Vector256.LessThan(turned, Vector256<double>.Zero).ExtractMostSignificantBits() << (4 * i);
            }

            signs[word] = bits;
        }

        signs[whole] = 0;
        for (var i = whole * PointsInWord; i <= points.Length; i++)
        {
            var psi = points[i < points.Length ? i : 0] * Cell.Turn;
            signs[whole] |= ((psi.Real < 0 ? 1UL : 0) | (psi.Imaginary < 0 ? 2UL : 0)) << (2 * (i % PointsInWord));
        }
    }

    /// <summary>The largest of about a thousand values.</summary>
    private static Complex Brightest(Grid<Complex> field)
    {
        var count = field.Columns * field.Rows;
        var largest = Complex.Zero;
        for (var i = 0; i < count; i += 1 + count / 1021)
        {
            largest = field.Values[i].Magnitude > largest.Magnitude ? field.Values[i] : largest;
        }

        return largest;
    }

    /// <summary>
    /// Whether ψ is real but for one overall phase, to single precision. It then has nodal lines, along which round-off
    /// would wind.
    /// </summary>
    private static bool HasOnePhase(Grid<Complex> field)
    {
        var reference = Brightest(field);
        var tolerance = 1e-6 * Cell.Dot(reference, reference);
        foreach (var psi in field.Values.AsSpan(0, field.Columns * field.Rows))
        {
            if (Math.Abs(Cell.Cross(reference, psi)) >= tolerance)
            {
                return false;
            }
        }

        return true;
    }
}
