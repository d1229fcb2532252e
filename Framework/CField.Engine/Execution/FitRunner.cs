namespace CField.Engine.Execution;

/// <summary>Picks the curve for a fitter, and carries the jackknife through the fit.</summary>
internal static class FitRunner
{
    private const int ModelPoints = 200;

    public static StepResult Run(IFitter fitter, IReadOnlyList<StepInput> inputs, string? x, string? y, bool gathers)
    {
        var (xs, ys) = gathers ? Gathered(inputs, x ?? "T", y) : Tabulated(inputs, x, y);
        var points = xs
            .Cells.Zip(ys.Cells, (at, value) => (At: at.Value, Value: value))
            .Where(point => double.IsFinite(point.At) && point.Value.HasValue)
            .OrderBy(point => point.At)
            .ToList();
        var values = points.ConvertAll(point => point.Value);
        var curve = new Curve(
            [.. points.Select(point => point.At)],
            [.. values.Select(value => value.Value)],
            [.. values.Select(value => value.Error)],
            inputs[0].Gas
        );
        var fit = points.Count == 0 ? Fit.None($"{ys.Label.Name} has no values") : fitter.Fit(curve);
        if (fit.Failure is null && fit.Values.Length != fitter.Parameters.Count)
        {
            throw new StepFailedException(
                $"the fit gave {fit.Values.Length} values for {fitter.Parameters.Count} parameters"
            );
        }

        var result = new StepResult
        {
            Tables = { new("data", [Column.Exact(xs.Label, curve.X), new(ys.Label, values)]) },
        };
        var estimates = fit.Failure is { } reason
            ?
            [
                .. fitter.Parameters.Select(
                    (_, i) =>
                        i < fit.Values.Length && double.IsFinite(fit.Values[i])
                            ? Estimate.Exact(fit.Values[i])
                            : Estimate.None(reason)
                ),
            ]
            : Estimate.DeriveMany(values, replica =>
                fitter.Fit(curve with { Y = replica }) is { Failure: null } again
                    ? again.Values
                    : Array.ConvertAll(fit.Values, _ => double.NaN)
            );
        foreach (var (label, estimate) in fitter.Parameters.Zip(estimates))
        {
            _ = result.Add(label, estimate);
        }

        var unstable =
            estimates.Any(estimate => estimate.HasValue && double.IsNaN(estimate.Error))
            && curve.Errors.All(double.IsFinite);
        foreach (
            var warning in unstable
                ? fit.Warnings.Append("The fit fails when a block of samples is left out, so its error is unknown.")
                : fit.Warnings
        )
        {
            result.Warnings.Add(warning);
        }

        if (fit.Model is { } model)
        {
            var (from, to) = fit.To > fit.From ? (fit.From, fit.To) : (curve.X[0], curve.X[^1]);
            var dense = Enumerable
                .Range(0, ModelPoints)
                .Select(i => from + (to - from) * i / (ModelPoints - 1))
                .ToList();
            result.Tables.Add(new("model", [Column.Exact(xs.Label, dense), Column.Exact("fit", dense.Select(model))]));
        }

        return result;
    }

    private static (Column X, Column Y) Tabulated(IReadOnlyList<StepInput> inputs, string? x, string? y)
    {
        string[] names = [.. new[] { x, y }.OfType<string>()];
        var table = inputs.Select(input => input.FindTable(names)).FirstOrDefault(found => found?.Columns.Count > 1);
        return table is not null
            ? (x is null ? table.Columns[0] : table.Find(x)!, y is null ? table.Columns[1] : table.Find(y)!)
            : throw (
                names.FirstOrDefault(name => inputs.All(input => input.FindTable(name) is null)) is { } missing
                    ? new InputException(
                        $"'{inputs[0].Step}' has no column '{missing}'.{Spelling.Suggest(missing, inputs[0].Names())} To fit a value "
                            + "across a sweep, add \"over\".",
                        missing == x ? "x" : "y"
                    )
                    : new InputException(
                        $"'{inputs[0].Step}' gives no curve to fit. To fit a value across a sweep, add \"over\", \"x\" and \"y\".",
                        "of"
                    )
            );
    }

    private static (Column X, Column Y) Gathered(IReadOnlyList<StepInput> inputs, string x, string? y)
    {
        y ??= inputs[0].Result.Values is [var first, ..]
            ? first.Label.Name
            : throw new InputException($"'{inputs[0].Step}' gives no single numbers; name one with \"y\".", "of");
        return (Collect(x, "x"), Collect(y, "y"));

        Column Collect(string name, string key)
        {
            var found = inputs.Select(input => input.Find(name)).ToList();
            var label = found.Find(quantity => quantity is not null)?.Label
                ?? throw new InputException(
                    $"'{inputs[0].Step}' has no value '{name}'.{Spelling.Suggest(name, inputs[0].Names())}",
                    key
                );
            return new(label, found.ConvertAll(quantity => quantity?.Estimate ?? double.NaN));
        }
    }
}
