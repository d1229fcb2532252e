namespace CField.Reports;

/// <summary>
/// Gives traces their names, colours and styles. A name holds only what differs: the subject (quantity and step) and
/// the sweep point. Where both differ, colour stands for the point, and the marker or dash pattern for the subject.
/// </summary>
internal sealed class SeriesBuilder
{
    private const int MostMarkers = 40;

    private readonly LinePlot.Options options;
    private readonly SweepPoints points;
    private readonly ILookup<string, string> stepsByQuantity;
    private readonly ILookup<string, string> quantitiesByStep;
    private readonly bool colourIsPoint;
    private readonly Dictionary<string, int> colours;

    public SeriesBuilder(IReadOnlyList<Trace> traces, LinePlot.Options options)
    {
        Traces = traces;
        this.options = options;
        points = new(traces.Select(trace => trace.Point));
        var subjects = traces.Select(trace => (trace.Input.Step, Quantity: trace.YLabel.Name)).Distinct().ToList();
        stepsByQuantity = subjects.ToLookup(subject => subject.Quantity, subject => subject.Step);
        quantitiesByStep = subjects.ToLookup(subject => subject.Step, subject => subject.Quantity);
        var simulated = traces.Where(trace => !trace.IsMeasured).ToList();
        colourIsPoint =
            simulated.DistinctBy(trace => (trace.Input.Step, trace.YLabel.Name)).Count() > 1
            && simulated.All(trace => points.Describe(trace.Point).Length > 0);
        colours = traces.Select(Name).Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    }

    public IReadOnlyList<Trace> Traces { get; }

    public int ColourOf(Trace trace) => colours[Name(trace)];

    /// <summary>What the legend calls a step.</summary>
    public string StepName(string step) => Renamed(step) ?? Markup.Escape(step);

    /// <summary>The data, then the fits.</summary>
    public List<Series> Build()
    {
        // One subject looks the same at every sweep point, even where one curve has a few more points than another.
        var styles = Traces.GroupBy(Subject).ToDictionary(subject => subject.Key, subject => Style([.. subject]));
        var series = Traces.Select(trace => Data(trace, styles[Subject(trace)])).ToList();
        var rivals = Traces
            .Where(trace => trace.Fits.Count > 1)
            .SelectMany(trace => trace.Fits)
            .Select(fit => fit.Step)
            .ToHashSet();

        // A fit goes by its step's name if the user has renamed that, or if it shares its data with another fit.
        string KindOf(Fit fit, Trace trace)
        {
            var isRenamed = Renamed(fit.Step) is not null && fit.Step != trace.Input.Step;
            return isRenamed || rivals.Contains(fit.Step) ? StepName(fit.Step) : Renamed("fit") ?? "fit";
        }

        foreach (var trace in Traces)
        {
            foreach (var fit in trace.Fits)
            {
                series.Add(
                    new("", fit.X, fit.Y, null, SeriesStyle.Dashed, ColourOf(trace)) { Kind = KindOf(fit, trace) }
                );
            }
        }

        return series;
    }

    private Series Data(Trace trace, SeriesStyle style) =>
        new(
            Name(trace),
            trace.X,
            [.. trace.Y.Select(cell => cell.Value)],
            [.. trace.Y.Select(cell => cell.Error)],
            style,
            ColourOf(trace)
        )
        {
            Kind = colourIsPoint && !trace.IsMeasured ? Subject(trace) : "",
            XErrors = trace.XErrors,
        };

    private SeriesStyle Style(List<Trace> traces)
    {
        // Measured points stay points beside a simulation, whatever style that is given.
        var isMeasured = traces.All(trace => trace.IsMeasured);
        if (options.Style is { } style && (!isMeasured || Traces.All(trace => trace.IsMeasured)))
        {
            return style;
        }

        var most = traces.Max(trace =>
            trace.Points.Count(point =>
                options.XRange is not [var low, var high] || (point.X >= low && point.X <= high)
            )
        );
        var isExact = traces.All(trace => trace.Y.All(cell => cell.IsExact || !cell.HasValue));
        var hasFit = traces.Any(trace => trace.Fits.Count > 0);
        if (isMeasured || most <= 1 || !traces.All(IsOrdered))
        {
            return SeriesStyle.Points;
        }

        return most > MostMarkers ? SeriesStyle.Line
            : hasFit ? SeriesStyle.Points
            : isExact ? SeriesStyle.Line
            : SeriesStyle.Joined;
    }

    private static bool IsOrdered(Trace trace)
    {
        var steps = trace.X.Zip(trace.X.Skip(1), (from, to) => to - from).ToList();
        return !(steps.Any(step => step > 0) && steps.Any(step => step < 0));
    }

    private string Name(Trace trace) =>
        Markup.Join(", ", colourIsPoint && !trace.IsMeasured ? "" : Subject(trace), points.Describe(trace.Point));

    private string Subject(Trace trace)
    {
        var step = trace.Input.Step;
        if (Renamed(step) is { } name && quantitiesByStep[step].Count() == 1)
        {
            return name;
        }

        var quantity = options.Legend.FirstOrDefault(entry => trace.YLabel.Matches(entry.For))?.Text
            ?? (stepsByQuantity.Count > 1 || options.Y.Count > 1 ? Symbols.Of(trace.YLabel) : "");
        var method = stepsByQuantity[trace.YLabel.Name].Count() > 1 ? StepName(step) : "";
        return quantity.Length > 0 && method.Length > 0 ? $"{quantity} ({method})" : quantity + method;
    }

    private string? Renamed(string step) => options.Legend.FirstOrDefault(entry => entry.For == step)?.Text;
}
