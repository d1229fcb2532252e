namespace CField.Importers;

/// <summary>Arrays that are held whole, as those of a text file are, and arrays made from others.</summary>
internal static class MemoryArrays
{
    public static StoredArray Of(string name, long[] shape, ArrayFrame values, bool columnMajor = false) =>
        new(name, shape, values.Imaginary is not null, (axis, first, count) =>
            Slabs.Frames(shape, columnMajor, axis, first, count, slab => values.Map(part => Cut(part, slab)))
        );

    /// <summary>A real array [page, row, column]. Frames along its other axes take a pass through all pages.</summary>
    public static StoredArray OfPages(string name, long[] shape, Func<int, int, IEnumerable<ArrayFrame>> readPages)
    {
        ArrayFrame Across(Slab slab)
        {
            var inPage = slab with { Outer = slab.Outer / (int)shape[0] };
            return new([.. readPages(0, (int)shape[0]).SelectMany(page => Cut(page.Real, inPage))]);
        }

        return new(name, shape, false, (axis, first, count) =>
            axis is null or 0 ? readPages(first, count) : Slabs.Frames(shape, false, axis, first, count, Across)
        );
    }

    public static StoredArray List(string name, double[] values, string? unit = null) =>
        Of(name, [values.Length], new(values)).WithUnit(unit);

    /// <summary>Evenly spaced numbers, which are made only when they are read.</summary>
    public static StoredArray Steps(string name, double first, double step, long count) =>
        new(name, [count], false, (_, _, _) =>
            [new([.. Enumerable.Range(0, (int)count).Select(i => first + i * step)])]
        );

    /// <summary>Octave's first:step:limit.</summary>
    public static StoredArray Range(string name, double first, double limit, double step)
    {
        var steps = Math.Floor((limit - first) / step * (1 + 1e-14));
        return Steps(name, first, step, steps is >= 0 and < int.MaxValue ? (long)steps + 1 : 0);
    }

    public static StoredArray WithUnit(this StoredArray array, string? unit) =>
        string.IsNullOrEmpty(unit) ? array : array.WithAttribute("units", unit);

    public static StoredArray WithAttribute(this StoredArray array, string name, string value) =>
        array with
        {
            Attributes = new Dictionary<string, string>(array.Attributes) { [name] = value },
        };

    public static StoredArray Map(this StoredArray array, Func<ArrayFrame, ArrayFrame> change) =>
        array with
        {
            Read = (axis, first, count) => array.Read(axis, first, count).Select(change),
        };

    public static ArrayFrame Map(this ArrayFrame frame, Func<double[], double[]> change) =>
        new(change(frame.Real), frame.Imaginary is { } part ? change(part) : null);

    /// <summary>The shape with one dimension, if any, shrunk to a length of 1.</summary>
    public static long[] WithoutAxis(this StoredArray array, int? axis) =>
        [.. array.Shape.Select((length, dimension) => dimension == axis ? 1 : length)];

    /// <summary>The number of values, if they lie along one line; else null.</summary>
    public static long? ListLength(this StoredArray array) =>
        !array.IsComplex && array.Shape.Count(length => length != 1) <= 1 ? array.Shape.Append(1).Max() : null;

    /// <summary>All the values of a small real array.</summary>
    public static double[] ReadAll(this StoredArray array) => array.Read(null, 0, 1).Single().Real;

    private static double[] Cut(double[] all, Slab slab)
    {
        var cut = new double[slab.Points];
        var run = slab.Count * slab.Inner;
        for (var outer = 0; outer < slab.Outer; outer++)
        {
            Array.Copy(all, (outer * slab.Length + slab.First) * slab.Inner, cut, outer * run, run);
        }

        return cut;
    }
}
