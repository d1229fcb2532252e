namespace CField.Importers;

/// <summary>Which index of a three-dimensional array counts its frames.</summary>
internal enum FrameIndex
{
    First,
    Last,
}

/// <summary>One array seen as two-dimensional frames. Dimensions of length 1 are ignored.</summary>
internal sealed class ArrayFrames
{
    public ArrayFrames(ListedFile file, StoredArray array, FrameIndex? index)
    {
        (Path, Array, Axis) = (file.Path, array, TimeAxis(array));
        var dimensions = Dimensions(array);
        if (dimensions is [var first, var middle, var last])
        {
            if (index is null && IsSpace(first) && IsSpace(last) && IsSpace(middle))
            {
                throw Error(
                    "its axes are x, y and z, and CField analyses two-dimensional data. "
                        + "To take its slices as samples, set the option 'stack'."
                );
            }

            var chosen =
                index is not null ? new(index == FrameIndex.First ? first : last, false)
                : IsSpace(first) && IsSpace(last) ? new(middle, false)
                : FrameAxis.Find(file, array, first, middle, last);
            (Axis, IsDoubtful) = (chosen.Dimension, chosen.IsDoubtful);
            dimensions.Remove(chosen.Dimension);
        }

        (RowAxis, ColumnAxis) = (dimensions[0], dimensions[1]);
        var points = Limits.Product(dimensions.Select(dimension => array.Shape[dimension]));
        if (points > Limits.FramePoints || (Axis is { } along && array.Shape[along] > Limits.Samples))
        {
            throw Error(
                $"its shape {Limits.ShapeText(array.Shape)} is past the limit of "
                    + Invariant($"{Limits.FramePoints:N0} points a frame and {Limits.Samples:N0} frames.")
            );
        }

        bool IsSpace(int dimension) => AxisNames.Of(array, dimension) is "x" or "y" or "z";
    }

    public string Path { get; }

    public StoredArray Array { get; }

    /// <summary>The dimension that counts the frames, if there is one.</summary>
    public int? Axis { get; }

    /// <summary>Whether that dimension is a guess, and another would be plausible too.</summary>
    public bool IsDoubtful { get; }

    public int RowAxis { get; }

    public int ColumnAxis { get; }

    public int Rows => (int)Array.Shape[RowAxis];

    public int Columns => (int)Array.Shape[ColumnAxis];

    public int Count => Axis is { } along ? (int)Array.Shape[along] : 1;

    public string PlaceOfAxis =>
        Axis < RowAxis ? "first"
        : Axis < ColumnAxis ? "middle"
        : "last";

    public static bool IsGrid(StoredArray array)
    {
        // Time is not among the dimensions, so a third one can count the frames only if there is no time.
        var rank = Dimensions(array).Count;
        var isStack = rank == 3 && TimeAxis(array) is null;
        return !array.Shape.Contains(0) && (rank == 2 || isStack);
    }

    public static int? TimeAxis(StoredArray array) => AxisNames.IndexOf(array, "t");

    public InputException Error(string cause) =>
        new($"{Path}{(Array.Name.Length > 0 ? $", array '{Array.Name}'" : "")}: {cause}");

    public IEnumerable<ArrayFrame> Read(int first, int count) => Array.Read(Axis, first, count);

    private static List<int> Dimensions(StoredArray array)
    {
        var time = TimeAxis(array);
        return [.. Enumerable.Range(0, array.Shape.Count).Where(index => array.Shape[index] > 1 && index != time)];
    }
}
