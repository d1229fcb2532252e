using static System.FormattableString;

namespace CField.Fitters;

/// <summary>
/// Walks along the parameters' <see cref="Ladder"/>s. At each point it fits a quadratic through the simulations round
/// it, and moves to the point nearest to the answer. Simulations that it lacks, it asks the host for.
/// </summary>
[Plugin(
    "simulation-fit",
    "Fits a workflow's parameters, so that simulated results meet measured ones. It runs the simulations "
        + "that it needs.",
    ResultsVersion = 1,
    AsksForPoints = true,
    Method = "Parameters were fitted by least squares, with a quadratic through the nearest simulations. Their errors "
        + "count the shots, the simulations' noise and that quadratic."
)]
internal sealed partial class SimulationFit : IStep
{
    // The answer may lie this many steps from the middle of its simulations.
    private const double Near = 0.8;
    private const int MostFitted = 5;
    private const double GrossMisfit = 0.1;

    private readonly Options options;

    public SimulationFit(Options options)
    {
        this.options = options;
        if (options.Parameters.Count is 0 or > MostFitted || options.Y.Count == 0)
        {
            throw new InputException($"it needs from 1 to {MostFitted} 'parameters', and a name in 'y'", "parameters");
        }
    }

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var all = options.Parameters.Select(parameter => new Ladder(parameter, inputs)).ToList();
        var ladders = all.FindAll(ladder => !ladder.IsHeld);
        var simulated = inputs
            .Where(input => input.Point.Any(axis => all.Exists(ladder => ladder.Name == axis.Label.Name)))
            .ToList();
        var measured = inputs.Where(input => input.Step == options.Measured).ToList();
        if (measured.Count != 1 || ladders.Count == 0)
        {
            throw new InputException(
                "it needs a parameter that is not held, and 'measured' must name one step in 'of'",
                "measured"
            );
        }

        var (model, result) = (new LocalModel(ladders.Count), new StepResult());
        List<StepInput> At(int[] point) => ResultsAt(simulated, ladders, point);
        int[] Inside(IEnumerable<double> place) =>
            [.. place.Zip(ladders, (at, ladder) => (int)Math.Clamp(Math.Round(at), ladder.Least + 1, ladder.Most - 1))];

        List<int[]> visited = [];
        (int[] Centre, Comparison Numbers, LocalFit Fit, List<List<StepInput>> Points)? last = null;
        for (var centre = Inside(FirstPlace(ladders, measured, simulated)); !visited.Exists(centre.SequenceEqual);)
        {
            visited.Add(centre);
            var places = model.Offsets.ConvertAll(offset => centre.Zip(offset, (a, b) => a + b).ToArray());
            var points = places.ConvertAll(At);
            var steps = simulated.DistinctBy(input => input.Step).Count();
            if (points.Exists(point => point.Count == 0 || point.Count < steps))
            {
                Ask(places.Where((_, i) => points[i].Count == 0 || points[i].Count < steps), all, result);
                break;
            }

            var numbers = new Comparison(options, measured, points);
            var known = ladders.Index().Where(ladder => ladder.Item.Value is not null).ToList();
            Estimate[] Simulated(List<StepInput> point, int[] place) =>
                [.. numbers.Of(point), .. known.Select(ladder => (Estimate)ladder.Item.ValueAt(place[ladder.Index]))];
            var calibrations = known.Select(ladder =>
                Estimate.Given(ladder.Item.First, ladder.Item.Error, ladder.Item.Name)
            );
            var fit = new LocalFit(model, [.. points.Zip(places, Simulated)], [.. numbers.Measured, .. calibrations]);
            last = (centre, numbers, fit, points);

            // An answer that is vague by more than a step gains nothing from moving.
            var isThere = fit
                .Place.Zip(fit.Shifts)
                .All(pair => Math.Abs(pair.First) < Math.Max(Near, pair.Second.Error / 2));
            centre =
                isThere || visited.Count == options.Moves ? centre : Inside(centre.Zip(fit.Place, (a, b) => a + b));
        }

        if (last is var (middle, compared, best, nearby))
        {
            Draw(compared, best, result);
            Describe(ladders, middle, best, nearby, result);
            Relay(nearby[model.Offsets.FindIndex(offset => offset.All(step => step == 0))], result);
        }

        return result;
    }

    // A step that does not depend on a parameter serves all its values.
    private static List<StepInput> ResultsAt(List<StepInput> simulated, List<Ladder> ladders, int[] point) =>
        simulated.FindAll(input =>
            ladders
                .Zip(point)
                .All(pair =>
                    input.Point.FirstOrDefault(axis => axis.Label.Name == pair.First.Name)?.Number is not { } value
                    || Math.Abs(pair.First.PlaceOf(value) - pair.Second) < 1e-2
                )
        );

    private static void Ask(IEnumerable<int[]> places, List<Ladder> all, StepResult result)
    {
        foreach (var place in places)
        {
            var rungs = new Queue<int>(place);
            result.WantedPoints.Add(
                all.ToDictionary(ladder => ladder.Name, ladder => ladder.TextAt(ladder.IsHeld ? 0 : rungs.Dequeue()))
            );
        }

        result.Warnings.Add(
            $"The fit is not finished: it lacks {result.WantedPoints.Count} simulations. Run the same command "
                + "again, unless they failed."
        );
    }

    private static void Draw(Comparison numbers, LocalFit fit, StepResult result)
    {
        if (numbers is not { Axis: { } axis, Curve: { } curve })
        {
            return;
        }

        var bands = numbers.Bands.ToList();
        var x = Column.Exact(axis, bands.Select(band => band.X));
        result.Tables.Add(new("data", [x, new(curve, bands.ConvertAll(band => numbers.Measured[band.Index]))]));
        result.Tables.Add(new("model", [x, Column.Exact(curve, bands.Select(band => fit.Best[band.Index].Value))]));
        result.Tables.Add(
            new(
                "residuals",
                [
                    x,
                    new(
                        new("residual", Symbol: "(data − fit)/error"),
                        bands.ConvertAll(band => fit.Residual[band.Index])
                    ),
                ]
            )
        );
    }

    // The simulations' own warnings are left out of the report, so those of the nearest one are passed on.
    private static void Relay(IEnumerable<StepInput> nearest, StepResult result)
    {
        static IEnumerable<StepInput> WithUpstream(StepInput input) =>
            input.Upstream.SelectMany(WithUpstream).Append(input);
        var sources = nearest.SelectMany(WithUpstream).Where(input => input.Result.Gas is not null);
        foreach (var warning in sources.SelectMany(input => input.Result.Warnings).Distinct())
        {
            result.Warnings.Add($"In the nearest simulation: {warning}");
        }
    }

    private double[] FirstPlace(List<Ladder> ladders, List<StepInput> measured, List<StepInput> simulated)
    {
        if (ladders.TrueForAll(ladder => double.IsFinite(ladder.First)))
        {
            return [.. ladders.Select(ladder => ladder.PlaceOf(ladder.First))];
        }

        // The point of the sweep that misses the data least.
        var compared = simulated
            .FindAll(input => input.Names().Any(options.Y.Contains))
            .GroupBy(input => string.Join(';', input.Point))
            .Select(point => point.ToList())
            .ToList();
        var numbers = new Comparison(options, measured, compared);
        var best = compared.MinBy(point =>
            numbers.Of(point).Zip(numbers.Measured, (a, b) => Math.Pow((a.Value - b.Value) / b.Error, 2)).Sum()
        )!;
        return
        [
            .. ladders.Select(ladder =>
                ladder.PlaceOf(
                    double.IsFinite(ladder.First)
                        ? ladder.First
                        : best[0].Point.First(axis => axis.Label.Name == ladder.Name).Number!.Value
                )
            ),
        ];
    }

    private void Describe(
        List<Ladder> ladders,
        int[] centre,
        LocalFit fit,
        List<List<StepInput>> points,
        StepResult result
    )
    {
        foreach (var name in options.Report)
        {
            var found = points.ConvertAll(point => Comparison.ValueOf(point, name));
            result.Add(
                found[0]?.Label ?? name,
                found.Contains(null)
                    ? Estimate.None($"not every simulation gives {name}")
                    : fit.Predict([.. found.Select(value => value!.Estimate)])
            );
        }

        var values = ladders
            .Select((ladder, i) => fit.Shifts[i].Map(shift => ladder.ValueAt(centre[i] + fit.Place[i] + shift)))
            .ToList();
        ladders.Zip(values).ToList().ForEach(pair => result.Add(new(pair.First.Name, pair.First.Unit), pair.Second));
        var (reduced, chance) = fit.Goodness();
        result.Add(new("reduced_chi2", Symbol: "χ^{2}/ν"), reduced).Add(new("p_value", Symbol: "p"), chance);
        double Correlation(Estimate a, Estimate b) =>
            Math.Clamp(LocalFit.Covariance(a, b) / (a.Error * b.Error), -1, 1);
        result.Tables.Add(
            new(
                "correlations",
                [
                    Column.OfText("parameter", ladders.Select(ladder => ladder.Name)),
                    .. ladders.Select(
                        (ladder, i) => Column.Exact(ladder.Name, values.Select(other => Correlation(values[i], other)))
                    ),
                ]
            )
        );

        // Far from its simulations the model is so vague that χ² forgives anything.
        var isFarOff = fit.Misfit > GrossMisfit && fit.Residual.Average(miss => miss.Value * miss.Value) > 9;
        if (isFarOff || (chance < options.LeastChance && fit.Misfit > options.Tolerance))
        {
            result.Warnings.Add(
                Invariant(
                    $"The data fit no simulation: χ²/ν is {reduced:G3}, and the best one misses by {100 * fit.Misfit:G2}%. "
                ) + "The gas or the imaging is not as the workflow says, so do not trust the fitted values."
            );
        }

        foreach (var (i, ladder) in ladders.Index())
        {
            var place = centre[i] + fit.Place[i];
            if (ladder.Value is null && !(fit.Shifts[i].Error < Vague))
            {
                result.Warnings.Add(
                    $"The data do not determine '{ladder.Name}'. Give it a 'value', or compare more results."
                );
            }
            else if (place < ladder.Least + 0.1 || place > ladder.Most - 0.1)
            {
                result.Warnings.Add(
                    $"'{ladder.Name}' lies at the edge of its range, or beyond it. Widen 'min' or 'max'."
                );
            }
            else if (Math.Abs(fit.Place[i]) > 1.3 && result.WantedPoints.Count == 0)
            {
                result.Warnings.Add(
                    $"The fit did not settle: '{ladder.Name}' lies outside its simulations. Give it a better "
                        + "'start', or a larger 'step'."
                );
            }
        }
    }
}
