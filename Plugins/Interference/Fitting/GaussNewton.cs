using MathNet.Numerics.LinearAlgebra;

namespace CField.Interference;

/// <summary>
/// Damped Gauss-Newton minimisation of a sum of squares, for a few parameters and thousands of residuals.
/// It runs for every shot, so it reuses its buffers where MathNet's minimiser would allocate a Jacobian at each step.
/// </summary>
internal static class GaussNewton
{
    private const int MostSteps = 30;
    private const double Nudge = 1e-6;
    private const double Tolerance = 1e-4;
    private const double MostDamping = 1e4;

    /// <param name="start">The first guess.</param>
    /// <param name="scales">A large change of each parameter; derivatives and convergence are relative to it.</param>
    /// <param name="count">The number of residuals.</param>
    /// <param name="residuals">Writes the residuals for some parameters into its second argument.</param>
    public static double[] Minimize(double[] start, double[] scales, int count, Action<double[], double[]> residuals)
    {
        double[] best = start;
        double[] current = new double[count];
        double[] trial = new double[count];
        var slopes = Array.ConvertAll(start, _ => new double[count]);
        residuals(best, current);
        for (var iteration = 0; iteration < MostSteps; iteration++)
        {
            // 1. The Jacobian J, by forward differences, in units of each parameter's nudge.
            for (var i = 0; i < best.Length; i++)
            {
                double[] nudged = [.. best];
                nudged[i] += Nudge * scales[i];
                residuals(nudged, slopes[i]);
                slopes[i].AsSpan().AddScaled(-1, current);
            }

            var normal = CreateMatrix.Dense(best.Length, best.Length, (i, j) => ImageSums.Dot(slopes[i], slopes[j]));
            var gradient = CreateVector.Dense(best.Length, i => ImageSums.Dot(slopes[i], current));

            // 2. Solve (JᵀJ + damping·diag JᵀJ)·step = −Jᵀr, with more damping until the step goes downhill.
            for (var damping = 1e-6; ; damping *= 30)
            {
                var damped = normal + damping * CreateMatrix.DenseOfDiagonalVector(normal.Diagonal());
                var step = -Nudge * damped.Solve(gradient);
                if (damping > MostDamping || !step.ForAll(double.IsFinite))
                {
                    return best;
                }

                double[] moved = [.. best.Select((value, i) => value + step[i] * scales[i])];
                if (step.InfinityNorm() < Tolerance)
                {
                    return moved;
                }

                residuals(moved, trial);
                if (ImageSums.Dot(trial, trial) < ImageSums.Dot(current, current))
                {
                    best = moved;
                    (current, trial) = (trial, current);
                    break;
                }
            }
        }

        return best;
    }
}
