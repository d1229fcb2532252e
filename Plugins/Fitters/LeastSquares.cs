using MathNet.Numerics.LinearAlgebra;

namespace CField.Fitters;

/// <summary>Weighted linear least squares.</summary>
internal static class LeastSquares
{
    /// <summary>
    /// The matrix that takes data to coefficients. It depends on the design alone, so it serves every replica.
    /// </summary>
    /// <param name="design">For each point, the value of each basis function.</param>
    /// <param name="weights">For each point, the factor of its squared residual.</param>
    public static Matrix<double> Solver(IEnumerable<double[]> design, IEnumerable<double> weights)
    {
        // With √W·A = Q·R, the coefficients are R⁻¹·Qᵀ·√W·y.
        double[] roots = [.. weights.Select(Math.Sqrt)];
        var weighted = Matrix<double>.Build.DenseOfRowArrays(design).MapIndexed((row, _, value) => value * roots[row]);
        var factors = weighted.QR();
        var pseudoInverse = factors.R.Solve(factors.Q.Transpose());
        return pseudoInverse.MapIndexed((_, column, value) => value * roots[column]);
    }

    /// <summary>The solver for a polynomial's coefficients, lowest power first.</summary>
    public static Matrix<double> Polynomial(int degree, IEnumerable<double> xs, IEnumerable<double> weights) =>
        Solver(xs.Select(x => Enumerable.Range(0, degree + 1).Select(power => Math.Pow(x, power)).ToArray()), weights);

    /// <summary>The coefficients for these data.</summary>
    public static double[] Apply(this Matrix<double> solver, IEnumerable<double> data) =>
        (solver * CreateVector.DenseOfEnumerable(data)).ToArray();
}
