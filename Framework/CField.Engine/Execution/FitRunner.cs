namespace CField.Engine.Execution;

/// <summary>Picks the curve for a fitter, and carries the jackknife through the fit.</summary>
internal sealed class FitRunner(IFitter fitter, CancellationToken cancellation)
{
    private const int ModelPoints = 200;

    public StepResult Run(IReadOnlyList<StepInput> inputs, string? x, string? y, bool gathers)
    {
        if (!gathers && CurvesInTime(inputs, x, y) is { } curves)
        {
            return FitAtEachTime(curves, x, y, inputs[0].Gas);
        }

        var (xs, ys) = gathers ? Gathered(inputs, x ?? fitter.DefaultSweepAxis, y) : Tabulated(inputs, x, y);
        return FitCurve(xs, ys, inputs[0].Gas);
    }

    /// <summary>
    /// The table to be fitted, if it holds one curve for each time and the time is not to be fitted against.
    /// </summary>
    private static Table? CurvesInTime(IReadOnlyList<StepInput> inputs, string? x, string? y)
    {
        string[] names = [.. new[] { x, y }.OfType<string>()];
        var table = inputs
            .SelectMany(input => input.Result.Tables)
            .FirstOrDefault(table => names.All(name => table.Find(name) is not null));
        return
            table is { IsInTime: true, Columns: [var time, _, _, ..], RowCount: > 0 } && !names.Any(time.Label.Matches)
            ? table
            : null;
    }

    private StepResult FitAtEachTime(Table curves, string? x, string? y, Gas? gas)
    {
        List<Moment> fits = [];
        foreach (var (time, curve) in curves.AtEachTime())
        {
            var xs = x is null ? curve.Columns[0] : curve.Find(x)!;
            var ys = y is null ? curve.Columns[1] : curve.Find(y)!;
            fits.Add(new(time, FitCurve(xs, ys, gas)));
        }

        return Timeline.Join(fits, hasErrors: curves.Columns.Any(column => column.Cells.Any(cell => cell.Error > 0)));
    }

    private StepResult FitCurve(Column xs, Column ys, Gas? gas)
    {
        cancellation.ThrowIfCancellationRequested();
        var points = xs
            .Cells.Zip(ys.Cells, (at, value) => (X: fitter.UsesXErrors ? at : Estimate.Exact(at.Value), Y: value))
            .Where(point => point.X.HasValue && point.Y.HasValue)
            .OrderBy(point => point.X.Value)
            .ToList();
        xs = new(xs.Label, points.ConvertAll(point => point.X));
        ys = new(ys.Label, points.ConvertAll(point => point.Y));
        var curve = new Curve(xs.Values(), ys.Values(), ys.Errors(), gas)
        {
            XLabel = xs.Label,
            CentralX = fitter.UsesXErrors ? xs.Values() : null,
            XErrors = fitter.UsesXErrors ? xs.Errors() : null,
        };
        var fit = points.Count == 0 ? Fit.None($"{ys.Label.Name} has no values") : fitter.Fit(curve);
        if (fit.Failure is null && fit.Values.Length != fitter.Parameters.Count)
        {
            throw new StepFailedException(
                $"the fit gave {fit.Values.Length} values for {fitter.Parameters.Count} parameters"
            );
        }

        var result = new StepResult { Tables = { new("data", [xs, ys]) } };
        var estimates = fit.Failure is null ? WithErrors(fit, curve, xs, ys) : WithoutValues(fit);
        foreach (var (label, estimate) in fitter.Parameters.Zip(estimates))
        {
            _ = result.Add(label, estimate);
        }

        if (fit.ReducedChiSquare is { } chiSquare)
        {
            _ = result.Add(new("reduced_chi2", Symbol: "χ^{2}/ν"), chiSquare);
        }

        var miss = fit.Failure is null ? FitQuality.Warning(fit, curve) : null;
        foreach (var warning in fit.Warnings.Prepend(miss).OfType<string>())
        {
            result.Warnings.Add(warning);
        }

        var lacksError = estimates.Any(estimate => estimate.HasValue && double.IsNaN(estimate.Error));
        if (lacksError && curve.Errors.All(double.IsFinite))
        {
            result.Warnings.Add("The fit fails when a block of samples is left out, so its error is unknown.");
        }

        if (fit.Scatter is not null)
        {
            result.Notes.Add("The points have no errors, so those of the fit come from their scatter about it.");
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

    /// <summary>Repeats the fit on every replica of the points, unless they are too many for that.</summary>
    private Estimate[] WithErrors(Fit fit, Curve curve, Column xs, Column ys)
    {
        var count = ys.Count;
        var values = ys.Cells;
        if (fit.Scatter is { } scatter)
        {
            var name = Hashes.OfText(string.Join(' ', curve.Y.Select(Amount.Format)))[..12];
            values = [.. curve.Y.Select((value, i) => Estimate.Given(value, scatter, $"{name}:{i}"))];
        }

        double[] Refit(double[] replica)
        {
            cancellation.ThrowIfCancellationRequested();
            var moved = curve with { Y = replica[..count], X = fitter.UsesXErrors ? replica[count..] : curve.X };
            var again = fitter.Fit(moved);
            return again.Failure is null ? again.Values : Array.ConvertAll(fit.Values, _ => double.NaN);
        }

        Estimate[] inputs = [.. values, .. fitter.UsesXErrors ? xs.Cells : []];
        return !ManyErrors.AreIn(inputs) ? Estimate.DeriveMany(inputs, Refit)
            : fit.Slopes is { } slopes ? ManyErrors.BySlopes(inputs, fit.Values, slopes)
            : ManyErrors.ByGroups(inputs, Refit);
    }

    /// <summary>A fit that does not hold keeps only the numbers that do not depend on the data.</summary>
    private Estimate[] WithoutValues(Fit fit) =>
        [
            .. fitter.Parameters.Select(
                (_, i) =>
                    i < fit.Values.Length && double.IsFinite(fit.Values[i])
                        ? Estimate.Exact(fit.Values[i])
                        : Estimate.None(fit.Failure!)
            ),
        ];

    private static (Column X, Column Y) Tabulated(IReadOnlyList<StepInput> inputs, string? x, string? y)
    {
        string[] names = [.. new[] { x, y }.OfType<string>()];
        var table = inputs.Select(input => input.FindTable(names)).FirstOrDefault(found => found?.Columns.Count > 1);
        if (table is not null)
        {
            return (x is null ? table.Columns[0] : table.Find(x)!, y is null ? table.Columns[1] : table.Find(y)!);
        }

        const string Advice = "To fit a value across a sweep, add \"over\"";
        var step = inputs[0].Step;
        if (names.FirstOrDefault(name => inputs.All(input => input.FindTable(name) is null)) is not { } missing)
        {
            throw new InputException($"'{step}' gives no curve to fit. {Advice}, \"x\" and \"y\".", "of");
        }

        var suggestion = Spelling.Suggest(missing, inputs[0].Names());
        throw new InputException(
            $"'{step}' has no column '{missing}'.{suggestion} {Advice}.",
            missing == x ? "x" : "y"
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
