namespace CField.Importers;

/// <summary>Which index of a three-dimensional array counts its frames.</summary>
internal enum FrameIndex
{
    First,
    Last,
}

/// <summary>An array seen as two-dimensional frames. Dimensions of length 1 are ignored.</summary>
internal sealed class FrameStack
{
    private readonly int? axis;
    private readonly bool doubtful;

    public FrameStack(ListedFile file, StoredArray array, FrameIndex? index)
    {
        (Path, Array) = (file.Path, array);
        var dimensions = Dimensions(array);
        axis = TimeAxis(array);
        if (dimensions is [var first, var middle, var last])
        {
            if (
                index is null
                && ArrayNames.Is(NameOf(first), "x", "y", "z")
                && ArrayNames.Is(NameOf(last), "x", "y", "z")
            )
            {
                throw Error(
                    "its axes are x, y and z, and CField analyses two-dimensional data. To take its slices as samples, "
                        + "set the option 'stack'."
                );
            }

            var chosen = index is null
                ? FrameAxis.Find(file, array, first, middle, last)
                : new FrameAxis(index == FrameIndex.First ? first : last, false);
            (axis, doubtful) = (chosen.Dimension, chosen.IsDoubtful);
            dimensions.Remove(axis.Value);
        }

        (RowAxis, ColumnAxis) = (dimensions[0], dimensions[1]);
        if (
            Limits.Product(dimensions.Select(dimension => array.Shape[dimension])) > Limits.FramePoints
            || (axis is { } along && array.Shape[along] > Limits.Samples)
        )
        {
            throw Error(
                $"its shape {Limits.ShapeText(array.Shape)} is past the limit of "
                    + Invariant($"{Limits.FramePoints:N0} points a frame and {Limits.Samples:N0} frames.")
            );
        }
    }

    public string Path { get; }

    public StoredArray Array { get; }

    public int RowAxis { get; }

    public int ColumnAxis { get; }

    public int Rows => (int)Array.Shape[RowAxis];

    public int Columns => (int)Array.Shape[ColumnAxis];

    public int Count => axis is { } along ? (int)Array.Shape[along] : 1;

    public string Contents => $"{(Count == 1 ? "one frame" : $"{Count} frames")} of {Rows} rows and {Columns} columns";

    private string FileName => System.IO.Path.GetFileName(Path);

    public static bool IsGrid(StoredArray array) =>
        !array.Shape.Contains(0)
        && Dimensions(array).Count is var rank
        && (rank == 2 || (rank == 3 && TimeAxis(array) is null));

    /// <summary>What the file calls a dimension.</summary>
    public string? NameOf(int dimension) => Array.Axes.ElementAtOrDefault(dimension);

    public string SampleName(int frame) => FileName + (Count > 1 ? $"[{frame}]" : "");

    public InputException Error(string cause) =>
        new($"{Path}{(Array.Name.Length > 0 ? $", array '{Array.Name}'" : "")}: {cause}");

    /// <summary>Adds to a description what was read and assumed.</summary>
    public void Report(StepResult description)
    {
        var counted = Count > 1 && TimeAxis(Array) is null ? $", counted by the {PlaceOfAxis()} index" : "";
        var array = Array.Name.Length > 0 ? $"the array '{Array.Name}', with " : "";
        description.Notes.Add(
            string.Join(' ', [$"Read {FileName} as {array}{Contents}{counted}.", .. Doubts.OtherNotes(Array)])
        );
        foreach (var doubt in Doubts.Of(Array))
        {
            description.Warnings.Add($"{FileName}: {doubt}");
        }

        if (doubtful)
        {
            description.Warnings.Add(
                $"{FileName} is {Limits.ShapeText(Array.Shape)}, and its {PlaceOfAxis()} index "
                    + "is taken to count the frames. The option 'stack' settles it."
            );
        }
    }

    /// <summary>Reads frames, and refuses any with a value that is not finite.</summary>
    public IEnumerable<ArrayFrame> Read(int first, int count) =>
        Array
            .Read(axis, first, count)
            .Select(
                (frame, i) =>
                    new ArrayFrame(
                        Finite(frame.Real, first + i),
                        frame.Imaginary is { } part ? Finite(part, first + i) : null
                    )
            );

    private static int? TimeAxis(StoredArray array) =>
        array.Axes.Take(array.Shape.Count).ToList().FindIndex(name => ArrayNames.Is(name, "t", "time"))
            is >= 0
                and var found
            ? found
            : null;

    private static List<int> Dimensions(StoredArray array) =>
        [
            .. Enumerable
                .Range(0, array.Shape.Count)
                .Where(dimension => array.Shape[dimension] > 1 && dimension != TimeAxis(array)),
        ];

    private string PlaceOfAxis() =>
        axis < RowAxis ? "first"
        : axis < ColumnAxis ? "middle"
        : "last";

    private double[] Finite(double[] values, int frame)
    {
        var at = System.Array.FindIndex(values, value => !double.IsFinite(value));
        return at < 0
            ? values
            : throw Error(
                $"{(Count > 1 ? $"frame {frame}, " : "")}row {at / Columns}, column {at % Columns} (from 0) "
                    + $"is {(double.IsNaN(values[at]) ? "NaN" : "infinite")}. Every value must be finite."
            );
    }
}
