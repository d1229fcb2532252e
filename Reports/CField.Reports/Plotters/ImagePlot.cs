namespace CField.Reports;

/// <summary>Lays out the pictures of its inputs as a sheet.</summary>
[Plugin(
    "image-plot",
    "Shows fields and images to scale, with a colour bar, vortices and fitted curves.",
    ResultsVersion = 1
)]
internal sealed class ImagePlot(ImagePlot.Options options) : IPlotter
{
    public Figure Plot(IReadOnlyList<StepInput> inputs)
    {
        var all = Wanted(inputs);
        var shown = Choose(all);
        var points = new SweepPoints(shown.Select(shot => shot.Input.Point));
        var severalSteps = shown.DistinctBy(shot => shot.Input.Step).Count() > 1;
        var panels = shown.ConvertAll(shot => new Panel(new(shot.Picture.X), new(shot.Picture.Y), [])
        {
            Title = Markup.Join(
                ", ",
                points.Describe(shot.Input.Point),
                severalSteps ? Markup.Escape(shot.Input.Step) : ""
            ),
            Picture = options.Marks ? shot.Picture : shot.Picture with { Markers = [], Overlays = [] },
        });
        var omitted = shown.Count < all.Count ? $"The figure shows {shown.Count} of {all.Count} pictures" : "";
        var columns = options.Columns
            ?? panels.Count switch
            {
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

    private static string Describe(List<Shot> shots) =>
        $"{(shots.Count == 1 ? "Picture" : "Pictures")} of {Markup.Prose(shots.Select(shot => Symbols.Of(shot.Picture.Quantity)))}, "
        + $"from {Markup.Prose(shots.Select(shot => $"“{Markup.Escape(shot.Input.Step)}”"))}";

    private List<Shot> Wanted(IReadOnlyList<StepInput> inputs)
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
                $"no input has a picture of '{unknown}'.{Spelling.Suggest(unknown, quantities.Select(label => label.Name))}",
                "quantity"
            );
        }

        return
        [
            .. inputs.SelectMany(input =>
                input
                    .Result.Pictures.Where(picture =>
                        options.Quantity.Count == 0 || options.Quantity.Any(picture.Quantity.Matches)
                    )
                    .Select((picture, rank) => new Shot(input, picture, rank))
            ),
        ];
    }

    /// <summary>
    /// Every input's first picture comes before any input's second. If even those are too many, they are spread evenly over the sweep.
    /// </summary>
    private List<Shot> Choose(List<Shot> all)
    {
        var firsts = all.FindAll(shot => shot.Rank == 0);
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
        [Option("The quantities to show, such as phase. By default, all.")]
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
    }

    private sealed record Shot(StepInput Input, Picture Picture, int Rank);
}
