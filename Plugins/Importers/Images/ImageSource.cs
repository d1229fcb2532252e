namespace CField.Importers;

[Plugin(
    "images",
    "Reads absorption images from a user's files, or makes density or optical density from atoms, probe and "
        + "dark frames.",
    TakesInput = false,
    ResultsVersion = 3,
    Gives = "file samples"
)]
internal sealed class ImageSource : ISampleSource
{
    private const double NotableShare = 0.01;

    // A shot with more of its pixels opaque or saturated than this is named, up to so many shots.
    private const double SpoilingShare = 0.002;
    private const int MostNamed = 30;

    private static readonly (Flaw Flaw, string Text)[] FlawTexts =
    [
        (Flaw.Unlit, "have no probe light"),
        (Flaw.Opaque, "show no light through the atoms"),
        (Flaw.Saturated, "are at the camera's greatest count"),
    ];

    private readonly ImageOptions options;
    private readonly ITaskContext context;
    private readonly CameraShots shots;

    public ImageSource(ImageOptions options, IReadOnlyList<IImporter> importers, ITaskContext context)
    {
        (this.options, this.context) = (options, context);
        shots = new(options, importers);
    }

    private ImageKind Kind =>
        shots.Has(FrameRole.Probe) && options.CrossSection is null
            ? ImageKind.OpticalDensity
            : ImageKind.MeasuredDensity;

    /// <summary>Reads every shot once, so that a bad one stops the run before any measurement.</summary>
    public StepResult Describe(IReadOnlyList<StepInput> inputs)
    {
        var description = new StepResult();
        var (count, first) = shots.Survey(description);
        if (options.SaturationCounts is not null && !shots.Has(FrameRole.Probe))
        {
            throw new InputException("'saturationCounts' needs the probe's frames.", "saturationCounts");
        }

        var view = new ImageView(first, options);
        description.Gas = new(view.Box) { Periodic = false };
        description.SampleCount = count;
        description.Notes.Add(Summary(view));
        var shares = new double[FlawTexts.Length];
        List<string> blank = [];
        List<string> spoilt = [];
        foreach (var (frame, shot) in shots.Read(description, 0, count))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (!frame.Values.AsSpan().ContainsAnyExcept(0.0))
            {
                blank.Add(frame.Name);
            }

            if (description.Pictures.Count == 0)
            {
                Show(InAtoms(view.Apply(shot.Values)), frame.Name, description);
                if (options.FrameRows is null && frame.File.Stack.Count == 1 && StackCheck.Warning(frame) is { } doubt)
                {
                    description.Warnings.Add(doubt);
                }
            }

            for (var i = 0; i < shares.Length && shot.Flaws is { } flaws; i++)
            {
                shares[i] += view.Share(flaws, FlawTexts[i].Flaw) / count;
            }

            if (shot.Flaws is { } all && view.Share(all, Flaw.Opaque) + view.Share(all, Flaw.Saturated) > SpoilingShare)
            {
                spoilt.Add(frame.Name);
            }
        }

        if (spoilt.Count > 0)
        {
            var more = spoilt.Count > MostNamed ? $" and {spoilt.Count - MostNamed} more" : "";
            description.Warnings.Add(
                $"The camera is saturated, or no light passes the atoms, in {string.Join(", ", spoilt.Take(MostNamed))}{more}."
            );
        }

        if (blank.Count > 0)
        {
            description.Warnings.Add(
                $"{blank.Count} of the {count} shots are zero everywhere, as if never written, and are counted all the "
                    + $"same: {ArrayNames.Some(blank)}. Remove them."
            );
        }

        foreach (var (share, (_, text)) in shares.Zip(FlawTexts).Where(pair => pair.First > 0))
        {
            var message =
                Invariant($"{100 * share:0.####}% of the pixels {text}. ")
                + "Each takes the mean of its sound neighbours, if it has any.";
            (share > NotableShare ? description.Warnings : description.Notes).Add(message);
        }

        return description;
    }

    public IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count)
    {
        var index = first;
        foreach (var (frame, shot) in shots.Read(description, first, count))
        {
            var image = new ImageView(frame.File, options).Apply(shot.Values);
            yield return new(description.Gas!, index++)
            {
                Name = frame.Name,
                Image = InAtoms(image),
                Shows = Kind,
            };
        }
    }

    private Grid<double> InAtoms(Grid<double> image) =>
        options.CrossSection is { } area ? image.Map(opticalDensity => opticalDensity / area) : image;

    private void Show(Grid<double> image, string title, StepResult description)
    {
        var hasProbe = shots.Has(FrameRole.Probe);
        var quantity = options.CrossSection is not null
            ? new Label("image", "/um^2", "density")
            : new Label("image", Symbol: hasProbe ? "optical density" : "pixel value");
        description.Pictures.Add(new(quantity, Thumbnail.Of(image)) { Title = title, Y = "z [um]" });
        if (hasProbe && image.Values.Average() < 0 && image.Values.Min() < -2 * image.Values.Max())
        {
            description.Warnings.Add(
                "The first shot's optical density is mostly negative. Check that 'input' and 'probe' are not swapped, "
                    + "or the order in 'frames'."
            );
        }
    }

    private string Summary(ImageView view)
    {
        var values =
            options.CrossSection is { } area
                ? Invariant($"The images are atoms in a µm²: optical density over a cross-section of {area:G5} µm².")
            : shots.Has(FrameRole.Probe) ? "The images are optical density, from the probe frames."
            : $"Pixel values{(shots.Has(FrameRole.Dark) ? " less the dark frame" : "")} are taken for density. "
                + "For raw absorption frames, set 'probe' and 'dark', or 'frames'.";
        var turned =
            options.Rotation == 0
                ? ""
                : Invariant($", after a turn by {double.RadiansToDegrees(options.Rotation):G5}°");
        var size = Invariant($"{view.Columns} × {view.Rows} pixels of {options.Pixel:G5} µm");
        return $"{values} Rows are z, with the file's first row at the bottom. The view is {size}{turned}.";
    }
}
