using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace CField.Fitters;

/// <summary>
/// The inflection of a sigmoid that is fitted round the fall. Unlike the steepest pair of neighbours it moves smoothly
/// with the data, so its jackknife error has a meaning.
/// </summary>
[Plugin(
    "steepest-fall",
    "Finds T_KT where f_s falls fastest with T, and gives the infinite gas's value beside it.",
    ResultsVersion = 2,
    Method = "T_{KT} is where a sigmoid fitted to the curve falls fastest. The infinite gas has nλ^{2} = ln(380/g) "
        + "there.",
    Reference = "N. Prokof'ev, O. Ruebenacker and B. Svistunov, Phys. Rev. Lett. 87, 270402 (2001)"
)]
internal sealed class SteepestFall : IFitter
{
    private const int FewestPoints = 4;
    private const int Passes = 3;

    // No real curve is a sigmoid to better than about this share of its height, however small its error bars are.
    private const double ShapeError = 0.02;

    // A sigmoid makes 90% of its fall within this many widths of its centre.
    private const double Reach = 3;

    // A superfluid fraction that sags as the gas warms has a steepest point too, but that is no transition.
    private const double LeastFall = 0.5;

    public IReadOnlyList<Label> Parameters => ["T_KT [nK]", "T_KT_infinite [nK]"];

    public Fit Fit(Curve curve)
    {
        var infinite = InfiniteGas.DegeneracyTemperature(curve.Gas) / InfiniteGas.CriticalPhaseSpaceDensity(curve.Gas);
        Fit NoTransition(string reason) => CField.Fit.None(reason) with { Values = [double.NaN, infinite] };

        var (x, y) = (curve.X, curve.Y);
        double[] gaps = [.. x.Skip(1).Zip(x, (next, previous) => next - previous).Where(gap => gap > 0)];
        if (gaps.Length + 1 < FewestPoints)
        {
            return NoTransition($"it needs at least {FewestPoints} temperatures");
        }

        var errors = Array.ConvertAll(curve.Errors, error => double.IsFinite(error) ? error : 0);
        if (Locate(x, y, errors, gaps) is not { } fall || fall.Drop < 5 * errors.Median())
        {
            return NoTransition("the curve does not fall by clearly more than its errors");
        }

        if (!(fall.Centre - fall.Width > x[0] && fall.Centre + fall.Width < x[^1]))
        {
            return NoTransition(
                Invariant($"the temperatures from {x[0]:G4} to {x[^1]:G4} nK do not bracket the steepest fall")
            );
        }

        if (y[^1] > LeastFall * y.Max())
        {
            return NoTransition("the curve never falls to half of its height, so the transition is not in this range");
        }

        var resolved = x.Count(position => Math.Abs(position - fall.Centre) < Reach * fall.Width) >= 2;
        var shown = double.Hypot(Reach * fall.Width, gaps.Median());
        return new(
            [fall.Centre, infinite],
            fall.At,
            Math.Max(x[0], fall.Centre - shown),
            Math.Min(x[^1], fall.Centre + shown)
        )
        {
            Warnings = resolved
                ? []
                :
                [
                    "Fewer than two temperatures lie on the fall, so T_KT is known only to within their spacing. "
                        + "Add values of 'temperature' near it.",
                ],
        };
    }

    private static Sigmoid? Locate(double[] x, double[] y, double[] errors, double[] gaps)
    {
        if (!y.All(double.IsFinite) || y.Max() == y.Min())
        {
            return null;
        }

        var weights = Array.ConvertAll(errors, error =>
            1 / (error * error + Math.Pow(ShapeError * (y.Max() - y.Min()), 2))
        );
        var fall = Sigmoid.Search(x, y, weights);

        // Each pass fades out the points far from the last one's fall. The count is fixed, to keep the result smooth in
        // the data.
        for (var pass = 0; pass < Passes && fall.Drop > 0; pass++)
        {
            var window = double.Hypot(Reach * fall.Width, gaps.Median());
            double Faded(double position, double weight)
            {
                var offset = (position - fall.Centre) / window;
                return weight / Math.Pow(1 + Math.Pow(offset, 2), 2);
            }

            double[] local = [.. x.Zip(weights, Faded)];
            fall = fall.Refine(x, y, local, gaps.Min() / 8);
        }

        return fall.Drop > 0 ? fall : null;
    }
}
