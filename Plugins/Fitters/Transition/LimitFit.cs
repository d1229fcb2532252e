namespace CField.Fitters;

/// <summary>The transition in one box at one cutoff.</summary>
/// <param name="Side">L in µm.</param>
/// <param name="Cutoff">K in 1/µm.</param>
/// <param name="Value">n·λ² at the transition.</param>
internal sealed record TransitionPoint(double Side, double Cutoff, Estimate Value)
{
    /// <summary>1/K².</summary>
    public double CutoffTerm => 1 / (Cutoff * Cutoff);

    /// <summary>1/ln²(L/L₀).</summary>
    public double SizeTerm(double coreLength) => Math.Pow(Math.Log(Side / coreLength), -2);
}

/// <summary>The weighted fit n·λ² = Limit + SizeSlope/ln²(L/L₀) + CutoffSlope/K² at one L₀.</summary>
internal sealed record LimitFit(Estimate Limit, Estimate SizeSlope, Estimate CutoffSlope, double ChiSquared)
{
    public const int Unknowns = 3;

    /// <summary>Points weigh equally, and χ² is NaN, unless all of them have errors.</summary>
    public static LimitFit Of(IReadOnlyList<TransitionPoint> points, double coreLength)
    {
        var weighted = points.All(point => point.Value.Error > 0);
        var solver = LeastSquares.Solver(
            points.Select(point => new[] { 1, point.SizeTerm(coreLength), point.CutoffTerm }),
            points.Select(point => weighted ? Math.Pow(point.Value.Error, -2) : 1)
        );
        var fitted = Estimate.DeriveMany([.. points.Select(point => point.Value)], values => solver.Apply(values));
        var (limit, sizeSlope, cutoffSlope) = (fitted[0], fitted[1], fitted[2]);

        double Residual(TransitionPoint point) =>
            point.Value.Value
            - limit.Value
            - sizeSlope.Value * point.SizeTerm(coreLength)
            - cutoffSlope.Value * point.CutoffTerm;

        var chiSquared = weighted ? points.Sum(point => Math.Pow(Residual(point) / point.Value.Error, 2)) : double.NaN;
        return new(limit, sizeSlope, cutoffSlope, chiSquared);
    }
}
