namespace CField.Importers;

/// <summary>One frame of a file, with row 0 as the file's first.</summary>
internal sealed record CameraFrame(FrameStack Stack, int Index, double[] Values)
{
    public string Name => Stack.SampleName(Index);
}

/// <summary>The real frames in the files of one option: the shots, their probe frames or their dark frames.</summary>
internal sealed class CameraFrames(FileSet files, Func<ListedFile, StoredArray> pick, FrameIndex? stack)
{
    private CameraFrame? only;

    /// <summary>Counts the frames, and checks that all have the size of those in <paramref name="model"/>, or else of the first.</summary>
    public (int Count, FrameStack First) Survey(StepResult description, FrameStack? model = null)
    {
        FrameStack? first = null;
        var count = files.Survey(description, file =>
        {
            var frames = Open(file);
            if (first is null)
            {
                (first, model) = (frames, model ?? frames);
                first.Report(description);
            }

            return (frames.Rows, frames.Columns) == (model!.Rows, model.Columns)
                ? frames.Count
                : throw frames.Error($"it has {frames.Contents}, but {model.Path} has {model.Contents}.");
        });
        return (count, first!);
    }

    /// <summary>The frames for a range of shots. A single frame serves them all, so none may be changed.</summary>
    public IEnumerable<CameraFrame> Read(StepResult description, int first, int count) =>
        files.Total(description) == 1
            ? Enumerable.Repeat(only ??= Range(description, 0, 1).Single(), count)
            : Range(description, first, count);

    private IEnumerable<CameraFrame> Range(StepResult description, int first, int count) =>
        files
            .Ranges(description, first, count)
            .SelectMany(range =>
            {
                var frames = Open(range.File);
                return frames
                    .Read(range.First, range.Count)
                    .Select((frame, i) => new CameraFrame(frames, range.First + i, frame.Real));
            });

    private FrameStack Open(ListedFile file)
    {
        var frames = new FrameStack(file, pick(file), stack);
        return frames.Array.IsComplex
            ? throw frames.Error("it is complex, and an image is real. For fields, use the workflow analyze-fields.")
            : frames;
    }
}
