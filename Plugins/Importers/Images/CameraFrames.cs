namespace CField.Importers;

/// <summary>One frame of a file, with row 0 as the file's first.</summary>
internal sealed record CameraFrame(CameraFile File, int Index, double[] Values)
{
    public string Name => File.Stack.SampleName(Index);
}

/// <summary>The real frames of one file, with x across them even where the file says that it stores x first.</summary>
internal sealed class CameraFile(FrameStack stack, ImageOptions options)
{
    public FrameStack Stack => stack;

    public bool IsTransposed { get; } = AxisNames.AreTransposed(stack.RowName, stack.ColumnName) == true;

    public int Rows => IsTransposed ? stack.Columns : stack.Rows;

    public int Columns => IsTransposed ? stack.Rows : stack.Columns;

    public IEnumerable<CameraFrame> Read(int first, int count)
    {
        var index = first;
        foreach (var frame in stack.Read(first, count, options.Region is null ? null : IsInRegion))
        {
            yield return new(this, index++, IsTransposed ? Slabs.ToRowMajor(frame.Real, Rows, Columns) : frame.Real);
        }
    }

    private bool IsInRegion(int storedRow, int storedColumn)
    {
        var (row, column) = IsTransposed ? (storedColumn, storedRow) : (storedRow, storedColumn);
        return options.Region is [var left, var top, var width, var height]
            && column >= left
            && column - left < width
            && row >= top
            && row - top < height;
    }
}

/// <summary>The frames in the files of one option: the shots, their probe frames or their dark frames.</summary>
internal sealed class CameraFrames(FileSet files, Func<ListedFile, ArrayChoice> pick, ImageOptions options)
{
    private CameraFrame? only;

    public FileSet Files => files;

    public Func<ListedFile, ArrayChoice> Pick => pick;

    /// <summary>Counts the frames, and checks that all have the size of the model's, or else of the first.</summary>
    public (int Count, CameraFile First) Survey(StepResult description, CameraFile? model = null)
    {
        CameraFile? first = null;
        var count = files.Survey(description, listed =>
        {
            var file = Open(listed);
            if (first is null)
            {
                (first, model) = (file, model ?? file);
                Report(file, description);
            }

            return (file.Rows, file.Columns) == (model!.Rows, model.Columns)
                ? file.Stack.Count
                : throw file.Stack.Error(
                    $"it has {file.Stack.Contents}, but {model.Stack.Path} has {model.Stack.Contents}."
                );
        });
        return (count, first!);
    }

    /// <summary>A range of frames. A single frame serves all shots, so none may be changed.</summary>
    public IEnumerable<CameraFrame> Read(StepResult description, int first, int count) =>
        files.Total(description) == 1
            ? Enumerable.Repeat(only ??= Range(description, 0, 1).Single(), count)
            : Range(description, first, count);

    private static void Report(CameraFile file, StepResult description)
    {
        file.Stack.Report(description);
        if (file.IsTransposed)
        {
            description.Notes.Add($"{file.Stack.FileName} names x as its first axis, so it is transposed.");
        }
    }

    private IEnumerable<CameraFrame> Range(StepResult description, int first, int count) =>
        files.Ranges(description, first, count).SelectMany(range => Open(range.File).Read(range.First, range.Count));

    private CameraFile Open(ListedFile file)
    {
        var stack = new FrameStack(file, pick(file), options.Stack, options.FrameRows);
        return stack.Array.IsComplex
            ? throw stack.Error("it is complex, and an image is real. For fields, use the workflow analyze-fields.")
            : new(stack, options);
    }
}
