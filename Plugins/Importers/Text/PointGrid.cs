namespace CField.Importers;

/// <summary>
/// The different values in a column of coordinates, in rising order, and the place of each line's value.
/// </summary>
internal sealed record PointAxis(double[] Values, int[] Places)
{
    // As a share of the whole range: enough for coordinates that were summed up in single precision.
    private const double RoundOff = 1e-6;

    public int Count => Values.Length;

    /// <summary>Null if the column is complex or has a gap.</summary>
    public static PointAxis? Of(ArrayFrame column)
    {
        if (column.Imaginary is not null || !Array.TrueForAll(column.Real, double.IsFinite))
        {
            return null;
        }

        double[] distinct = [.. column.Real.Distinct().Order()];
        var near = RoundOff * (distinct[^1] - distinct[0]);
        double[] values = [.. distinct.Where((value, i) => i == 0 || value - distinct[i - 1] > near)];
        int PlaceOf(double value) => Array.BinarySearch(values, value) is var place && place >= 0 ? place : ~place - 1;
        return new(values, Array.ConvertAll(column.Real, PlaceOf));
    }
}

/// <summary>The place of each line of a list in an array [frame, y, x].</summary>
internal sealed record PointGrid(PointAxis X, PointAxis Y, int[] Places)
{
    public int Points => X.Count * Y.Count;

    public int Frames => Places.Length / Points;

    /// <summary>Null unless the lines give each point of each frame once. With no times, frames come in turn.</summary>
    public static PointGrid? Of(PointAxis? x, PointAxis? y, PointAxis? t = null)
    {
        if (x is not { Count: > 1 } || y is not { Count: > 1 })
        {
            return null;
        }

        var (lines, points) = (x.Places.Length, (long)x.Count * y.Count);
        if (lines % points != 0 || (t is not null && t.Count * points != lines))
        {
            return null;
        }

        var places = new int[lines];
        var isTaken = new bool[lines];
        for (var line = 0; line < lines; line++)
        {
            var frame = t?.Places[line] ?? (int)(line / points);
            places[line] = (frame * y.Count + y.Places[line]) * x.Count + x.Places[line];
            if (isTaken[places[line]])
            {
                return null;
            }

            isTaken[places[line]] = true;
        }

        return new(x, y, places);
    }

    public StoredArray Arrange(string name, ArrayFrame column) =>
        MemoryArrays.Of(name, [Frames, Y.Count, X.Count], column.Map(Arrange)) with
        {
            Axes = ["t", "y", "x"],
        };

    /// <summary>The column's value in each frame, if it has one value throughout each; else null.</summary>
    public double[]? ByFrame(ArrayFrame column)
    {
        var frames = Arrange(column.Real).Chunk(Points).ToList();
        return column.Imaginary is null && frames.TrueForAll(frame => frame.All(value => value == frame[0]))
            ? [.. frames.Select(frame => frame[0])]
            : null;
    }

    private double[] Arrange(double[] column)
    {
        var values = new double[column.Length];
        for (var line = 0; line < column.Length; line++)
        {
            values[Places[line]] = column[line];
        }

        return values;
    }
}
