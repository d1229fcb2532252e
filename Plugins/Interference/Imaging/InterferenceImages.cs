using static System.FormattableString;

namespace CField.Interference;

[Plugin(
    "interference",
    "Makes absorption images of two clouds that expand along z and overlap, from pairs of distant samples.",
    ResultsVersion = 1,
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
        inputs is [{ Changes: true, Shots: > 1 and var shots }] ? new() { Changes = true, Shots = shots / 2 } : new();

    public StepResult Describe(IReadOnlyList<StepInput> inputs)
    {
        var (fields, gas) = Source(inputs);
        var camera = new Camera(gas, options);
        var result = new StepResult
        {
            Gas = gas with { Box = camera.View, Periodic = false },
            SampleCount = Pairs(fields),
        };
        result.Notes.Add(
            Invariant($"Each image pairs sample i with sample i + {Pairs(fields)}, ")
                + Invariant($"after {options.Expansion:G4} ms of expansion.")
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
        return fields
            .Read(first, count)
            .Zip(fields.Read(first + Pairs(fields), count))
            .Select(
                (pair, i) =>
                    new Sample(description.Gas!, first + i)
                    {
                        Image = camera.Expose(pair.First.Field(), pair.Second.Field()),
                        Shows = ImageKind.Other,
                        Time = fields.Shots > 1 ? pair.First.Time : null,
                        Shot = pair.First.Shot,
                    }
            );
    }

    private static int Pairs(ISampleSet fields) =>
        fields.Shots > 1 ? fields.Shots / 2 * (fields.Count / fields.Shots) : fields.Count / 2;

    private static (ISampleSet Fields, Gas Gas) Source(IReadOnlyList<StepInput> inputs)
    {
        if (inputs is not [{ Samples: { } fields, Gas: { } gas }])
        {
            throw new InputException(
                "'of' must name one step that gives samples of a field, such as a simulation",
                "of"
            );
        }

        return fields.Count >= 2
            ? (fields, gas)
            : throw new NotApplicableException("an interference image needs two samples");
    }

    internal sealed record Options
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
