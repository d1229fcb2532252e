namespace CField.Importers;

/// <summary>
/// Some successive frames as they lie in storage: [Outer, Count, Inner], cut from [Outer, Length, Inner] at First.
/// </summary>
internal readonly record struct Slab(int Outer, long Length, int Inner, int First, int Count)
{
    public int Points => Outer * Count * Inner;
}

/// <summary>
/// Cuts a stored array into frames. Where the frame index runs fastest in storage, each frame is spread over the whole
/// array, so frames are read in slabs of bounded size rather than one by one.
/// </summary>
internal static class Slabs
{
    private const int SpreadPoints = 1 << 22;
    private const int ContiguousPoints = 1 << 20;

    public static IEnumerable<ArrayFrame> Frames(
        IReadOnlyList<long> shape,
        bool columnMajor,
        int? axis,
        int first,
        int count,
        Func<Slab, ArrayFrame> read
    )
    {
        int before = (int)Limits.Product(shape.Take(axis ?? 0));
        int after = (int)Limits.Product(shape.Skip(axis + 1 ?? 0));
        var (outer, inner) = columnMajor && axis is not null ? (after, before) : (before, after);
        int[] toReverse = columnMajor ? [.. shape.Where((_, index) => index != axis).Select(n => (int)n)] : [];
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
                var picked = Pick(values, slab, frame);
                yield return picked.Map(part => ToRowMajor(part, toReverse));
            }
        }
    }

    /// <summary>What has one value of one index, in a row-major array of this shape.</summary>
    public static ArrayFrame Slice(ArrayFrame values, IReadOnlyList<long> shape, int axis, int index)
    {
        var outer = (int)Limits.Product(shape.Take(axis));
        var inner = (int)Limits.Product(shape.Skip(axis + 1));
        return Pick(values, new(outer, shape[axis], inner, 0, (int)shape[axis]), index);
    }

    /// <summary>Reorders an array whose first index runs fastest. For two lengths, that transposes it.</summary>
    public static double[] ToRowMajor(double[] values, params int[] lengths)
    {
        if (lengths.Count(length => length > 1) < 2)
        {
            return values;
        }

        var strides = new int[lengths.Length];
        var stride = 1;
        for (var axis = lengths.Length - 1; axis >= 0; axis--)
        {
            strides[axis] = stride;
            stride *= lengths[axis];
        }

        var reordered = new double[values.Length];
        var index = new int[lengths.Length];
        var place = 0;
        foreach (var value in values)
        {
            reordered[place] = value;
            for (var axis = 0; axis < lengths.Length; axis++)
            {
                place += strides[axis];
                if (++index[axis] < lengths[axis])
                {
                    break;
                }

                place -= strides[axis] * lengths[axis];
                index[axis] = 0;
            }
        }

        return reordered;
    }

    private static ArrayFrame Pick(ArrayFrame values, Slab slab, int frame) =>
        slab.Count == 1 ? values : values.Map(part => Pick(part, slab, frame));

    private static double[] Pick(double[] values, Slab slab, int frame)
    {
        var picked = new double[slab.Outer * slab.Inner];
        for (var outer = 0; outer < slab.Outer; outer++)
        {
            Array.Copy(values, (outer * slab.Count + frame) * slab.Inner, picked, outer * slab.Inner, slab.Inner);
        }

        return picked;
    }
}
