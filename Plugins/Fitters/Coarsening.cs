using static System.FormattableString;

namespace CField.Fitters;

/// <summary>
/// Tests dynamic scaling, g¹(r, t) = g¹_eq(r)·F(r/L(t)) with L ∝ t^{1/z}. L is where F falls to a given level.
/// A second input gives g¹_eq of the final equilibrium; without one it is taken as 1, which suits a cold gas.
/// </summary>
[Plugin(
    "coarsening",
    "Finds the length L(t) over which g1 decays after a quench, its growth exponent, and the collapse against r/L.",
    ResultsVersion = 1,
    Method = "The length L(t) is where g¹(r, t) of the c-field falls to a fixed level. Its growth exponent is the "
        + "slope of ln L against ln t.",
    Gives = "exponent z collapse_spread L fit r_over_L F",
    Reference = "A. J. Bray, Adv. Phys. 43, 357 (1994)"
)]
internal sealed class Coarsening(Coarsening.Options options) : IStep
{
    private const int FewestTimes = 3;

    // The curves are compared at this many values of r/L, up to twice L.
    private const int CollapsePoints = 40;
    private const double CollapseReach = 2;

    // Beyond this share of the box's side, the box itself slows or ends the growth.
    private const double BoxShare = 0.25;

    // Curves that differ by more than this, in the root mean square, do not lie on one curve.
    private const double WidestSpread = 0.03;

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var table = inputs
            .SelectMany(input => input.Result.Tables)
            .FirstOrDefault(one => one.IsInTime && one.Find(options.Column) is not null)
            ?? throw new InputException(
                $"'of' must name a step that gives '{options.Column}' at each time, such as g1 of an experiment",
                "of"
            );
        var equilibrium = inputs
            .SelectMany(input => input.Result.Tables)
            .FirstOrDefault(one => !one.IsInTime && one.Find(options.Column) is not null);
        var shapes = table
            .AtEachTime()
            .Select(at => ShapeOf(at.Time - options.Start, at.Curve, equilibrium))
            .Where(shape => shape.Age > 0)
            .ToList();

        var result = new StepResult();
        result.Tables.Add(
            new(
                "growth",
                [
                    Column.Exact("t [ms]", shapes.Select(shape => shape.Age + options.Start)),
                    new("L [um]", shapes.ConvertAll(shape => shape.Length)),
                ]
            )
        );
        var fitted = InRange(shapes, inputs[0].Gas);
        if (fitted.Count < FewestTimes)
        {
            var reason = $"fewer than {FewestTimes} times in the range have a length below a quarter of the box";
            return result.Add("exponent", Estimate.None(reason)).Add("z", Estimate.None(reason));
        }

        // Each time is weighted by its share of ln t, so that the many late frames do not outvote the early ones.
        var solver = LeastSquares.Polynomial(
            1,
            fitted.Select(shape => Math.Log(shape.Age)),
            fitted.Select(shape => 1 / shape.Age)
        );
        var line = Estimate.DeriveMany(fitted.ConvertAll(shape => shape.Length), lengths =>
            solver.Apply(lengths.Select(length => Math.Log(length)))
        );
        var model = fitted.Select(shape => Math.Exp(line[0].Value) * Math.Pow(shape.Age, line[1].Value));
        result.Tables.Add(
            new(
                "model",
                [Column.Exact("t [ms]", fitted.Select(shape => shape.Age + options.Start)), Column.Exact("fit", model)]
            )
        );
        result.Add(new("exponent", Symbol: "1/z"), line[1]).Add("z", 1 / line[1]);
        AddCollapse(fitted, result);
        result.Notes.Add(
            Invariant($"L is where {options.Column} has fallen to {options.Level:G3} of its value at r = 0. ")
                + Invariant($"The fit runs from ")
                + Invariant($"{fitted[0].Age:G4} to {fitted[^1].Age:G4} ms after the quench, while L grows from ")
                + Invariant(
                    $"{fitted[0].Length.Value:G3} to {fitted[^1].Length.Value:G3} µm. Its error is statistical only."
                )
        );
        return result;
    }

    private static double Interpolate(double[] x, double[] y, double at)
    {
        var next = Array.FindIndex(x, position => position >= at);
        return next < 0 ? double.NaN
            : next == 0 ? y[0]
            : double.Lerp(y[next - 1], y[next], (at - x[next - 1]) / (x[next] - x[next - 1]));
    }

    private void AddCollapse(List<Shape> fitted, StepResult result)
    {
        double[] scaled = [.. Enumerable.Range(0, CollapsePoints + 1).Select(i => CollapseReach * i / CollapsePoints)];
        var curves = fitted.ConvertAll(shape => Estimate.DeriveMany(shape.Values, values =>
            {
                var length = LengthOf(shape.Radii, values);
                return Array.ConvertAll(scaled, x => Interpolate(shape.Radii, values, x * length));
            }));
        Column[] columns =
        [
            Column.Exact("t [ms]", fitted.SelectMany(shape => scaled.Select(_ => shape.Age + options.Start))),
            Column.Exact(new("r_over_L", Symbol: "r/L"), fitted.SelectMany(_ => scaled)),
            new(new("F", Symbol: "g^{1}"), [.. curves.SelectMany(curve => curve)]),
        ];
        result.Tables.Add(new("collapse", columns) { IsInTime = true });

        var deviations =
            from point in Enumerable.Range(0, scaled.Length)
            let values = curves.Select(curve => curve[point].Value).Where(double.IsFinite).ToList()
            from value in values
            select Math.Pow(value - values.Average(), 2);
        var spread = Math.Sqrt(deviations.Average());
        result.Add("collapse_spread", spread);
        if (spread > WidestSpread)
        {
            result.Warnings.Add(
                Invariant(
                    $"The scaled curves differ by {spread:G2}, so they do not collapse and the exponent means little. "
                ) + "Try later 'times', more shots, or the final equilibrium's g1 as a second input."
            );
        }
    }

    private List<Shape> InRange(List<Shape> shapes, Gas? gas)
    {
        var longest = BoxShare * gas?.Box.ShortSide ?? double.PositiveInfinity;
        var usable = shapes
            .TakeWhile(shape => !(shape.Length.Value > longest))
            .Where(shape => shape.Length.HasValue)
            .ToList();
        if (options.Times is [var from, var to])
        {
            return usable.FindAll(shape => shape.Age + options.Start >= from && shape.Age + options.Start <= to);
        }

        return usable.FindAll(shape => shape.Age >= usable[^1].Age / 10);
    }

    private Shape ShapeOf(double age, Table curve, Table? equilibrium)
    {
        var (radii, cells) = (curve.Columns[0].Values(), curve.Find(options.Column)!.Cells);
        var final = equilibrium?.Find(options.Column)!.Cells ?? [];
        var finalRadii = equilibrium?.Columns[0].Values();
        var values = Estimate.DeriveMany([.. cells, .. final], both =>
        {
            var reference = both[radii.Length..];
            double Ratio(int i) => both[i] / (finalRadii is null ? 1 : Interpolate(finalRadii, reference, radii[i]));
            return [.. radii.Select((_, i) => Ratio(i) / Ratio(0))];
        });
        return new(age, radii, values, Estimate.Derive(values, replica => LengthOf(radii, replica)));
    }

    private double LengthOf(double[] radii, double[] values)
    {
        var below = Array.FindIndex(values, value => value < options.Level);
        return below < 1
            ? double.NaN
            : double.Lerp(
                radii[below - 1],
                radii[below],
                (values[below - 1] - options.Level) / (values[below - 1] - values[below])
            );
    }

    /// <summary>F against r, at one time after the quench.</summary>
    private sealed record Shape(double Age, double[] Radii, Estimate[] Values, Estimate Length);

    internal sealed record Options
    {
        [Option("The correlation to be scaled.")]
        public string Column { get; init; } = "g1_C";

        [Option("The share of its value at r = 0 to which it has fallen at r = L.", Min = 0.01, Max = 0.99)]
        public double Level { get; init; } = 0.5;

        [Option("The time of the quench, from which the growth is counted.", Unit = "ms", Min = 0)]
        public double Start { get; init; }

        [Option(
            "The first and last time to fit; auto is the last tenfold of time before L reaches a quarter of the box.",
            Unit = "ms",
            Count = 2,
            Min = 0
        )]
        public IReadOnlyList<double>? Times { get; init; }
    }
}
