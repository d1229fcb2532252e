namespace CField;

/// <summary>
/// A source that makes its samples from those of the step in <c>of</c>, one by one, as a flight or a camera does.
/// Shots, times, names and the correlations behind error bars pass through it, so such sources chain.
/// </summary>
public abstract class ChainedSource : ISampleSource, IPreviewable
{
    /// <inheritdoc/>
    public virtual double RelativeCost => 10;

    /// <summary>The number of samples that <see cref="Make"/> gives for each of the input's.</summary>
    protected virtual int SamplesEach => 1;

    /// <inheritdoc/>
    public virtual Preview Preview(IReadOnlyList<Preview> inputs) =>
        inputs is [var input]
            ? new()
            {
                Samples = input.Samples * SamplesEach,
                Shots = input.Shots,
                Changes = input.Changes,
            }
            : throw NoSamples();

    /// <inheritdoc/>
    public StepResult Describe(IReadOnlyList<StepInput> inputs)
    {
        var source = SourceOf(inputs);
        var first = source.Samples!.Read(0, 1).First();
        var made = Made(first, source)[0];
        var description = new StepResult { Gas = made.Gas, SampleCount = source.Samples.Count * SamplesEach };
        if (made.Image is { } image)
        {
            var (left, bottom) = made.Gas.Origin();
            var picture = new Picture(QuantityOf(made.Shows), image) { Left = left, Bottom = bottom };
            description.Pictures.Add(picture.Shrunk(384));
        }

        Explain(first, source, description);
        return description;
    }

    /// <inheritdoc/>
    public IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count)
    {
        var source = SourceOf(inputs);
        var (from, to) = (first / SamplesEach, (first + count + SamplesEach - 1) / SamplesEach);
        return source
            .Samples!.Read(from, to - from)
            .SelectMany(sample => Made(sample, source), (sample, made) => (sample, made))
            .Skip(first % SamplesEach)
            .Take(count)
            .Select((pair, i) => Labelled(pair.made, pair.sample, first + i, description));
    }

    /// <summary>
    /// What one sample becomes: a gas with a field or an image. It must depend on that sample alone, so a stream of
    /// random numbers starts from <see cref="Sample.Index"/>. All samples must have one box and one grid.
    /// </summary>
    protected abstract IReadOnlyList<Sample> Make(Sample sample, StepInput source);

    /// <summary>Adds notes and warnings to the step's description, given the input's first sample.</summary>
    protected virtual void Explain(Sample first, StepInput source, StepResult description) { }

    private static InputException NoSamples() => new("'of' must name one step that gives fields or images", "of");

    private static StepInput SourceOf(IReadOnlyList<StepInput> inputs) =>
        inputs is [{ Samples.Count: > 0 } source] ? source : throw NoSamples();

    private static Label QuantityOf(ImageKind kind) =>
        kind is ImageKind.Density or ImageKind.MeasuredDensity ? "density [/um^2]"
        : kind is ImageKind.OpticalDensity ? new Label("image", Symbol: "optical density")
        : new Label("image", Symbol: "pixel value");

    // Observables keep what they work out for a gas, so images share the description's.
    private static Sample Labelled(Sample made, Sample input, int index, StepResult description) =>
        made.Gas.Box != description.Gas!.Box
            ? throw new StepFailedException($"sample {index} has another box than the first")
            : new(made.Image is null ? made.Gas : description.Gas, index)
            {
                Modes = made.Modes,
                Grid = made.Grid,
                Image = made.Image,
                Shows = made.Shows,
                Source = made.Image is null ? input.Source : null,
                Name = input.Name,
                Time = made.Time ?? input.Time,
                Shot = input.Shot,
            };

    private IReadOnlyList<Sample> Made(Sample sample, StepInput source) =>
        Make(sample, source) is var made && made.Count == SamplesEach
            ? made
            : throw new StepFailedException($"it made {made.Count} samples from one, and declares {SamplesEach}");
}
