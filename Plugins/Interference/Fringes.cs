using static System.FormattableString;

namespace CField.Interference;

[Plugin(
    "fringes",
    "Fits interference images: the fringe spacing, the contrast against integration length, and dislocations.",
    ResultsVersion = 1,
    Method = "Fringes were fitted to each column of each image.",
    Gives = "fringe_spacing contrast p_dislocation L_x C2 x phase"
)]
internal sealed class Fringes(Fringes.Options options) : IObservable
{
    private const int MostLengths = 100;
    private static readonly Label[] ProfileColumns = ["x [um]", "contrast", "phase [rad]"];
    private static readonly Label Length = "L_x [um]";
    private static readonly Label Coherence = new("C2", Symbol: "⟨|C|^{2}⟩");

    public double RelativeCost => 30;

    public void Measure(Sample sample, Measurements into)
    {
        var image = sample.Image
            ?? throw new NotApplicableException("it needs images; the step 'interference' makes them from fields");
        var title = sample.Name ?? Invariant($"sample {sample.Index}");
        var picture = sample.Index < options.Pictures ? ShotPicture.Of(image, "image") with { Title = title } : null;
        try
        {
            var profile = options.Fitter.Fit(image);
            var dislocations = Record(profile, sample.Gas, into);
            var envelope = new Envelope(Centre: 0, Width: profile.Width / image.Dy, Background: 0);
            if (!envelope.ShowsBackground(image.Rows))
            {
                into.Add("even_envelope", 1);
            }

            picture = picture?.WithFit(profile, dislocations);
        }
        catch (NotApplicableException noFringes)
        {
            into.Skip(noFringes.Message);
            picture = picture is null ? null : picture with { Title = $"{title} (no fringes)" };
        }

        if (picture is not null)
        {
            into.Keep(picture.MovedTo(sample.Gas.Origin()));
        }
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = averages.ToResult();
        result.Values.Clear();
        result.Tables.Clear();
        foreach (var label in new Label[] { "fringe_spacing [um]", "contrast", "p_dislocation" })
        {
            result.Add(
                label,
                averages.Count == 0 ? Estimate.None("no shot shows matter-wave fringes") : averages[label.Name]
            );
        }

        // A trapped cloud's length varies, and only a few shots reach the longest.
        var longest = source.Gas?.Cloud is null ? double.PositiveInfinity : 0.9 * averages["cloud_length"].Value;
        var lengths = averages.Axis("C2").Cells;
        var squares = averages.Curve("C2").Cells;
        var rows = Enumerable
            .Range(0, squares.Count)
            .Where(i => squares[i].HasValue && lengths[i].Value <= longest)
            .ToList();
        var length = new Column(Length, rows.ConvertAll(i => lengths[i]));
        var coherence = new Column(Coherence, rows.ConvertAll(i => squares[i]));
        result.Tables.Add(new("C2", [length, coherence]));
        foreach (var list in averages.Lists)
        {
            result.Tables.Add(list);
        }

        AddRemarks(averages, result);
        return result;
    }

    // In a uniform gas the stretch and the window slide along the cloud. In a trap they stay on its middle.
    private IReadOnlyList<double> Record(FringeProfile profile, Gas gas, Measurements into)
    {
        var line = new FringeLine(profile);
        var isTrapped = gas.Cloud is not null;
        double Square(int span) =>
            isTrapped ? line.SquareAbout(profile.Contrast.Length / 2, span) : line.MeanSquare(span);
        var stride = (profile.Contrast.Length - 1) / MostLengths + 1;
        int[] spans = [.. Enumerable.Range(1, profile.Contrast.Length / stride).Select(i => i * stride)];
        into.Add(Length, [.. spans.Select(span => span * profile.Pitch)], Coherence, [.. spans.Select(Square)]);
        into.Add("fringe_spacing [um]", profile.Spacing);
        into.Add("contrast", profile.Contrast.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average());
        into.Add("cloud_length [um]", line.Count * profile.Pitch);

        // A crest keeps k·z + θ(x) fixed, so its slope is −(dθ/dx)/k.
        into.Add("tilt [rad]", Math.Atan(-line.MeanGradient() * profile.Spacing / (2 * Math.PI)));
        for (var column = line.First; options.Profiles && column < line.First + line.Count; column++)
        {
            into.AddRow(
                "profiles",
                ProfileColumns,
                gas.Origin().X + column * profile.Pitch,
                profile.Contrast[column],
                profile.Phase[column]
            );
        }

        try
        {
            var dislocations = options.Detector.Find(profile);
            var isCentral = dislocations.Any(x => Math.Abs(x - gas.Box.Width / 2) <= options.Window / 2);
            var chance = isTrapped ? (isCentral ? 1 : 0) : line.FractionHolding(dislocations, options.Window);
            into.Add("p_dislocation", chance);
            return dislocations;
        }
        catch (NotApplicableException)
        {
            return [];
        }
    }

    private void AddRemarks(Averages averages, StepResult result)
    {
        if (averages.Count == 0)
        {
            result.Warnings.Add(
                "No shot shows matter-wave fringes, so nothing was measured. Fringes must run along the rows of the "
                    + "image, and raw absorption frames need the options 'probe' and 'dark' "
                    + "of the step that reads them."
            );
            return;
        }

        var length = averages["cloud_length"].Value;
        var window = Invariant($"{options.Window:G4} µm");
        var whole = Invariant($"{length:G3} µm");
        result.Notes.Add(
            length < options.Window * 0.99
                ? $"The cloud is shorter than the {window} window, so p_dislocation is for its whole length, {whole}."
                : $"p_dislocation is the chance of a dislocation in {window} of a cloud {whole} long."
        );
        if (!averages.Has("p_dislocation"))
        {
            result.Warnings.Add(
                "The pixels are too large for this detector, so p_dislocation has no value. "
                    + "Set 'detector' to phase-step, which takes any pixel size."
            );
        }

        if (averages.Has("even_envelope"))
        {
            result.Warnings.Add(
                "In some shots the cloud hardly fades within the frame, so their background is taken as zero. "
                    + "An offset would scale their contrast, and strong fringes in the light would look the same. "
                    + "If the step that reads the images crops them, give it a taller 'region'."
            );
        }

        // A tilt that all shots share belongs to the camera. It matters once it turns the phase by half a radian along
        // the cloud.
        var tilt = averages["tilt"];
        var isSignificant = averages.Count >= 8 && Math.Abs(tilt.Value) > 5 * tilt.Error;
        var turnsPhase = 2 * Math.PI * Math.Abs(tilt.Value) * length > averages["fringe_spacing"].Value / 2;
        if (isSignificant && turnsPhase)
        {
            var degrees = double.RadiansToDegrees(tilt.Value);
            result.Warnings.Add(
                Invariant($"The fringes slope by {degrees:F1}° on average, which lowers C2 at large L_x. ")
                    + "Level them with 'rotation', on the step that reads the images."
            );
        }
    }

    internal sealed record Options
    {
        [Option("How the contrast and phase are found.", Default = "least-squares")]
        public required IFringeFitter Fitter { get; init; }

        [Option("How dislocations are found.", Default = "phase-gradient")]
        public required IDislocationDetector Detector { get; init; }

        [Option("The length along x in which p_dislocation looks for a dislocation.", Unit = "um", Positive = true)]
        public double Window { get; init; } = 50;

        [Option("Whether to list the contrast and phase along x of every shot.")]
        public bool Profiles { get; init; }

        [Option("How many shots, from the first, are kept as pictures with their fits.", Min = 0, Max = 100)]
        public int Pictures { get; init; } = 12;
    }
}
