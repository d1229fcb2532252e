namespace CField.Numerics;

/// <summary>Stands in where the source's model is not stated mode by mode.</summary>
internal sealed class BoseGas(bool matched = true) : ILocalIRegionModel
{
    public double ExtraOccupation(double x, bool inCField) =>
        !inCField ? 1 / (Math.Exp(x) - 1)
        : !matched ? 0
        : Math.Abs(x) < 1e-3 ? x / 12 - 0.5
        : 1 / (Math.Exp(x) - 1) - 1 / x;

    public double Density(CFieldState state) => double.NaN;

    public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) =>
        [.. distances.Select(_ => double.NaN)];
}
