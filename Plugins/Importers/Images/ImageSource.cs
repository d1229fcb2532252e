namespace CField.Importers;

[Plugin(
    "images",
    "Reads absorption images from a user's files, or makes optical density from atoms, probe and dark frames.",
    TakesInput = false,
    ResultsVersion = 1,
    Gives = ""
)]
internal sealed class ImageSource : ISampleSource
{
    private const double NotableShare = 0.01;

    private static readonly (Flaw Flaw, string Text)[] FlawTexts =
    [
        (Flaw.Unlit, "have no probe light"),
        (Flaw.Opaque, "show no light through the atoms"),
        (Flaw.Saturated, "are at the camera's greatest count"),
    ];

    private readonly ImageOptions options;
    private readonly ITaskContext context;
    private readonly CameraFrames shots;
    private readonly CameraFrames? probe,
        dark;

    public ImageSource(ImageOptions options, IReadOnlyList<IImporter> importers, ITaskContext context)
    {
        (this.options, this.context) = (options, context);
        HashSet<string> references = [.. options.Probe?.Paths ?? [], .. options.Dark?.Paths ?? []];
        var shotFiles = new FileSet(options.Input, "input", importers, references.Contains);
        shots = new(shotFiles, file => ArrayChoice.Pick(file, options.Dataset, "atoms", "image", "od"), options.Stack);
        probe = Reference(options.Probe, "probe");
        dark = Reference(options.Dark, "dark");

        CameraFrames? Reference(InputFiles? files, string option) =>
            files is null
                ? null
                : new(
                    new(files, option, importers),
                    file => ArrayChoice.Pick(file, null, option, options.Dataset),
                    options.Stack
                );
    }

    /// <summary>Reads every shot once, so that a bad one stops the run before any measurement.</summary>
    public StepResult Describe(IReadOnlyList<StepInput> inputs)
    {
        var description = new StepResult();
        var (count, first) = shots.Survey(description);
        foreach (var (frames, option) in new[] { (probe, "probe"), (dark, "dark") })
        {
            if (frames?.Survey(description, first).Count is { } given && given != 1 && given != count)
            {
                throw new InputException(
                    $"'input' has {count} and '{option}' {given} frames. Give one for all shots, or one for each.",
                    option
                );
            }
        }

        var view = new ImageView(first, options);
        (description.Gas, description.SampleCount) = (new(view.Box) { Periodic = false }, count);
        description.Notes.Add(Summary(view));
        var shares = new double[FlawTexts.Length];
        foreach (var (frame, shot) in Shots(description, 0, count))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (description.Pictures.Count == 0)
            {
                var quantity = new Label("image", Symbol: probe is null ? "pixel value" : "optical density");
                description.Pictures.Add(
                    new(quantity, Thumbnail.Of(view.Apply(shot.Values))) { Title = frame.Name, Y = "z [um]" }
                );
            }

            for (var i = 0; i < shares.Length && shot.Flaws is { } flaws; i++)
            {
                shares[i] += view.Share(flaws, FlawTexts[i].Flaw) / count;
            }
        }

        foreach (var (share, (_, text)) in shares.Zip(FlawTexts).Where(pair => pair.First > 0))
        {
            var message = Invariant(
                $"{100 * share:0.####}% of the pixels {text}. Each takes the mean of its sound neighbours, if it has any."
            );
            (share > NotableShare ? description.Warnings : description.Notes).Add(message);
        }

        return description;
    }

    public IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count) =>
        Shots(description, first, count)
            .Select(
                (pair, i) =>
                    new Sample(description.Gas!, first + i)
                    {
                        Name = pair.Frame.Name,
                        Image = new ImageView(pair.Frame.Stack, options).Apply(pair.Shot.Values),
                    }
            );

    private IEnumerable<(CameraFrame Frame, Shot Shot)> Shots(StepResult description, int first, int count)
    {
        IEnumerable<CameraFrame?> Of(CameraFrames? frames) =>
            frames?.Read(description, first, count) ?? Enumerable.Repeat<CameraFrame?>(null, count);
        return shots
            .Read(description, first, count)
            .Zip(Of(probe), Of(dark))
            .Select(set => (set.First, OpticalDensity.Of(set.First, set.Second, set.Third)));
    }

    private string Summary(ImageView view)
    {
        var values = probe is not null
            ? "The images are optical density, from the probe frames."
            : $"Pixel values{(dark is null ? "" : " less the dark frame")} are taken for density. For raw absorption frames, "
                + "set 'probe' and 'dark'.";
        var turned =
            options.Rotation == 0
                ? ""
                : Invariant($", after a turn by {double.RadiansToDegrees(options.Rotation):G5}°");
        var size = Invariant($"{view.Columns} × {view.Rows} pixels of {options.Pixel:G5} µm");
        return $"{values} Rows are z, with the file's first row at the bottom. The view is {size}{turned}.";
    }
}
