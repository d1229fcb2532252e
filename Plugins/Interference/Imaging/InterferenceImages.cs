using static System.FormattableString;

namespace CField.Interference;

[Plugin(
    "interference",
    "Makes absorption images of two clouds that expand along z and overlap, from two layers or pairs of "
        + "distant samples.",
    ResultsVersion = 1,
    TakesComponents = true,
    Method = "Interference images were made from pairs of distant samples that expand and overlap.",
    Reference = "C. J. Foster, P. B. Blakie and M. J. Davis, Phys. Rev. A 81, 023623 (2010)",
    Gives = ""
)]
internal sealed class InterferenceImages(InterferenceImages.Options options) : ISampleSource, IPreviewable
{
    public double RelativeCost => 55;

    public int InputStretches => 2;

    // The shots of an experiment are paired at equal times, so the images have times too.
    public Preview Preview(IReadOnlyList<Preview> inputs) =>
        inputs is [{ Gas.Components.Count: > 0 } layers] ? new() { Changes = layers.Changes, Shots = layers.Shots }
        : inputs is [{ Changes: true, Shots: > 1 and var shots }] ? new() { Changes = true, Shots = shots / 2 }
        : new();

    public StepResult Describe(IReadOnlyList<StepInput> inputs)
    {
        var (fields, gas) = Source(inputs);
        var camera = new Camera(gas, options);
        var result = new StepResult
        {
            Gas = gas with { Box = camera.View, Periodic = false },
            SampleCount = HasLayers(inputs) ? fields.Count : Pairs(fields),
        };
        result.Notes.Add(
            (
                HasLayers(inputs)
                    ? "Each image is of two components of one sample, "
                    : Invariant($"Each image pairs sample i with sample i + {Pairs(fields)}, ")
            ) + Invariant($"after {options.Expansion:G4} ms of expansion.")
        );
        result.Notes.Add(
            Invariant($"The images take in {camera.Depth:G4} µm along y and are blurred by {options.Blur:G4} µm.")
        );
        if (camera.Depth < options.Depth)
        {
            result.Warnings.Add(
                Invariant($"The box is only {camera.Depth:G4} µm deep, less than the imaging depth of ")
                    + Invariant($"{options.Depth:G4} µm. Lower 'depth', or raise the gas's 'box'.")
            );
        }

        result.Pictures.Add(camera.Show(Read(inputs, result, 0, 1).Single().Image!));
        return result;
    }

    public IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count)
    {
        var (fields, gas) = Source(inputs);
        var camera = new Camera(gas, options);
        (Sample, Sample) Layers(Sample sample) =>
            sample.Gas.Pair(options.Between) is var (a, b) && sample.Gas.Pace(a) == sample.Gas.Pace(b)
                ? (sample.Component(a), sample.Component(b))
                : throw new InputException("only atoms of one mass interfere", "between");
        IEnumerable<(Sample First, Sample Second)> pairs = HasLayers(inputs)
            ? fields.Read(first, count).Select(Layers)
            : fields.Read(first, count).Zip(fields.Read(first + Pairs(fields), count));
        return pairs.Select(
            (pair, i) =>
                new Sample(description.Gas!, first + i)
                {
                    Image = camera.Expose(pair.First.Field(), pair.Second.Field()),
                    Shows = ImageKind.Other,
                    Time = fields.Shots > 1 || (HasLayers(inputs) && gas.HasTime) ? pair.First.Time : null,
                    Shot = pair.First.Shot,
                }
        );
    }

    private static bool HasLayers(IReadOnlyList<StepInput> inputs) => inputs[0].Gas!.Components.Count > 0;

    private static int Pairs(ISampleSet fields) =>
        fields.Shots > 1 ? fields.Shots / 2 * (fields.Count / fields.Shots) : fields.Count / 2;

    private (ISampleSet Fields, Gas Gas) Source(IReadOnlyList<StepInput> inputs)
    {
        if (inputs is not [{ Samples: { } fields, Gas: { } gas }])
        {
            throw new InputException(
                "'of' must name one step that gives samples of a field, such as a simulation",
                "of"
            );
        }

        if (gas.Components.Count > 0 || options.Between is not null)
        {
            return (fields, gas.Components[gas.Pair(options.Between).A]);
        }

        return fields.Count >= 2
            ? (fields, gas)
            : throw new NotApplicableException("an interference image needs two samples");
    }

    internal sealed record Options : PairOptions
    {
        [Option("The time of flight.", Unit = "ms", Positive = true)]
        public double Expansion { get; init; } = 22;

        [Option("The distance between the two clouds along z.", Unit = "um", Positive = true)]
        public double Separation { get; init; } = 3;

        [Option("The thickness along y of the slice that is imaged.", Unit = "um", Positive = true)]
        public double Depth { get; init; } = 10;

        [Option("The standard deviation of the optical blur; 0 for none.", Unit = "um", Min = 0)]
        public double Blur { get; init; } = 3;

        [Option(
            "The side of a square pixel; auto is 0.5 um along x and a sixteenth of a fringe along z.",
            Unit = "um",
            Positive = true
        )]
        public double? Pixel { get; init; }
    }
}
