namespace CField.Reports;

/// <summary>Lays out the pictures of its inputs as a sheet.</summary>
[Plugin(
    "image-plot",
    "Shows fields and images to scale, with a colour bar, vortices and fitted curves.",
    ResultsVersion = 1
)]
internal sealed class ImagePlot(ImagePlot.Options options) : IPlotter, IInputCheck
{
    private bool ShowsSamples => options.Times.Count + options.Samples.Count > 0;

    public void Check(IReadOnlyList<Preview> inputs)
    {
        PictureRanges.Check(options.Range);
        if (!ShowsSamples)
        {
            return;
        }

        _ = FieldQuantities();
        foreach (var input in inputs.Where(input => input.Samples is not null))
        {
            Snapshots.RequireShot(input.Step, options.Shot, input.Shots);
            RequireSamples(input.Step, input.Samples!.Value / input.Shots);
        }
    }

    public Figure Plot(IReadOnlyList<StepInput> inputs)
    {
        var all = ShowsSamples ? [.. inputs.SelectMany(OfSamples)] : Wanted(inputs);
        var shown = Choose(all);
        var points = new SweepPoints(shown.Select(tile => tile.Input.Point));
        var severalSteps = shown.DistinctBy(tile => tile.Input.Step).Count() > 1;
        Panel PanelOf(Tile tile)
        {
            var step = severalSteps ? Markup.Escape(tile.Input.Step) : "";
            var title = Markup.Join(", ", tile.Clock, points.Describe(tile.Input.Point), step);
            var picture = options.Marks ? tile.Picture : tile.Picture with { Markers = [], Overlays = [] };
            return new(new(picture.X), new(picture.Y), [])
            {
                Title = title,
                Picture = picture.WithRange(options.Range),
            };
        }

        var panels = shown.ConvertAll(PanelOf);
        var omitted = shown.Count < all.Count ? $"The figure shows {shown.Count} of {all.Count} pictures" : "";

        // Several series in time each take a row.
        var moments = options.Times.Count + options.Samples.Count;
        var columns = options.Columns
            ?? panels.Count switch
            {
                _ when moments is > 1 and <= 6 && shown.Count == all.Count && shown.Count > moments => moments,
                4 => 2,
                <= 9 => 3,
                _ => 4,
            };
        return new(
            Markup.Sentences(options.Caption ?? Describe(shown), points.SharedSentence, omitted),
            panels,
            Math.Min(columns, panels.Count)
        );
    }

    private static string Describe(List<Tile> tiles) =>
        $"{(tiles.Count == 1 ? "Picture" : "Pictures")} of "
        + $"{Markup.Prose(tiles.Select(tile => Symbols.Of(tile.Picture.Quantity)))}, "
        + $"from {Markup.Prose(tiles.Select(tile => $"“{Markup.Escape(tile.Input.Step)}”"))}";

    private List<FieldQuantity> FieldQuantities() =>
        [
            .. options
                .Quantity.DefaultIfEmpty("density")
                .Select(name =>
                    name switch
                    {
                        "density" => FieldQuantity.Density,
                        "phase" => FieldQuantity.Phase,
                        _ => throw new InputException(
                            $"a sample is shown by its density or phase, not by '{name}'.",
                            "quantity"
                        ),
                    }
                ),
        ];

    private void RequireSamples(string step, int count)
    {
        if (options.Samples.Any(index => index >= count))
        {
            throw new InputException($"the samples of '{step}' count from 0 to {count - 1}.", "samples");
        }
    }

    private IEnumerable<Tile> OfSamples(StepInput input)
    {
        var shot = new Snapshots(input, options.Shot);
        RequireSamples(input.Step, shot.Count);
        var interval = shot.Interval;
        List<Sample> chosen = [.. options.Times.Select(shot.Nearest), .. options.Samples.Select(index => shot[index])];
        Tile TileOf(Sample sample, FieldQuantity quantity, int rank)
        {
            var picture = Snapshots.Of(sample, quantity, options.Marks, options.Threshold);
            return new(input, picture, rank, Snapshots.Clock(sample, interval));
        }

        return FieldQuantities()
            .SelectMany(quantity => chosen.Select((sample, rank) => TileOf(sample, quantity, rank)));
    }

    private List<Tile> Wanted(IReadOnlyList<StepInput> inputs)
    {
        var quantities = inputs
            .SelectMany(input => input.Result.Pictures)
            .Select(picture => picture.Quantity)
            .Distinct()
            .ToList();
        if (quantities.Count == 0)
        {
            throw new NotApplicableException("its inputs have no pictures");
        }

        if (options.Quantity.FirstOrDefault(name => !quantities.Any(label => label.Matches(name))) is { } unknown)
        {
            throw new InputException(
                "no input has a picture of "
                    + $"'{unknown}'.{Spelling.Suggest(unknown, quantities.Select(label => label.Name))}",
                "quantity"
            );
        }

        bool IsWanted(Picture picture) => options.Quantity.Count == 0 || options.Quantity.Any(picture.Quantity.Matches);
        IEnumerable<Tile> TilesOf(StepInput input) =>
            input.Result.Pictures.Where(IsWanted).Select((picture, rank) => new Tile(input, picture, rank));
        return [.. inputs.SelectMany(TilesOf)];
    }

    /// <summary>
    /// Every input's first picture comes before any input's second. If even those are too many, they are spread evenly
    /// over the sweep.
    /// </summary>
    private List<Tile> Choose(List<Tile> all)
    {
        var firsts = all.FindAll(tile => tile.Rank == 0);
        if (firsts.Count > options.Limit)
        {
            return
            [
                .. Enumerable
                    .Range(0, options.Limit)
                    .Select(i => firsts[i * (firsts.Count - 1) / Math.Max(options.Limit - 1, 1)]),
            ];
        }

        var chosen = all.Index()
            .Where(entry => entry.Item.Rank < (options.Each ?? int.MaxValue))
            .OrderBy(entry => entry.Item.Rank)
            .Take(options.Limit);
        return [.. chosen.OrderBy(entry => entry.Index).Select(entry => entry.Item)];
    }

    internal sealed record Options
    {
        [Option("The quantities to show, such as phase. By default all, or a sample's density.")]
        public IReadOnlyList<string> Quantity { get; init; } = [];

        [Option("The most pictures in the figure.", Min = 1, Max = 48)]
        public int Limit { get; init; } = 12;

        [Option("The most pictures from each input, that is from one step at one sweep point.", Min = 1)]
        public int? Each { get; init; }

        [Option("The number of pictures in a row.", Min = 1, Max = 6)]
        public int? Columns { get; init; }

        [Option("Whether to draw vortices and fitted curves on the pictures.")]
        public bool Marks { get; init; } = true;

        [Option("The caption in the report. By default, it says what is shown.")]
        public string? Caption { get; init; }

        [Option("Shows the input's own samples that are nearest to these times.", Unit = "ms", Added = true)]
        public IReadOnlyList<double> Times { get; init; } = [];

        [Option("Shows the input's own samples with these numbers, from 0.", Min = 0, Added = true)]
        public IReadOnlyList<int> Samples { get; init; } = [];

        [Option("With times or samples, which shot of an experiment to show, from 0.", Min = 0, Added = true)]
        public int Shot { get; init; }

        [Option(
            "The ends of the colour scale, as plain numbers in its unit. Phase keeps its own.",
            Count = 2,
            Added = true
        )]
        public IReadOnlyList<double>? Range { get; init; }

        [Option(
            "With times or samples: the least density, as a part of the typical one, where a cloud's vortices show.",
            Min = 0,
            Max = 1,
            Added = true
        )]
        public double Threshold { get; init; } = VortexViews.DefaultThreshold;
    }

    private sealed record Tile(StepInput Input, Picture Picture, int Rank, string Clock = "");
}
