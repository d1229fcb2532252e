namespace CField.Reports;

/// <summary>
/// Draws a line plot's formulas. One that depends on the sweep point is drawn for each colour of data.
/// </summary>
internal sealed class TheoryCurves(LinePlot.Options options)
{
    private const int Points = 300;

    private readonly List<(LinePlot.TheoryCurve Curve, Formula Formula, FormulaScope Scope)> theories =
    [
        .. options.Theory.Select(curve =>
            (curve, Formula.Parse(curve.Formula, "theory"), new FormulaScope(curve.Constants, "theory"))
        ),
    ];

    /// <summary>The curves. A sentence on each that cannot be drawn is added to <paramref name="remarks"/>.</summary>
    public List<Series> Build(IReadOnlyList<StepInput> inputs, SeriesBuilder data, List<string> remarks)
    {
        var series = new List<Series>();
        var style = data.Traces.Any(trace => trace.Fits.Count > 0) ? SeriesStyle.Dotted : SeriesStyle.Dashed;
        var simulated = data.Traces.Where(trace => !trace.IsMeasured).DefaultIfEmpty(data.Traces[0]).ToList();
        foreach (var (curve, formula, scope) in theories)
        {
            var text = curve.Text ?? Markup.Escape(formula.Text);
            var xs = Positions(curve.Range ?? options.XRange, data.Traces);
            var drawn = simulated
                .DistinctBy(data.ColourOf)
                .Select(trace => (Colour: data.ColourOf(trace), Ys: Evaluate(formula, scope, xs, trace, inputs)))
                .Select(one => one with { Ys = NearData(one.Ys, data.Traces) })
                .ToList();
            if (!drawn.Any(one => one.Ys.Any(double.IsFinite)))
            {
                remarks.Add($"The curve “{text}” has no value near the data");
            }
            else if (drawn.TrueForAll(one => one.Ys.SequenceEqual(drawn[0].Ys)))
            {
                series.Add(new(text, xs, drawn[0].Ys, Style: style));
            }
            else
            {
                series.AddRange(
                    drawn.Select(one => new Series("", xs, one.Ys, null, style, one.Colour) { Kind = text })
                );
            }
        }

        return series;
    }

    private double[] Evaluate(
        Formula formula,
        FormulaScope scope,
        double[] xs,
        Trace trace,
        IReadOnlyList<StepInput> inputs
    )
    {
        var own = inputs.Where(input => SweepPoints.Agree(trace.Point, input.Point)).ToList();
        bool IsX(string name) => name == "x" || trace.XLabel.Matches(name);
        double ValueOf(string name) =>
            scope.Find(name, own)?.Value
            ?? (options.Optional.Contains(name) ? double.NaN : throw scope.Missing(name, own));

        var values = formula.Variables.Select(name => IsX(name) ? (double?)null : ValueOf(name)).ToArray();
        return Array.ConvertAll(xs, x => formula.Evaluate(Array.ConvertAll(values, value => value ?? x)));
    }

    private double[] Positions(IReadOnlyList<double>? range, IReadOnlyList<Trace> traces)
    {
        var xs = range
            ?? [.. traces.SelectMany(trace => trace.X).Where(x => options.LogX ? x > 0 : double.IsFinite(x))];
        var (from, to) = (xs.DefaultIfEmpty(1).Min(), xs.DefaultIfEmpty(1).Max());
        if (from == to)
        {
            // A single point has no extent, so the curve spans the axis that is drawn round it.
            (from, to) = from == 0 ? (-1, 1) : (0.9 * from, 1.1 * from);
        }

        return
        [
            .. Enumerable
                .Range(0, Points)
                .Select(i => i / (Points - 1.0))
                .Select(part => options.LogX ? from * Math.Pow(to / from, part) : from + (to - from) * part),
        ];
    }

    /// <summary>
    /// Cuts a curve off where it would flatten the data, as 1/k² does near 0, unless the axis is fixed.
    /// </summary>
    private double[] NearData(double[] ys, IReadOnlyList<Trace> traces)
    {
        double Height(double y) => options.LogY ? Math.Log10(y) : y;
        var data = traces
            .SelectMany(trace => trace.Points)
            .Select(point => Height(point.Y))
            .Where(double.IsFinite)
            .ToList();
        var (low, high) = (data.DefaultIfEmpty().Min(), data.DefaultIfEmpty().Max());
        var room = Math.Max(high - low, options.LogY ? 1 : Math.Abs(high));
        bool IsNear(double y) => Height(y) >= low - room && Height(y) <= high + room;
        var isCut = options.YRange is null && ys.Any(IsNear);
        return Array.ConvertAll(ys, y => double.IsFinite(y) && (!isCut || IsNear(y)) ? y : double.NaN);
    }
}
