using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CField.Fitters;

/// <summary>
/// The least squares of measured numbers against a <see cref="LocalModel"/>. The weights need not be the best ones:
/// errors follow from how the answer moves with each replica, of the shots and of every simulation.
/// </summary>
internal sealed class LocalFit
{
    // Far from its simulations the model only points the way, so a weak pull keeps the search within a few steps.
    private const double Pull = 0.05;
    private const double Reach = 4;

    private readonly LocalModel model;
    private readonly Estimate[][] simulated;
    private readonly Estimate[] measured;
    private readonly double[] errors;
    private readonly Matrix<double> response;

    /// <summary>Fits.</summary>
    /// <param name="model">The quadratic.</param>
    /// <param name="simulated">The numbers of each of its simulations, with any calibrations' own values last.</param>
    /// <param name="measured">The measured numbers, with the calibrations last.</param>
    public LocalFit(LocalModel model, Estimate[][] simulated, Estimate[] measured)
    {
        (this.model, this.simulated, this.measured) = (model, simulated, measured);
        errors = Array.ConvertAll(measured, number => number.Error);
        var (count, place) = (model.Offsets[0].Length, new double[model.Offsets[0].Length]);
        Matrix<double> Response(double[] at)
        {
            var slopes = CreateMatrix.DenseOfColumnArrays(
                Enumerable.Range(0, count).Select(i => Scaled(model.Slopes(at, i)))
            );
            return (slopes.TransposeThisAndMultiply(slopes) + Pull * Pull * CreateMatrix.DenseIdentity<double>(count))
                .Inverse()
                .TransposeAndMultiply(slopes);
        }

        void Residuals(double[] at, double[] into)
        {
            // Beyond the simulations the model goes on straight, where a parabola would turn back.
            var inside = Array.ConvertAll(at, x => Math.Clamp(x, -1, 1));
            var weights = model.Weights(inside);
            for (var i = 0; i < count; i++)
            {
                weights =
                [
                    .. weights.Zip(model.Slopes(inside, i), (weight, slope) => weight + slope * (at[i] - inside[i])),
                ];
            }

            double[] misses =
            [
                .. Scaled(weights).Select((value, row) => value - measured[row].Value / errors[row]),
                .. at.Select(x => Pull * x),
            ];
            misses.CopyTo(into, 0);
        }

        var found = new Marquardt(measured.Length + count, Residuals) { Scales = [.. place.Select(_ => 1.0)] }
            .From(place)
            .Parameters;
        var shrink = Math.Min(1, Reach / found.Max(Math.Abs));
        Place = Array.ConvertAll(found, x => x * shrink);
        response = Response(Array.ConvertAll(Place, x => Math.Clamp(x, -1, 1)));
        Best =
        [
            .. Enumerable
                .Range(0, measured.Length)
                .Select(row => At(Place, [.. simulated.Select(point => point[row])])),
        ];
        Estimate[] misses = [.. measured.Select((number, row) => (number - Best[row]) / errors[row])];
        Shifts = [.. Moves(misses).Select((move, i) => move - move.Value + ErrorOfModel(i))];

        // The residuals of each replica are those left once its own answer has moved.
        var slopes = Enumerable.Range(0, count).Select(i => Scaled(model.Slopes(Place, i))).ToList();
        var moves = Array.ConvertAll(Moves(misses), move => move - move.Value);
        Residual =
        [
            .. misses.Select(
                (miss, row) =>
                    Estimate.Derive([miss, .. moves], x =>
                        x[0] - slopes.Select((slope, i) => slope[row] * x[i + 1]).Sum()
                    )
            ),
        ];
    }

    /// <summary>The best place, in steps from the model's middle.</summary>
    public double[] Place { get; }

    /// <summary>Zero, with the error of each coordinate of that place.</summary>
    public Estimate[] Shifts { get; }

    /// <summary>The model's numbers there.</summary>
    public Estimate[] Best { get; }

    /// <summary>Measured less model, in measured errors.</summary>
    public Estimate[] Residual { get; }

    /// <summary>How far the model misses, as a share of the measured numbers, both weighted.</summary>
    public double Misfit =>
        Math.Sqrt(
            Residual.Sum(miss => miss.Value * miss.Value)
                / measured.Sum(number => Math.Pow(number.Value / number.Error, 2))
        );

    public static double Covariance(Estimate a, Estimate b) =>
        (Math.Pow((a + b).Error, 2) - Math.Pow((a - b).Error, 2)) / 4;

    /// <summary>A result of the simulations at the best place, with the errors of both.</summary>
    public Estimate Predict(Estimate[] results)
    {
        var slopes = Place
            .Select((_, i) => model.Slopes(Place, i).Zip(results, (weight, result) => weight * result.Value).Sum())
            .ToList();
        return At(Place, results)
            + Estimate.Derive(Shifts, shifts => shifts.Zip(slopes, (shift, slope) => shift * slope).Sum());
    }

    /// <summary>
    /// χ² over its expected value, and the chance of more. Correlated residuals have fewer degrees of freedom than
    /// rows, by Satterthwaite's rule, and the errors themselves are known from only so many shots.
    /// </summary>
    public (double Reduced, double Chance) Goodness()
    {
        var expected = Residual.Sum(miss => miss.Error * miss.Error);
        var freedom = expected * expected / Residual.Sum(a => Residual.Sum(b => Math.Pow(Covariance(a, b), 2)));
        var reduced = Residual.Sum(miss => miss.Value * miss.Value) / expected;
        var known = freedom * Math.Clamp(measured.Min(number => number.EffectiveSamples) - 1, 1, 1e3);
        return measured.Length > Place.Length
            ? (reduced, SpecialFunctions.BetaRegularized(known / 2, freedom / 2, known / (known + freedom * reduced)))
            : (double.NaN, double.NaN);
    }

    private Estimate At(double[] place, Estimate[] results)
    {
        var weights = model.Weights(place);
        return Estimate.Derive(results, values => values.Zip(weights, (value, weight) => value * weight).Sum());
    }

    // A weighted sum of the simulations, in measured errors.
    private double[] Scaled(double[] weights) =>
        [.. errors.Select((error, row) => simulated.Select((point, i) => weights[i] * point[row].Value).Sum() / error)];

    private Estimate[] Moves(Estimate[] misses) =>
        Estimate.DeriveMany(misses, values => [.. response * CreateVector.DenseOfArray(values)]);

    // The model errs by the cubic term, which is to the quadratic about as that is to the linear one. Simulations may
    // also scatter about it by more than their own errors, as when their warm-ups miss differently.
    private Estimate ErrorOfModel(int parameter)
    {
        double[] Along(double x) => [.. Place.Select((_, i) => i == parameter ? x : 0)];
        double Size(IEnumerable<double> values) => Math.Sqrt(values.Sum(value => value * value));
        var (below, above) = (
            Scaled(model.Slopes(Along(-0.5), parameter)),
            Scaled(model.Slopes(Along(0.5), parameter))
        );
        var bend = Math.Min(1, Size(above.Zip(below, (a, b) => a - b)) / Size(above.Zip(below, (a, b) => a + b)));
        var cubic = bend * bend * 2 / 3 * Math.Abs(Math.Pow(Place[parameter], 3) - Place[parameter]);

        var excess = 0.0;
        foreach (var (own, offset) in simulated.Zip(model.Offsets))
        {
            double[] at = [.. offset.Select(step => (double)step)];
            var miss = Moves([
                .. own.Select(
                    (number, row) => (number - At(at, [.. simulated.Select(point => point[row])])) / errors[row]
                ),
            ])[parameter];
            excess += miss.Value * miss.Value - miss.Error * miss.Error;
        }

        var scatter =
            model.Spare > 0
                ? Math.Max(0, excess) / model.Spare * model.Weights(Place).Sum(weight => weight * weight)
                : 0;
        return Estimate.Given(
            0,
            Math.Sqrt(cubic * cubic + scatter),
            FormattableString.Invariant($"model {parameter} {Place[parameter]:R}")
        );
    }
}
