namespace CField.Importers;

/// <summary>The frames that one file offers: those of one array, or of a series of arrays in turn.</summary>
internal sealed class FrameStack
{
    /// <summary>The attribute in which a reader may describe an array's first value that is not finite.</summary>
    public const string FirstGap = "first gap";

    // What NumPy's masked arrays and netCDF put for no value, in double and single precision and as printed. They
    // outlast a copy into any other format.
    private static readonly double[] Fillers = [1e20, 1e20f, 9.969209968386869e36, 9.96921e36];

    private readonly string? doubt;

    // The frames into which each stored frame is cut, by its rows.
    private readonly int pieces = 1;

    public FrameStack(ListedFile file, ArrayChoice choice, FrameIndex? index, int? frameRows)
    {
        Parts = [.. choice.Arrays.Select(array => new ArrayFrames(file, array, index))];
        doubt = choice.Doubt;
        if (Parts.FirstOrDefault(part => Form(part) != Form(First)) is { } other)
        {
            throw other.Error($"it has {Form(other)}, but '{Array.Name}' in the same series has {Form(First)}.");
        }

        if (frameRows is { } rows)
        {
            pieces =
                First.Rows % rows == 0
                    ? First.Rows / rows
                    : throw Error($"its {First.Rows} rows do not divide into frames of 'frameRows' = {rows}.");
        }

        var count = Parts.Sum(part => (long)part.Count) * pieces;
        Count =
            count <= Limits.Samples
                ? (int)count
                : throw Error(Invariant($"it has more than the limit of {Limits.Samples:N0} frames."));
    }

    public IReadOnlyList<ArrayFrames> Parts { get; }

    public ArrayFrames First => Parts[0];

    public string Path => First.Path;

    public StoredArray Array => First.Array;

    public int Rows => First.Rows / pieces;

    public int Columns => First.Columns;

    public int Count { get; }

    /// <summary>The standard name of the axis along which the rows are counted, if the file names it.</summary>
    public string? RowName => AxisNames.Of(Array, First.RowAxis);

    public string? ColumnName => AxisNames.Of(Array, First.ColumnAxis);

    public string Contents => $"{(Count == 1 ? "one frame" : $"{Count} frames")} of {Rows} rows and {Columns} columns";

    public string FileName => System.IO.Path.GetFileName(Path);

    public string SampleName(int frame) => FileName + (Count > 1 ? $"[{frame}]" : "");

    public InputException Error(string cause) => First.Error(cause);

    /// <summary>Adds to a description what was read and assumed.</summary>
    public void Report(StepResult description)
    {
        var isCounted = First.Count > 1 && ArrayFrames.TimeAxis(Array) is null;
        var counted = isCounted ? $", counted by the {First.PlaceOfAxis} index" : "";
        var arrays =
            Parts.Count > 1 ? $"the {Parts.Count} arrays from '{Array.Name}' to '{Parts[^1].Array.Name}', with "
            : Array.Name.Length > 0 ? $"the array '{Array.Name}', with "
            : "";
        description.Notes.Add(
            string.Join(' ', [$"Read {FileName} as {arrays}{Contents}{counted}.", .. ArrayWarnings.OtherNotes(Array)])
        );
        foreach (var warning in ArrayWarnings.Of(Array).Append(doubt).OfType<string>())
        {
            description.Warnings.Add($"{FileName}: {warning}");
        }

        if (First.IsDoubtful)
        {
            description.Warnings.Add(
                $"{FileName} is {Limits.ShapeText(Array.Shape)}, and its {First.PlaceOfAxis} index "
                    + "is taken to count the frames. The option 'stack' settles it."
            );
        }
    }

    /// <summary>Reads frames, and refuses any with a value that is not finite.</summary>
    /// <param name="first">The first frame.</param>
    /// <param name="count">The number of frames.</param>
    /// <param name="isUsed">Whether a row and column are used, if not all are. The others may hold anything.</param>
    public IEnumerable<ArrayFrame> Read(int first, int count, Func<int, int, bool>? isUsed = null)
    {
        var stored = first / pieces;
        var frames = ReadStored(stored, (first + count + pieces - 1) / pieces - stored).SelectMany(Cut);
        var index = stored * pieces;
        foreach (var frame in frames)
        {
            if (index >= first && index < first + count)
            {
                yield return frame.Map(part => RequireFinite(part, index, isUsed));
            }

            index++;
        }
    }

    private static string Form(ArrayFrames part) =>
        $"{(part.Array.IsComplex ? "complex" : "real")} frames of {part.Rows} × {part.Columns}";

    private IEnumerable<ArrayFrame> ReadStored(int first, int count)
    {
        foreach (var part in Parts)
        {
            var taken = Math.Clamp(part.Count - first, 0, count);
            foreach (var frame in taken > 0 ? part.Read(first, taken) : [])
            {
                yield return frame;
            }

            count -= taken;
            first = Math.Max(0, first - part.Count);
        }
    }

    private IEnumerable<ArrayFrame> Cut(ArrayFrame frame) =>
        Enumerable.Range(0, pieces).Select(piece => Slabs.Slice(frame, [pieces, Rows, Columns], 0, piece));

    private double[] RequireFinite(double[] values, int frame, Func<int, int, bool>? isUsed)
    {
        for (var at = 0; at < values.Length; at++)
        {
            var isFiller = values[at] >= Fillers[0] && Fillers.Contains(values[at]);
            if ((double.IsFinite(values[at]) && !isFiller) || isUsed?.Invoke(at / Columns, at % Columns) == false)
            {
                continue;
            }

            var place = $"{(Count > 1 ? $"frame {frame}, " : "")}row {at / Columns}, column {at % Columns} (from 0)";
            var found =
                isFiller ? Invariant($"{place} is {values[at]:G6}, which marks a missing value.")
                : double.IsNaN(values[at]) ? $"{place} is NaN, is marked as missing, or was never written."
                : $"{place} is infinite.";
            throw Error(
                isUsed is null
                    ? $"{Array.Attributes.GetValueOrDefault(FirstGap, found)} Every value must be finite."
                    : $"{found} Every value inside 'region' must be finite."
            );
        }

        return values;
    }
}
