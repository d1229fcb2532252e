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
        var tables = inputs
            .SelectMany(input => input.Result.Tables)
            .Where(table => table.Find(options.Column) is not null)
            .ToList();
        var equilibrium = tables.Find(table => !table.IsInTime);
        var afterQuench = tables.Find(table => table.IsInTime)
            ?? throw new InputException(
                $"'of' must name a step that gives '{options.Column}' at each time, such as g1 of an experiment",
                "of"
            );

        // 1. F(r) and L at each time after the quench.
        var correlations = afterQuench
            .AtEachTime()
            .Select(at => CorrelationAt(at.Time - options.Start, at.Curve, equilibrium))
            .Where(one => one.SinceQuench > 0)
            .ToList();
        var result = new StepResult();
        var lengths = new Column("L [um]", correlations.ConvertAll(one => one.Length));
        result.Tables.Add(new("growth", [Times(correlations), lengths]));

        // 2. The exponent of L(t), and the collapse that tests it.
        var fitted = InRange(correlations, inputs[0].Gas);
        if (fitted.Count < FewestTimes)
        {
            var reason = $"fewer than {FewestTimes} times in the range have a length below a quarter of the box";
            return result.Add("exponent", Estimate.None(reason)).Add("z", Estimate.None(reason));
        }

        AddGrowthLaw(fitted, result);
        AddCollapse(fitted, result);

        var (first, last) = (fitted[0], fitted[^1]);
        result.Notes.Add(
            Invariant($"L is where {options.Column} has fallen to {options.Level:G3} of its value at r = 0. ")
                + Invariant($"The fit runs from {first.SinceQuench:G4} to {last.SinceQuench:G4} ms after the quench, ")
                + Invariant($"while L grows from {first.Length.Value:G3} to {last.Length.Value:G3} µm. ")
                + "Its error is statistical only."
        );
        return result;
    }

    /// <summary>Linear interpolation; NaN beyond the last x.</summary>
    private static double Interpolate(double[] x, double[] y, double at)
    {
        var next = Array.FindIndex(x, position => position >= at);
        return next < 0 ? double.NaN
            : next == 0 ? y[0]
            : double.Lerp(y[next - 1], y[next], (at - x[next - 1]) / (x[next] - x[next - 1]));
    }

    /// <summary>The time on the experiment's own clock, in ms.</summary>
    private double TimeOf(Correlation correlation) => correlation.SinceQuench + options.Start;

    private Column Times(IEnumerable<Correlation> correlations) => Column.Exact("t [ms]", correlations.Select(TimeOf));

    /// <summary>Fits ln L = ln A + (1/z)·ln t.</summary>
    private void AddGrowthLaw(List<Correlation> fitted, StepResult result)
    {
        // Each time is weighted by its share of ln t, so that the many late frames do not outvote the early ones.
        var logTimes = fitted.Select(one => Math.Log(one.SinceQuench));
        var weights = fitted.Select(one => 1 / one.SinceQuench);
        var solver = LeastSquares.Polynomial(1, logTimes, weights);
        double[] Line(double[] lengths) => solver.Apply(lengths.Select(length => Math.Log(length)));

        var line = Estimate.DeriveMany(fitted.ConvertAll(one => one.Length), Line);
        var amplitude = Math.Exp(line[0].Value);
        var exponent = line[1];

        var model = fitted.Select(one => amplitude * Math.Pow(one.SinceQuench, exponent.Value));
        result.Tables.Add(new("model", [Times(fitted), Column.Exact("fit", model)]));
        result.Add(new("exponent", Symbol: "1/z"), exponent);
        result.Add("z", 1 / exponent);
    }

    /// <summary>Sets F against r/L at each time, and measures how far the curves lie from their mean.</summary>
    private void AddCollapse(List<Correlation> fitted, StepResult result)
    {
        double[] scaled = [.. Enumerable.Range(0, CollapsePoints + 1).Select(i => CollapseReach * i / CollapsePoints)];
        double[] Rescaled(double[] radii, double[] values)
        {
            var length = LengthOf(radii, values);
            return Array.ConvertAll(scaled, x => Interpolate(radii, values, x * length));
        }

        var curves = fitted.ConvertAll(one => Estimate.DeriveMany(one.Values, values => Rescaled(one.Radii, values)));
        Column[] columns =
        [
            Times(fitted.SelectMany(one => Enumerable.Repeat(one, scaled.Length))),
            Column.Exact(new("r_over_L", Symbol: "r/L"), fitted.SelectMany(_ => scaled)),
            new(new("F", Symbol: "g^{1}"), [.. curves.SelectMany(curve => curve)]),
        ];
        result.Tables.Add(new("collapse", columns) { IsInTime = true });

        List<double> squaredDeviations = [];
        for (var point = 0; point < scaled.Length; point++)
        {
            var values = curves.Select(curve => curve[point].Value).Where(double.IsFinite).ToList();
            squaredDeviations.AddRange(values.Select(value => Math.Pow(value - values.Average(), 2)));
        }

        var spread = Math.Sqrt(squaredDeviations.Average());
        result.Add("collapse_spread", spread);
        if (spread > WidestSpread)
        {
            result.Warnings.Add(
                Invariant($"The scaled curves differ by {spread:G2}, so they do not collapse and the exponent means ")
                    + "little. Try later 'times', more 'shots', or the final equilibrium's g1 as a second input."
            );
        }
    }

    /// <summary>Those to fit: before L feels the box, and within 'times' or else the last tenfold of time.</summary>
    private List<Correlation> InRange(List<Correlation> correlations, Gas? gas)
    {
        var longest = BoxShare * gas?.Box.ShortSide ?? double.PositiveInfinity;
        var usable = correlations
            .TakeWhile(one => !(one.Length.Value > longest))
            .Where(one => one.Length.HasValue)
            .ToList();
        if (options.Times is [var from, var to])
        {
            return usable.FindAll(one => TimeOf(one) >= from && TimeOf(one) <= to);
        }

        return usable.FindAll(one => one.SinceQuench >= usable[^1].SinceQuench / 10);
    }

    private Correlation CorrelationAt(double sinceQuench, Table curve, Table? equilibrium)
    {
        var radii = curve.Columns[0].Values();
        var measured = curve.Find(options.Column)!.Cells;
        var finalRadii = equilibrium?.Columns[0].Values();
        var final = equilibrium?.Find(options.Column)!.Cells ?? [];

        // F = g¹/g¹_eq, set to 1 at r = 0.
        double[] ScalingFunction(double[] g1, double[] finalG1)
        {
            double Ratio(int i) => g1[i] / (finalRadii is null ? 1 : Interpolate(finalRadii, finalG1, radii[i]));
            return [.. radii.Select((_, i) => Ratio(i) / Ratio(0))];
        }

        // The two curves go end to end, so that one jackknife serves both.
        var values = Estimate.DeriveMany([.. measured, .. final], both =>
            ScalingFunction(g1: both[..radii.Length], finalG1: both[radii.Length..])
        );
        return new(sinceQuench, radii, values, Estimate.Derive(values, replica => LengthOf(radii, replica)));
    }

    /// <summary>The r at which F first falls through the level; NaN if it never does.</summary>
    private double LengthOf(double[] radii, double[] values)
    {
        var below = Array.FindIndex(values, value => value < options.Level);
        if (below < 1)
        {
            return double.NaN;
        }

        var above = below - 1;
        var share = (values[above] - options.Level) / (values[above] - values[below]);
        return double.Lerp(radii[above], radii[below], share);
    }

    /// <summary>F against r in µm, and L, at one time in ms after the quench.</summary>
    private sealed record Correlation(double SinceQuench, double[] Radii, Estimate[] Values, Estimate Length);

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
