namespace CField.Reports;

/// <summary>
/// Places a line plot's reference lines. One that belongs to a single colour of data takes that colour.
/// </summary>
internal sealed class ReferenceLines
{
    /// <summary>
    /// Lines closer than this fraction of the data's extent cannot be told apart, so they are drawn as one.
    /// </summary>
    private const double Resolution = 0.003;

    private readonly IReadOnlyList<StepInput> inputs;
    private readonly SeriesBuilder series;
    private readonly LinePlot.Options options;

    public ReferenceLines(IReadOnlyList<StepInput> inputs, SeriesBuilder series, LinePlot.Options options)
    {
        this.inputs = inputs;
        this.series = series;
        this.options = options;
        Guides =
        [
            .. options.Vertical.SelectMany(line => Place(line, vertical: true)),
            .. options.Horizontal.SelectMany(line => Place(line, vertical: false)),
        ];
    }

    public IReadOnlyList<Guide> Guides { get; }

    /// <summary>Sentences for the caption, on lines that could not be drawn.</summary>
    public List<string> Remarks { get; } = [];

    private static IEnumerable<string> Sources(StepInput input) =>
        input.Upstream.Count == 0 ? [input.Step] : input.Upstream.DistinctBy(source => source.Step).SelectMany(Sources);

    private List<Guide> Place(LinePlot.ReferenceLine line, bool vertical)
    {
        if (line.Value is not { } name)
        {
            return [new(line.At!.Value, vertical, line.Text ?? "")];
        }

        if (!TraceFinder.Exists(inputs, name, options, vertical ? "vertical" : "horizontal"))
        {
            return [];
        }

        var found = inputs
            .Select(input => input.Find(name) is { } quantity ? new Mark(input, quantity) : null)
            .OfType<Mark>()
            .ToList();
        var symbol = Symbols.Of(found.FirstOrDefault()?.Quantity.Label ?? new Label(name));
        var lowest = (vertical ? options.LogX : options.LogY) ? 0 : double.NegativeInfinity;
        var marks = found
            .Where(mark => mark.Quantity.Estimate.HasValue && mark.Position > lowest)
            .DistinctBy(mark => mark.Position)
            .ToList();
        if (marks.Count == 0 || found.Any(mark => !mark.Quantity.Estimate.HasValue))
        {
            var reason = found.Select(mark => mark.Quantity.Estimate.Reason).FirstOrDefault(text => text is not null)
                ?? "it has no single value on this axis";
            Remarks.Add(
                $"{(marks.Count == 0 ? "No line marks" : "Some inputs have no line for")} {symbol}: "
                    + $"{Markup.Escape(reason)}"
            );
        }

        return marks.Count == 0 ? [] : Distinguish(marks, found, vertical, line.Text ?? symbol);
    }

    private List<Guide> Distinguish(List<Mark> marks, List<Mark> found, bool vertical, string text)
    {
        var data = series
            .Traces.SelectMany(trace => trace.Points)
            .Select(point => vertical ? point.X : point.Y)
            .ToList();
        var coincide =
            marks.Max(mark => mark.Position) - marks.Min(mark => mark.Position)
            <= Resolution * (data.Max() - data.Min());
        if (coincide && found.All(mark => mark.Quantity.Estimate.HasValue))
        {
            return [new(marks.Average(mark => mark.Position), vertical, text)];
        }

        var colours = marks.ConvertAll(ColourOf);
        if (!colours.Contains(null) && colours.Distinct().Count() == marks.Count)
        {
            return
            [
                .. marks.Zip(colours, (mark, colour) => new Guide(mark.Position, vertical, text) { Colour = colour }),
            ];
        }

        var points = new SweepPoints(found.Select(mark => mark.Input.Point));
        var severalSteps = marks.DistinctBy(mark => mark.Input.Step).Count() > 1;
        return marks.ConvertAll(mark => new Guide(
            mark.Position,
            vertical,
            Markup.Join(
                ", ",
                text,
                severalSteps ? series.StepName(mark.Input.Step) : "",
                points.Describe(mark.Input.Point)
            )
        ));
    }

    private int? ColourOf(Mark mark)
    {
        var own = series.Traces.Where(trace =>
            SweepPoints.Agree(trace.Point, mark.Input.Point)
            && Sources(trace.Input).Intersect(Sources(mark.Input)).Any()
        );
        return own.Select(series.ColourOf).Distinct().ToList() is [var colour] ? colour : null;
    }

    private sealed record Mark(StepInput Input, Quantity Quantity)
    {
        public double Position => Quantity.Estimate.Value;
    }
}
