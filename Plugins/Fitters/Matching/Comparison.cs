namespace CField.Fitters;

/// <summary>
/// The numbers that a fit compares: single values, and curves averaged in bands. Bands are quieter than single rows,
/// and hardly correlated, so their own errors are good weights.
/// </summary>
internal sealed class Comparison
{
    private readonly SimulationFit.Options options;
    private readonly List<(string Name, int[] Rows)> parts = [];
    private readonly double[] axis = [];

    public Comparison(
        SimulationFit.Options options,
        IReadOnlyList<StepInput> measured,
        IEnumerable<IReadOnlyList<StepInput>> simulated
    )
    {
        this.options = options;
        foreach (var name in options.Y)
        {
            if (CurveOf(measured, name) is not var (x, y))
            {
                parts.Add((name, []));
                continue;
            }

            // Only where every simulation has its curve, too.
            var ranges = simulated
                .Select(point => CurveOf(point, name)?.X.Values() ?? throw Lacks(point, name))
                .ToList();
            var from = ranges.Select(range => range[0] - 1e-6).Append(options.From ?? double.MinValue).Max();
            var to = ranges.Select(range => range[^1] + 1e-6).Append(options.To ?? double.MaxValue).Min();
            (axis, Axis) = (x.Values(), x.Label);
            Curve ??= y.Label;
            var rows = Enumerable
                .Range(0, axis.Length)
                .Where(row => axis[row] >= from && axis[row] <= to && y.Cells[row].HasValue)
                .ToList();
            var bands = InBands(rows, y, options.Bands);
            parts.AddRange(bands.Select(band => (name, band.ToArray())));
        }

        Measured = Of(measured);
        if (Array.FindIndex(Measured, cell => !(cell.Error > 0)) is >= 0 and var bad)
        {
            throw new StepFailedException(
                $"the measured '{parts[bad].Name}' has no error to weigh it by. It takes several shots, and "
                    + "better twenty"
            );
        }
    }

    public Estimate[] Measured { get; }

    public Label? Axis { get; }

    public Label? Curve { get; }

    /// <summary>The bands of the first curve: their places among all numbers, and their mean x.</summary>
    public IEnumerable<(int Index, double X)> Bands =>
        parts
            .Index()
            .Where(part => part.Item.Rows.Length > 0 && Curve!.Matches(part.Item.Name))
            .Select(part => (part.Index, part.Item.Rows.Average(row => axis[row])));

    /// <summary>The same numbers of any steps. Their curves are interpolated to the measured x.</summary>
    public Estimate[] Of(IReadOnlyList<StepInput> steps)
    {
        Estimate InBand(string name, int[] rows)
        {
            var (x, y) = CurveOf(steps, name) ?? throw Lacks(steps, name);
            var (xs, weights) = (x.Values(), new Dictionary<int, double>());
            foreach (var at in rows.Select(row => axis[row]))
            {
                var upper = Math.Clamp(
                    Array.FindIndex(xs, own => own >= at) is >= 0 and var found ? found : xs.Length - 1,
                    1,
                    xs.Length - 1
                );
                var share = (at - xs[upper - 1]) / (xs[upper] - xs[upper - 1]);
                weights[upper] = weights.GetValueOrDefault(upper) + share / rows.Length;
                weights[upper - 1] = weights.GetValueOrDefault(upper - 1) + (1 - share) / rows.Length;
            }

            var used = weights.Where(pair => pair.Value != 0).ToList();
            return Estimate.Derive(used.ConvertAll(pair => y.Cells[pair.Key]), cells =>
                cells.Select((cell, i) => cell * used[i].Value).Sum()
            );
        }

        return
        [
            .. parts.Select(part =>
                part.Rows.Length > 0
                    ? InBand(part.Name, part.Rows)
                    : ValueOf(steps, part.Name)?.Estimate ?? throw Lacks(steps, part.Name)
            ),
        ];
    }

    public static Quantity? ValueOf(IReadOnlyList<StepInput> steps, string name) =>
        steps
            .Select(step => step.Result.Find(name))
            .Concat(steps.Select(step => step.Find(name)))
            .OfType<Quantity>()
            .FirstOrDefault();

    // Rows that are lost in the noise count for little, so that a cloud in a wide frame gets most of the bands.
    private static IEnumerable<IGrouping<int, int>> InBands(List<int> rows, Column y, int most)
    {
        var weights = rows.ConvertAll(row => Math.Abs(y.Cells[row].Value) > 3 * y.Cells[row].Error ? 20 : 1);
        var (total, before) = (weights.Sum(), new int[rows.Count]);
        for (var i = 1; i < rows.Count; i++)
        {
            before[i] = before[i - 1] + weights[i - 1];
        }

        return rows.Index().GroupBy(row => before[row.Index] * Math.Min(most, rows.Count) / total, row => row.Item);
    }

    private static InputException Lacks(IReadOnlyList<StepInput> steps, string name) =>
        new(
            $"'{string.Join("' and '", steps.Select(step => step.Step))}' must give '{name}'.{Spelling.Suggest(name, steps.SelectMany(step => step.Names()))}",
            "y"
        );

    private (Column X, Column Y)? CurveOf(IReadOnlyList<StepInput> steps, string name) =>
        options.X is { } x
        && steps.Select(step => step.FindTable(x, name)).OfType<Table>().FirstOrDefault() is { RowCount: > 1 } table
            ? (table.Find(x)!, table.Find(name)!)
            : null;
}
