using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using static System.FormattableString;

namespace CField.Fitters;

/// <summary>
/// The root of a parabola that is fitted round the crossing, so that more than two noisy points have a say.
/// </summary>
[Plugin(
    "crossing",
    "Finds the temperature at which a curve falls through a level: by default the universal jump, ρ_s·λ² = 4.",
    ResultsVersion = 1,
    Method = "The temperature of the jump is where the curve falls through its level."
)]
internal sealed class Crossing(Crossing.Options options) : IFitter
{
    // In standard errors.
    private const double ClearOfNoise = 4;

    public IReadOnlyList<Label> Parameters => ["T_jump [nK]", Quantities.CriticalPhaseSpaceDensity];

    public Fit Fit(Curve curve)
    {
        var x = curve.X;
        var excess = Array.ConvertAll(curve.Y, y => y - options.Level);
        if (excess is not [> 0, .., < 0] || !excess.All(double.IsFinite) || x[0] == x[^1])
        {
            return CField.Fit.None(
                Invariant(
                    $"the curve must start above {options.Level} and end below it; widen the range of temperatures"
                )
            );
        }

        // The Gaussian window reaches the third nearest temperature, and as far as the curve needs to get clear of its
        // noise. Both lengths are continuous in the data.
        var guess = x[0] + LengthAbove(x, excess);
        double[] distances = [.. x.Distinct().Select(position => Math.Abs(position - guess)).Order().Take(3)];
        var noise = Array.ConvertAll(curve.Errors, error => double.IsFinite(error) ? ClearOfNoise * error : 0);
        var blurred =
            LengthAbove(x, [.. excess.Zip(noise, (y, margin) => y + margin)])
            - LengthAbove(x, [.. excess.Zip(noise, (y, margin) => y - margin)]);
        var width = double.Hypot(distances[^1], blurred / 2);
        var u = Array.ConvertAll(x, position => (position - guess) / width);
        var polynomial = LeastSquares
            .Polynomial(distances.Length - 1, u, u.Select(offset => Math.Exp(-offset * offset)))
            .Apply(excess);
        double Model(double position) => Polynomial.Evaluate((position - guess) / width, polynomial);

        double from = Math.Max(x[0], guess - width);
        double to = Math.Min(x[^1], guess + width);
        if (Model(from) > 0 && Brent.TryFindRoot(Model, from, to, 1e-11, 100, out var temperature))
        {
            var phaseSpaceDensity = InfiniteGas.DegeneracyTemperature(curve.Gas) / temperature;
            return new([temperature, phaseSpaceDensity], position => options.Level + Model(position), from, to);
        }

        return CField.Fit.None(
            "the curve is too noisy to show where it crosses; take more samples or a wider range of temperatures"
        );
    }

    // The length in x over which the joined points are positive. It stays continuous when noise makes them cross
    // several times.
    private static double LengthAbove(double[] x, double[] y)
    {
        double InInterval(int i)
        {
            var above = Math.Max(y[i - 1], 0) + Math.Max(y[i], 0);
            var whole = Math.Max(Math.Abs(y[i - 1]) + Math.Abs(y[i]), double.Epsilon);
            return (x[i] - x[i - 1]) * above / whole;
        }

        return Enumerable.Range(1, x.Length - 1).Sum(InInterval);
    }

    internal sealed record Options
    {
        [Option("The value through which the curve falls.")]
        public double Level { get; init; } = 4;
    }
}
