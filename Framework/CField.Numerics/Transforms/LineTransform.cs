using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CField.Numerics;

/// <summary>
/// Rows or columns of an array. Point p of line l is at l·Spacing + p·Stride, and has the cyclic index First + p.
/// </summary>
internal readonly record struct Lines(Complex[] Values, int Points, int Spacing, int Stride, int First = 0)
{
    public static Lines Rows(Complex[] values, int columns, int first = 0) => new(values, columns, columns, 1, first);

    public static Lines Columns(Complex[] values, int columns, int rows, int first = 0) =>
        new(values, rows, 1, columns, first);
}

/// <summary>
/// One-dimensional transforms of one length, on as many lines at a time as there are lanes. A length with a prime
/// factor above 13 becomes a convolution with a chirp, by jk = (j² + k² − (k − j)²)/2 (Bluestein).
/// </summary>
internal sealed unsafe class LineTransform
{
    private static readonly ConcurrentDictionary<(int, Lanes), LineTransform> Plans = new();
    private static readonly Lanes Widest = Lanes.Widest<double>();

    private readonly int length;
    private readonly int width;
    private readonly OuterPasses<double> passes;
    private readonly Codelet leaves;
    private readonly int[] positions;
    private readonly Convolution? convolution;

    private LineTransform(int length, Lanes lanes)
    {
        (this.length, width) = (length, lanes.Count);
        var radices = Radices.Of(length) ?? Radices.AtLeast(2 * length - 1);
        passes = new(lanes, radices, length);
        leaves = new LeafPass(lanes, passes.LeafRadix, +1, passes.LeafPitch).Compile();
        positions =
        [
            .. Enumerable.Range(0, length).Select(index => radices.Length == length ? passes.Position(index) : index),
        ];
        convolution = radices.Length == length ? null : new(lanes, passes, length, radices.Length);
    }

    /// <summary>
    /// Transforms <paramref name="count"/> lines. Indices that the source lacks are zero; source and target may be the
    /// same.
    /// </summary>
    public static void Apply(int length, int sign, int count, Lines source, Lines target) =>
        Plans
            .GetOrAdd((length, count == 1 ? Widest with { Count = 1 } : Widest), key => new(key.Item1, key.Item2))
            .Apply(sign, count, source, target);

    private void Apply(int sign, int count, Lines source, Lines target)
    {
        var entryBytes = (nuint)(2 * width * sizeof(double));
        var line = (double*)NativeMemory.AlignedAlloc((nuint)(length + passes.WorkEntries) * entryBytes, 64);
        var work = line + 2L * width * length;
        try
        {
            for (var first = 0; first < count; first += width)
            {
                var lines = Math.Min(width, count - first);
                if (convolution is not null || first == 0)
                {
                    NativeMemory.Clear(line, (nuint)length * entryBytes);
                }

                Gather(source, first, lines, sign, line);
                Transform((nint)line, (nint)work);
                Scatter(convolution is null ? work : line, target, first, lines, sign);
            }
        }
        finally
        {
            NativeMemory.AlignedFree(line);
        }
    }

    private void Transform(nint line, nint work)
    {
        convolution?.Chirp(line);
        passes.Open(line, work);
        for (var index = 0; index < passes.Chunks; index++)
        {
            var chunk = passes.Chunk(work, index);
            passes.Descend(chunk);
            leaves(passes.LeavesPerChunk, chunk, 0);
        }

        convolution?.Finish(line, work);
    }

    // Exchanging real and imaginary parts before and after a transform reverses its sign.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Lines source, int first, int lines, int sign, double* line)
    {
        var (real, imaginary) = sign > 0 ? (0, width) : (width, 0);
        for (
            int point = 0, index = FirstIndex(source);
            point < source.Points;
            point++, index = index + 1 == length ? 0 : index + 1
        )
        {
            var entry = line + 2L * width * index;
            for (
                int lane = 0, at = first * source.Spacing + point * source.Stride;
                lane < lines;
                lane++, at += source.Spacing
            )
            {
                var value = source.Values[at];
                entry[real + lane] = value.Real;
                entry[imaginary + lane] = value.Imaginary;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(double* result, Lines target, int first, int lines, int sign)
    {
        var (real, imaginary) = sign > 0 ? (0, width) : (width, 0);
        for (
            int point = 0, index = FirstIndex(target);
            point < target.Points;
            point++, index = index + 1 == length ? 0 : index + 1
        )
        {
            var entry = result + 2L * width * positions[index];
            for (
                int lane = 0, at = first * target.Spacing + point * target.Stride;
                lane < lines;
                lane++, at += target.Spacing
            )
            {
                target.Values[at] = new(entry[real + lane], entry[imaginary + lane]);
            }
        }
    }

    private int FirstIndex(Lines lines) => (lines.First % length + length) % length;
}
