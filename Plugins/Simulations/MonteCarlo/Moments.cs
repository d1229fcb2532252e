using MathNet.Numerics.LinearAlgebra;

namespace CField.Simulations;

/// <summary>
/// Running means and covariances of several numbers, by Welford's update, in one array that a checkpoint can hold.
/// </summary>
internal sealed class Moments(int size, double[]? stored = null)
{
    // A control that repeats the others to this precision adds nothing.
    private const double Ridge = 1e-11;

    /// <summary>The count, the means, and the sums of products of deviations.</summary>
    public double[] Store { get; } = stored ?? new double[1 + size + size * size];

    private double Count => Store[0];

    public double Mean(int i) => Store[1 + i];

    public double Covariance(int i, int j) => Store[Product(i, j)] / Count;

    public void Add(double[] values)
    {
        var count = ++Store[0];
        double[] deviations = [.. values.Select((value, i) => value - Mean(i))];
        for (var i = 0; i < size; i++)
        {
            Store[1 + i] += deviations[i] / count;
            for (var j = 0; j < size; j++)
            {
                Store[Product(i, j)] += deviations[i] * deviations[j] * (count - 1) / count;
            }
        }
    }

    /// <summary>
    /// The mean of one number, less the noise that it shares with the controls: the numbers from an index on, whose
    /// true means are zero.
    /// </summary>
    public double ControlledMean(int index, int firstControl)
    {
        int[] controls = [.. Enumerable.Range(firstControl, size - firstControl).Where(i => Covariance(i, i) > 0)];
        if (controls.Length == 0)
        {
            return Mean(index);
        }

        var matrix = Matrix<double>.Build.Dense(controls.Length, controls.Length, (i, j) =>
            Covariance(controls[i], controls[j]) * (i == j ? 1 + Ridge : 1)
        );
        var slopes = matrix.Cholesky().Solve(CreateVector.Dense(controls.Length, i => Covariance(controls[i], index)));
        return Mean(index) - controls.Select((control, i) => slopes[i] * Mean(control)).Sum();
    }

    private int Product(int i, int j) => 1 + size + i * size + j;
}
