namespace CField.Reports;

/// <summary>Plots columns of tables, or single values across a sweep.</summary>
[Plugin(
    "line-plot",
    "Plots curves, or single values across a sweep, with errors, fits and reference lines.",
    ResultsVersion = 1
)]
internal sealed class LinePlot : IPlotter, IInputCheck
{
    private readonly Options options;
    private readonly TheoryCurves theory;

    public LinePlot(Options options)
    {
        this.options = options;
        CheckRange(options.XRange, options.LogX, "xRange");
        CheckRange(options.YRange, options.LogY, "yRange");
        CheckLines(options.Vertical, options.LogX, "vertical");
        CheckLines(options.Horizontal, options.LogY, "horizontal");
        foreach (var curve in options.Theory)
        {
            CheckRange(curve.Range, options.LogX, "theory");
        }

        theory = new(options);
    }

    public void Check(IReadOnlyList<Preview> inputs)
    {
        void Require(string option, IEnumerable<string?> names)
        {
            foreach (var name in names.OfType<string>().Except(options.Optional))
            {
                Preview.RequireName(inputs, name, option);
            }
        }

        Require("x", [options.X]);
        Require("y", options.Y);
        Require("vertical", options.Vertical.Select(line => line.Value));
        Require("horizontal", options.Horizontal.Select(line => line.Value));
    }

    public Figure Plot(IReadOnlyList<StepInput> inputs)
    {
        var traces = TraceFinder.Find(CurvesInTime.Expand(inputs, options), options);
        var series = new SeriesBuilder(traces, options);
        var lines = new ReferenceLines(inputs, series, options);
        var x = MakeAxis(traces.Select(trace => trace.XLabel), options.XLabel, options.LogX, options.XRange);
        var y = MakeAxis(traces.Select(trace => trace.YLabel), options.YLabel, options.LogY, options.YRange);
        var panel = new Panel(x, y, [.. series.Build(), .. theory.Build(inputs, series, lines.Remarks)])
        {
            Title = options.Title,
            Guides = lines.Guides,
        };
        var shared = new SweepPoints(traces.Select(trace => trace.Point)).SharedSentence;
        return new(
            Markup.Sentences([
                options.Caption ?? Describe(traces, panel.Series),
                shared,
                Dropped(traces),
                .. lines.Remarks,
            ]),
            [panel]
        );
    }

    private static void CheckRange(IReadOnlyList<double>? range, bool logarithmic, string option)
    {
        if (range is not null && (range is not [var low, var high] || low >= high))
        {
            throw new InputException("a range is two numbers, the lower one first", option);
        }

        if (logarithmic && range?[0] <= 0)
        {
            throw new InputException("the range of a logarithmic axis must lie above zero", option);
        }
    }

    private static void CheckLines(IReadOnlyList<ReferenceLine> lines, bool logarithmic, string option)
    {
        if (lines.Any(line => (line.At is null) == (line.Value is null)))
        {
            throw new InputException(
                "a reference line takes either \"at\", a number, or \"value\", the name of a result",
                option
            );
        }

        if (logarithmic && lines.Any(line => line.At <= 0))
        {
            throw new InputException("a reference line on a logarithmic axis must lie above zero", option);
        }
    }

    private static Axis MakeAxis(
        IEnumerable<Label> quantities,
        string? text,
        bool logarithmic,
        IReadOnlyList<double>? range
    )
    {
        // A column of a user's table may not state the unit that the simulation gives to the same quantity.
        var all = quantities.DistinctBy(label => label.Heading).ToList();
        var labels = all.FindAll(label =>
            label.Unit.Length > 0 || !all.Exists(other => other.Name == label.Name && other.Unit.Length > 0)
        );
        var oneUnit = labels.All(label => label.Unit == labels[0].Unit);
        var symbol = text
            ?? string.Join(
                ", ",
                labels.Select(label => oneUnit ? Symbols.Of(label) : Symbols.WithUnit(label)).Distinct()
            );
        return new(
            new(labels[0].Name, oneUnit && text is null ? labels[0].Unit : "", symbol),
            logarithmic,
            range?[0],
            range?[1]
        );
    }

    private static string Describe(List<Trace> traces, IReadOnlyList<Series> series) =>
        Markup.Sentences(
            $"{Markup.Prose(traces.Select(trace => Symbols.Of(trace.YLabel)))} against {Symbols.Of(traces[0].XLabel)}, "
                + $"from {Markup.Prose(traces.Select(trace => $"“{Markup.Escape(trace.Input.Step)}”"))}",
            DescribeErrors(series.Where(one => one.Errors?.Any(error => error > 0) == true))
        );

    private static string? DescribeErrors(IEnumerable<Series> withErrors) =>
        withErrors.Select(series => series.Style is SeriesStyle.Joined or SeriesStyle.Points).Distinct().ToList() switch
        {
            [] => null,
            [var bars] => $"{(bars ? "Error bars" : "Shaded bands")} show one standard error",
            _ => "Error bars and shaded bands show one standard error",
        };

    private string? Dropped(IReadOnlyList<Trace> traces)
    {
        var points = traces.SelectMany(trace => trace.Points).ToList();
        var dropped = points.Count(point => (options.LogX && point.X <= 0) || (options.LogY && point.Y <= 0));
        if (dropped == points.Count)
        {
            throw new NotApplicableException("no point lies above zero, so a logarithmic axis shows none");
        }

        return dropped == 0
            ? null
            : $"The logarithmic scale leaves out {dropped} {(dropped == 1 ? "point" : "points")} at or below zero";
    }

    internal sealed record Options
    {
        [Option(
            "The column or single value along x. By default, the table's first column, or else the swept parameter."
        )]
        public string? X { get; init; }

        [Option("The columns or single values along y. By default, the first table's second column.")]
        public IReadOnlyList<string> Y { get; init; } = [];

        [Option("Whether the x axis is logarithmic.")]
        public bool LogX { get; init; }

        [Option("Whether the y axis is logarithmic.")]
        public bool LogY { get; init; }

        [Option("The ends of the x axis, as plain numbers in its unit.", Count = 2)]
        public IReadOnlyList<double>? XRange { get; init; }

        [Option("The ends of the y axis, as plain numbers in its unit.", Count = 2)]
        public IReadOnlyList<double>? YRange { get; init; }

        [Option("Replaces the x axis's symbol and unit.")]
        public string? XLabel { get; init; }

        [Option("Replaces the y axis's symbols and unit.")]
        public string? YLabel { get; init; }

        [Option(
            "How the data are drawn. By default, dense curves and exact values are lines, and the rest are points."
        )]
        public SeriesStyle? Style { get; init; }

        [Option("What the legend calls steps and quantities.")]
        public IReadOnlyList<LegendName> Legend { get; init; } = [];

        [Option("Reference lines at values of x.")]
        public IReadOnlyList<ReferenceLine> Vertical { get; init; } = [];

        [Option("Reference lines at values of y.")]
        public IReadOnlyList<ReferenceLine> Horizontal { get; init; } = [];

        [Option("Names in y or in reference lines that may be missing, because their step can be left out.")]
        public IReadOnlyList<string> Optional { get; init; } = [];

        [Option("A heading above the axes.")]
        public string? Title { get; init; }

        [Option("The caption in the report. By default, it says what is plotted.")]
        public string? Caption { get; init; }

        [Option("Curves to draw from formulas.", Added = true)]
        public IReadOnlyList<TheoryCurve> Theory { get; init; } = [];

        [Option(
            "For a curve that changes in time, when to draw it. By default, at six times.",
            Unit = "ms",
            Added = true
        )]
        public IReadOnlyList<double>? Times { get; init; }
    }

    internal sealed record TheoryCurve
    {
        [Option(
            "The value along y, in terms of the quantity along x and any single values, as in 1 - (T/T_KT)^2.",
            Formula = true
        )]
        public required string Formula { get; init; }

        [Option("The curve's entry in the legend. By default, the formula.")]
        public string? Text { get; init; }

        [Option("Where it starts and ends along x. By default, it spans the data.", Count = 2)]
        public IReadOnlyList<double>? Range { get; init; }

        [Option("Numbers that the formula uses, such as the workflow's parameters.")]
        public IReadOnlyList<FormulaConstant> Constants { get; init; } = [];
    }

    internal sealed record LegendName
    {
        [Option("The name of a step or of a quantity.")]
        public required string For { get; init; }

        [Option("What the legend says instead.")]
        public required string Text { get; init; }
    }

    internal sealed record ReferenceLine
    {
        [Option("The line's position, as a plain number in the axis's unit.")]
        public double? At { get; init; }

        [Option("The name of a single value, such as T_KT. Each input that has it gives a line.")]
        public string? Value { get; init; }

        [Option("The line's entry in the legend. By default, the value's symbol.")]
        public string? Text { get; init; }
    }
}
