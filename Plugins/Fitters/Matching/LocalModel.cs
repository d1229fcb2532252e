using MathNet.Numerics.LinearAlgebra;

namespace CField.Fitters;

/// <summary>
/// A quadratic in the parameters through the simulations round one point of the ladders. Places count in steps from
/// that point. Any result of the model is a weighted sum of the simulations' results, so it carries their noise.
/// </summary>
internal sealed class LocalModel
{
    private readonly Matrix<double> solver;

    public LocalModel(int parameters)
    {
        Offsets = Stencil(parameters);
        solver = Matrix<double>
            .Build.DenseOfRowArrays(Offsets.Select(offset => Terms([.. offset.Select(step => (double)step)])))
            .PseudoInverse();
    }

    /// <summary>Where it needs simulations: the point, and its neighbours along one parameter or two.</summary>
    public List<int[]> Offsets { get; }

    /// <summary>The simulations beyond those that a quadratic needs.</summary>
    public int Spare => Offsets.Count - solver.RowCount;

    /// <summary>The weight of each simulation at a place.</summary>
    public double[] Weights(double[] place) => [.. solver.LeftMultiply(CreateVector.DenseOfArray(Terms(place)))];

    /// <summary>
    /// The derivatives of those weights along one parameter. A quadratic's central difference is exact.
    /// </summary>
    public double[] Slopes(double[] place, int parameter)
    {
        double[] Moved(double by) => Weights([.. place.Select((at, i) => i == parameter ? at + by : at)]);
        return [.. Moved(0.5).Zip(Moved(-0.5), (above, below) => above - below)];
    }

    private static List<int[]> Stencil(int parameters) =>
        [
            .. Enumerable
                .Range(0, (int)Math.Pow(3, parameters))
                .Select(code =>
                    Enumerable.Range(0, parameters).Select(i => code / (int)Math.Pow(3, i) % 3 - 1).ToArray()
                )
                .Where(offset => offset.Count(step => step != 0) <= 2),
        ];

    private static double[] Terms(double[] place) =>
        [1, .. place, .. place.SelectMany((at, i) => place.Skip(i).Select(other => at * other))];
}
