namespace CField.Importers;

/// <summary>
/// Some successive frames as they lie in storage: an array [Outer, Count, Inner], cut from [Outer, Length, Inner] at First.
/// </summary>
internal readonly record struct Slab(int Outer, long Length, int Inner, int First, int Count)
{
    public int Points => Outer * Count * Inner;
}

/// <summary>
/// Cuts a stored array into frames. Where the frame index runs fastest in storage, each frame is spread over the whole array,
/// so frames are read in slabs of bounded size rather than one by one.
/// </summary>
internal static class Slabs
{
    private const int SpreadPoints = 1 << 22,
        ContiguousPoints = 1 << 20;

    public static IEnumerable<ArrayFrame> Frames(
        IReadOnlyList<long> shape,
        bool columnMajor,
        int? axis,
        int first,
        int count,
        Func<Slab, ArrayFrame> read
    )
    {
        int before = (int)Limits.Product(shape.Take(axis ?? 0)),
            after = (int)Limits.Product(shape.Skip(axis + 1 ?? 0));
        var (outer, inner) = columnMajor && axis is not null ? (after, before) : (before, after);
        var rows = columnMajor
            ? (int)shape.Where((length, dimension) => dimension != axis && length > 1).FirstOrDefault(1)
            : 1;
        var most = Math.Max(1, (outer > 1 ? SpreadPoints : ContiguousPoints) / Math.Max(1, outer * inner));
        for (var done = 0; done < count; done += most)
        {
            var slab = new Slab(
                outer,
                axis is { } along ? shape[along] : 1,
                inner,
                first + done,
                Math.Min(most, count - done)
            );
            var values = read(slab);
            for (var frame = 0; frame < slab.Count; frame++)
            {
                yield return new(
                    Pick(values.Real, slab, frame, rows),
                    values.Imaginary is { } imaginary ? Pick(imaginary, slab, frame, rows) : null
                );
            }
        }
    }

    /// <summary>Takes one frame, and turns columns of length <paramref name="rows"/> into rows.</summary>
    private static double[] Pick(double[] values, Slab slab, int frame, int rows)
    {
        if (slab.Count == 1 && rows == 1)
        {
            return values;
        }

        var picked = new double[slab.Outer * slab.Inner];
        int columns = picked.Length / rows,
            row = 0,
            column = 0;
        for (var outer = 0; outer < slab.Outer; outer++)
        {
            foreach (var value in values.AsSpan((outer * slab.Count + frame) * slab.Inner, slab.Inner))
            {
                picked[row * columns + column] = value;
                (row, column) = row + 1 == rows ? (0, column + 1) : (row + 1, column);
            }
        }

        return picked;
    }
}
