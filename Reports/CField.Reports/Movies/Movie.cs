namespace CField.Reports;

/// <summary>
/// Animates the samples of one shot. The figure that it gives holds a few stills, for the printed report.
/// </summary>
[Plugin(
    "movie",
    "Writes an animated GIF of the density or phase, with a clock and marked vortices.",
    ResultsVersion = 1
)]
internal sealed class Movie(Movie.Options options, ITaskContext context) : IPlotter, IInputCheck
{
    private const int MostFrames = 1000;
    private const double MostPixels = 5e8;
    private const int MostPanels = 6;
    private const int Stills = 4;

    /// <summary>The number of frames from which the colour scale is set.</summary>
    private const int Probes = 13;

    public void Check(IReadOnlyList<Preview> inputs)
    {
        PictureRanges.Check(options.Range);
        RequireSize(inputs.Count, frames: 1);
        foreach (var input in inputs.Where(input => input.Samples is not null))
        {
            Snapshots.RequireShot(input.Step, options.Shot, input.Shots);
            RequireSize(inputs.Count, FramesOf(input.Samples!.Value / input.Shots));
        }
    }

    public Figure Plot(IReadOnlyList<StepInput> inputs)
    {
        var shots = inputs.Select(input => new Snapshots(input, options.Shot)).ToList();
        var frames = FramesOf(shots.Min(shot => shot.Count));
        RequireSize(shots.Count, frames);

        var points = new SweepPoints(inputs.Select(input => input.Point));
        var severalSteps = inputs.DistinctBy(input => input.Step).Count() > 1;
        var titles = inputs
            .Select(input =>
                Markup.Join(", ", points.Describe(input.Point), severalSteps ? Markup.Escape(input.Step) : "")
            )
            .ToList();
        var intervals = shots.ConvertAll(shot => shot.Interval * options.Every);
        List<Panel> Frame(IEnumerable<Sample> samples) =>
            [
                .. samples.SelectMany(
                    (sample, i) => Panels(sample, Markup.Join(", ", Snapshots.Clock(sample, intervals[i]), titles[i]))
                ),
            ];
        List<List<Panel>> Spread(int count) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i => (int)Math.Round(i * (frames - 1.0) / (count - 1)))
                    .Distinct()
                    .Select(frame => Frame(shots.Select(shot => shot[frame * options.Every]))),
            ];

        var colours = ColourScale.For(Spread(Probes).SelectMany(frame => frame).Select(panel => panel.Picture!));
        var gif = Animate(InStep(shots).Take(frames).Select(Frame), frames, colours);

        // Time runs along the rows of stills, which have the movie's colours.
        var stills = Spread(Stills);
        Panel WithColours(Panel panel)
        {
            var range = colours[(panel.Picture!.Quantity, panel.Picture.Cyclic)].Range;
            return panel with { Picture = panel.Picture with { Lowest = range.Min, Highest = range.Max } };
        }

        var sheet = Enumerable
            .Range(0, stills[0].Count)
            .SelectMany(row => stills.Select(frame => WithColours(frame[row])));
        var caption = Markup.Sentences(options.Caption ?? Describe(inputs, stills[0]), points.SharedSentence);
        return new(caption, [.. sheet], stills.Count) { Movie = gif };
    }

    private int FramesOf(int samples) => (samples - 1) / options.Every + 1;

    private int Width(int panels) => options.Width ?? (panels == 1 ? 480 : 700);

    private void RequireSize(int inputs, int frames)
    {
        var panels = inputs * options.Quantity.Count;
        if (panels is 0 or > MostPanels)
        {
            throw new InputException(
                $"a movie has 1 to {MostPanels} panels, not {panels}. "
                    + "Leave \"over\" out for a movie at each sweep point.",
                "quantity"
            );
        }

        var most = (int)Math.Min(MostFrames, MostPixels / Math.Pow(Width(panels), 2));
        if (frames > most)
        {
            var every = (int)Math.Ceiling((double)frames * options.Every / most);
            throw new InputException(
                $"the movie would have {frames} frames, and the limit is {most} at {Width(panels)} pixels wide. "
                    + $"Set \"every\" to {every} or more, or store fewer samples.",
                "every"
            );
        }
    }

    private IEnumerable<Panel> Panels(Sample sample, string title) =>
        options
            .Quantity.Select(quantity =>
                Snapshots.Of(sample, quantity, options.Marks, options.Threshold).WithRange(options.Range)
            )
            .Select(picture => new Panel(new(picture.X), new(picture.Y), []) { Title = title, Picture = picture });

    /// <summary>One sample from each input at a time, so that memory does not grow with the movie.</summary>
    private IEnumerable<IEnumerable<Sample>> InStep(List<Snapshots> shots) =>
        shots
            .Select(shot => shot.Every(options.Every).Select(sample => (IEnumerable<Sample>)[sample]))
            .Aggregate((left, right) => left.Zip(right, Enumerable.Concat));

    private byte[] Animate(IEnumerable<List<Panel>> frames, int count, Dictionary<(Label, bool), ColourScale> colours)
    {
        var style = new FrameStyle(colours, options.Marks);
        using var stream = new MemoryStream();
        var gif = new GifWriter(stream, options.FramesPerSecond);
        foreach (var (index, panels) in frames.Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var columns = panels.Count == 4 || options.Quantity.Count == 2 ? 2 : Math.Min(panels.Count, 3);
            var view = new FigureView(new("", panels, columns), panels.Count == 1 ? 280 : null, style);
            using var bitmap = view.ToBitmap(Width(panels.Count) / view.Width);
            gif.Add(bitmap);
            context.Progress((index + 1.0) / count);
        }

        gif.End();
        return stream.ToArray();
    }

    private static string Describe(IReadOnlyList<StepInput> inputs, List<Panel> panels) =>
        $"The {Markup.Prose(panels.Select(panel => Symbols.Of(panel.Picture!.Quantity)))} in the course of "
        + Markup.Prose(inputs.Select(input => $"“{Markup.Escape(input.Step)}”"));

    internal sealed record Options
    {
        [Option("What to show. Both together stand side by side.")]
        public IReadOnlyList<FieldQuantity> Quantity { get; init; } = [FieldQuantity.Density];

        [Option("Which shot of an experiment to show, from 0.", Min = 0)]
        public int Shot { get; init; }

        [Option("Makes a frame of every nth sample. A movie has at most 1000 frames.", Min = 1)]
        public int Every { get; init; } = 1;

        [Option("How fast the movie plays.", Min = 0.5, Max = 50)]
        public double FramesPerSecond { get; init; } = 12.5;

        [Option("The width in pixels. By default, 480 for one panel and 700 for several.", Min = 200, Max = 1600)]
        public int? Width { get; init; }

        [Option("The ends of the density's colour scale, in /um^2. By default, from 0 to about the peak.", Count = 2)]
        public IReadOnlyList<double>? Range { get; init; }

        [Option("Whether to mark the vortices.")]
        public bool Marks { get; init; } = true;

        [Option(
            "In a cloud, marks vortices only where the density passes this part of the typical one.",
            Min = 0,
            Max = 1
        )]
        public double Threshold { get; init; } = VortexViews.DefaultThreshold;

        [Option("The caption in the report. By default, it says what is shown.")]
        public string? Caption { get; init; }
    }
}
