namespace CField.Reports;

/// <summary>Finds the data that a line plot's x and y name.</summary>
internal static class TraceFinder
{
    private const string MeasuredTable = "measured";

    /// <summary>At least one trace, each with at least one point.</summary>
    public static List<Trace> Find(IReadOnlyList<StepInput> inputs, LinePlot.Options options)
    {
        if (inputs.Count == 0)
        {
            throw new NotApplicableException("there is nothing to plot");
        }

        var names =
            options.Y.Count > 0
                ? options.Y.Distinct().Where(name => Exists(inputs, name, options, "y")).ToList()
                : [DefaultY(inputs, options.X)];
        if (names.Count == 0)
        {
            throw new NotApplicableException($"no input has {Markup.Prose(options.Y)}");
        }

        var x = options.X ?? DefaultX(inputs, names);
        if (!Exists(inputs, x, options, "x"))
        {
            throw new NotApplicableException($"no input has {x}");
        }

        var lineNames = options
            .Vertical.Concat(options.Horizontal)
            .Select(line => line.Value)
            .OfType<string>()
            .ToList();
        var traces = names.SelectMany(y => Of(inputs, x, y, lineNames)).ToList();
        var drawn = traces.Where(trace => trace.Points.Any()).ToList();
        if (drawn.Count == 0)
        {
            var reason = traces
                .SelectMany(trace => trace.Y)
                .Select(cell => cell.Reason)
                .FirstOrDefault(text => text is not null);
            throw new NotApplicableException(
                Markup.Join(": ", $"there is no value of {Markup.Prose(names)} against {x}", reason)
            );
        }

        return WithoutCopies(drawn);
    }

    /// <summary>Whether any input knows a name. An unknown name is an error unless it is optional.</summary>
    public static bool Exists(IReadOnlyList<StepInput> inputs, string name, LinePlot.Options options, string option)
    {
        var exists = inputs.Any(input =>
            input.FindTable(name) is not null || input.Find(name) is not null || input.Names().Contains(name)
        );
        return exists || options.Optional.Contains(name)
            ? exists
            : throw new InputException(
                $"no input has a quantity '{name}'.{Spelling.Suggest(name, inputs.SelectMany(input => input.Names()))}",
                option
            );
    }

    private static IEnumerable<Trace> Of(IReadOnlyList<StepInput> inputs, string x, string y, List<string> lineNames)
    {
        var values = inputs
            .Where(input => input.FindTable(x, y) is null)
            .GroupBy(input => input.Step)
            .SelectMany(step => SweepTraces.Of(step, x, y))
            .ToList();

        // A fit across the sweep repeats the single values as a table. If it is here for a reference line, that is all
        // it gives.
        var curves = inputs.Where(input =>
            values.Count == 0 || !lineNames.Any(name => input.Result.Find(name) is not null)
        );
        var steps = inputs.Select(input => input.Step).Distinct().ToList();
        return values
            .Concat(curves.Select(input => Curve(input, x, y)).OfType<Trace>())
            .OrderBy(trace => steps.IndexOf(trace.Input.Step));
    }

    private static Trace? Curve(StepInput input, string x, string y)
    {
        if (
            input.FindTable(x, y) is not { } table
            || table.Find(x) is not { Text: null } xs
            || table.Find(y) is not { Text: null } ys
        )
        {
            return null;
        }

        var model = input.Result.Tables.FirstOrDefault(other =>
            IsModel(other) && other.Find(x) is not null && !ReferenceEquals(other, table)
        );
        var isFitted = table.Columns.ElementAtOrDefault(1)?.Label == ys.Label;
        var fitted = model?.Find(y) ?? (isFitted ? model?.Find("fit") : null);
        var upstream = input.Upstream.Select(source => source.FindTable(x, y)).OfType<Table>().ToList();
        var fitsMeasured = model is not null && upstream.Exists(source => source.Name == MeasuredTable);
        List<Fit> fits =
            fitted is not null && model?.Find(x) is { } along ? [new(input.Step, along.Values(), fitted.Values())] : [];
        return new(input, input.Point, xs.Label, ys.Label, xs.Values(), ys.Cells)
        {
            XErrors = xs.Errors(),
            IsMeasured = table.Name == MeasuredTable || fitsMeasured,
            IsBorrowed = model is not null || upstream.Count > 0,
            Fits = fits,
        };
    }

    private static bool IsModel(Table table) =>
        table.Name == "model" || table.Name.EndsWith("-model", StringComparison.Ordinal);

    /// <summary>
    /// Draws points once, with all their fits, although a measurement and each of its fits repeat them.
    /// </summary>
    private static List<Trace> WithoutCopies(List<Trace> traces)
    {
        foreach (var copy in traces.Where(trace => trace.IsBorrowed).Reverse().ToList())
        {
            if (traces.Find(other => other.Input.Step != copy.Input.Step && other.Covers(copy)) is { } original)
            {
                original.Fits.AddRange(copy.Fits);
                traces.Remove(copy);
            }
        }

        return traces;
    }

    private static string DefaultY(IReadOnlyList<StepInput> inputs, string? x)
    {
        var tables = inputs.SelectMany(input => input.Result.Tables).Where(table => table.Columns.Count > 1).ToList();
        var table = tables.Find(table => x is null || table.Find(x) is not null) ?? tables.FirstOrDefault();
        var known = string.Join(", ", inputs.SelectMany(input => input.Names()).Distinct());
        return table?.Columns[x is not null && table.Columns[1].Label.Matches(x) ? 0 : 1].Label.Name
            ?? throw new InputException(
                $"no input has a table, so \"y\" must say what to plot. The inputs have: {known}.",
                "y"
            );
    }

    private static string DefaultX(IReadOnlyList<StepInput> inputs, List<string> names)
    {
        var table = names
            .SelectMany(name => inputs.Select(input => input.FindTable(name)))
            .FirstOrDefault(table => table is not null);
        var swept = inputs
            .SelectMany(input => input.Point)
            .Where(coordinate => coordinate.Number is not null)
            .GroupBy(coordinate => coordinate.Label.Name);
        return table?.Columns[0].Label.Name
            ?? swept.MaxBy(values => values.DistinctBy(value => value.Number).Count())?.Key
            ?? throw new InputException(
                "no number is swept and y is not in a table, so \"x\" must say what to plot against",
                "x"
            );
    }
}
