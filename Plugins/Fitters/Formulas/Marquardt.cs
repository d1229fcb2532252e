using MathNet.Numerics.LinearAlgebra;
using Numbers = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace CField.Fitters;

/// <summary>
/// Minimises Σ r(p)² by Levenberg–Marquardt steps: (JᵀJ + λ·diag JᵀJ) δ = −Jᵀr, with J = ∂r/∂p.
/// A user's formula may have no value at a trial point, which counts here as a step uphill.
/// </summary>
internal static class Marquardt
{
    private const int MostSteps = 500;
    private const double MostDamping = 1e12;
    private const double Settled = 1e-13;

    /// <summary>Below this ratio of J's singular values, the data cannot tell the parameters apart.</summary>
    private const double Degenerate = 1e-7;

    /// <summary>The best parameters, or why there are none.</summary>
    /// <param name="residuals">r(p).</param>
    /// <param name="start">Where the search begins.</param>
    /// <param name="guesses">The user's starting values. They give the scale of a parameter that is near zero.</param>
    public static (double[] Best, string? Failure) Minimise(
        Func<double[], double[]> residuals,
        double[] start,
        double[] guesses
    )
    {
        Numbers Residuals(Numbers p) => CreateVector.Dense(residuals(p.ToArray()));
        var best = CreateVector.DenseOfArray(start);
        var r = Residuals(best);
        var damping = 1e-3;
        for (var step = 0; step < MostSteps; step++)
        {
            var jacobian = Jacobian(Residuals, best, guesses);
            if (!double.IsFinite(r.L2Norm() + jacobian.FrobeniusNorm()))
            {
                return (start, "the formula has no value at some of the points; try other starting values or a range");
            }

            // Columns of unit length make the step independent of the parameters' units.
            var lengths = jacobian.ColumnNorms(2).Map(length => length > 0 ? length : 1, Zeros.Include);
            jacobian = jacobian.MapIndexed((_, column, slope) => slope / lengths[column]);
            var curvature = jacobian.TransposeThisAndMultiply(jacobian);
            var gradient = jacobian.TransposeThisAndMultiply(r);
            var before = r * r;
            for (; damping < MostDamping; damping *= 4)
            {
                var damped = curvature + damping * CreateMatrix.DenseIdentity<double>(start.Length);
                var trial = best - damped.Solve(gradient).PointwiseDivide(lengths);
                if (Residuals(trial) is var next && next * next < before)
                {
                    best = trial;
                    r = next;
                    damping = Math.Max(damping / 10, 1e-15);
                    break;
                }
            }

            if (before - r * r <= Settled * before)
            {
                var singular = jacobian.Svd(computeVectors: false).S;
                return singular[^1] > Degenerate * singular[0]
                    ? (best.ToArray(), null)
                    : (start, "the data do not fix all the parameters; try other starting values, or fewer parameters");
            }
        }

        return (start, $"the fit did not settle in {MostSteps} steps; try other starting values");
    }

    private static Matrix<double> Jacobian(Func<Numbers, Numbers> residuals, Numbers at, double[] guesses)
    {
        Numbers CentralDifference(double guess, int index)
        {
            var leastScale = guess == 0 ? 1e-3 : 1e-3 * Math.Abs(guess);
            var shift = CreateVector.Dense<double>(guesses.Length);
            shift[index] = 1e-6 * (Math.Abs(at[index]) + leastScale);
            return (residuals(at + shift) - residuals(at - shift)) / (2 * shift[index]);
        }

        return CreateMatrix.DenseOfColumnVectors(guesses.Select(CentralDifference));
    }
}
