using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CField.Numerics;

/// <summary>
/// Keeps a field in double precision while its Runge–Kutta stages are taken in single. A step ends with
/// c_k → (c_k + Δc_k)·exp(−i(ε_k + shift)·h), where only the small change Δc_k has been rounded. Numbers lie as in the
/// kernel: for each row of a strip, a vector of real parts and one of imaginary parts.
/// </summary>
internal sealed class DoubleState(ModeBasis basis, PackedLayout layout, int width)
{
    private readonly Complex[] turnOfRow = new Complex[2 * basis.MaxY + 1];
    private readonly double[] turnOfColumn = new double[2 * width * layout.Strips.Length];
    private (double Step, double Shift) turned = (double.NaN, 0);

    /// <summary>The field, and where the next step puts its result.</summary>
    public ArraySegment<double> Now { get; private set; } = new AlignedBuffer<double>(2 * width * layout.Rows).Values;

    private ArraySegment<double> Next { get; set; } = new AlignedBuffer<double>(2 * width * layout.Rows).Values;

    /// <summary>Makes the result of a step the field, or takes that back.</summary>
    public void Swap() => (Now, Next) = (Next, Now);

    public void SetTurn(double step, double shift)
    {
        if (turned == (step, shift))
        {
            return;
        }

        turned = (step, shift);
        for (var row = 0; row < turnOfRow.Length; row++)
        {
            turnOfRow[row] = StagePhases<double>.Turn((row - basis.MaxY) / basis.Box.Height, shift, step);
        }

        for (var column = 0; column < width * layout.Strips.Length; column++)
        {
            var turn = StagePhases<double>.Turn((column - basis.MaxX) / basis.Box.Width, 0, step);
            var place = 2 * column - column % width;
            (turnOfColumn[place], turnOfColumn[place + width]) = (turn.Real, turn.Imaginary);
        }
    }

    /// <summary>Ends a step for one strip, and replaces the change by the rounded result.</summary>
    /// <param name="index">The strip.</param>
    /// <param name="change">Δc_k, from the strip's first row on.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(int index, Span<float> change)
    {
        var strip = layout.Strips[index];
        if (width % Vector<float>.Count != 0)
        {
            FinishOneByOne(index, change);
            return;
        }

        var singles = MemoryMarshal.Cast<float, Vector<float>>(change);
        var now = MemoryMarshal.Cast<double, Vector<double>>(Now.AsSpan(2 * width * strip.Start));
        var next = MemoryMarshal.Cast<double, Vector<double>>(Next.AsSpan(2 * width * strip.Start));
        var ofColumns = MemoryMarshal.Cast<double, Vector<double>>(turnOfColumn.AsSpan(2 * width * index));

        // The real parts of a row fill this many of the processor's vectors, and twice as many in double precision.
        var parts = width / Vector<float>.Count;
        for (var row = 0; row < strip.Rows; row++)
        {
            var ofRow = turnOfRow[strip.FirstRow + row];
            for (var part = 0; part < parts; part++)
            {
                var single = 2 * parts * row + part;
                for (var half = 0; half < 2; half++)
                {
                    var (column, real) = (2 * part + half, 2 * single + half);
                    var imaginary = real + 2 * parts;
                    var cos = ofColumns[column] * ofRow.Real - ofColumns[column + 2 * parts] * ofRow.Imaginary;
                    var sin = ofColumns[column] * ofRow.Imaginary + ofColumns[column + 2 * parts] * ofRow.Real;
                    var x = now[real] + Widen(singles[single], half);
                    var y = now[imaginary] + Widen(singles[single + parts], half);
                    next[real] = x * cos - y * sin;
                    next[imaginary] = x * sin + y * cos;
                }

                singles[single] = Vector.Narrow(next[2 * single], next[2 * single + 1]);
                singles[single + parts] = Vector.Narrow(next[2 * (single + parts)], next[2 * (single + parts) + 1]);
            }
        }
    }

    // The same for a kernel whose vectors are narrower than the processor's.
    private void FinishOneByOne(int index, Span<float> change)
    {
        var strip = layout.Strips[index];
        var now = Now.AsSpan(2 * width * strip.Start);
        var next = Next.AsSpan(2 * width * strip.Start);
        for (var slot = 0; slot < strip.Rows * width; slot++)
        {
            var (row, lane) = Math.DivRem(slot, width);
            var (real, column) = (2 * width * row + lane, 2 * width * index + lane);
            var turn =
                turnOfRow[strip.FirstRow + row] * new Complex(turnOfColumn[column], turnOfColumn[column + width]);
            var result = turn * new Complex(now[real] + change[real], now[real + width] + change[real + width]);
            (next[real], next[real + width]) = (result.Real, result.Imaginary);
            (change[real], change[real + width]) = ((float)result.Real, (float)result.Imaginary);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Widen(Vector<float> values, int half) =>
        half == 0 ? Vector.WidenLower(values) : Vector.WidenUpper(values);
}
