using MathNet.Numerics;

namespace CField.Fitters;

/// <summary>ln g¹ = A − α·ln r + δ·ln²r. A power law has δ = 0.</summary>
[Plugin(
    "curvature",
    "Fits a parabola on log-log axes; its curvature δ shows where a power law fails.",
    ResultsVersion = 1
)]
internal sealed class Curvature(CorrelationRange options) : IFitter
{
    private readonly FitWindow window = new(options.Range);

    public IReadOnlyList<Label> Parameters => ["delta", "abs_delta"];

    public Fit Fit(Curve curve) => window.Apply(curve, Parabola);

    private static Fit Parabola(double[] r, double[] g1)
    {
        if (g1.Any(value => value <= 0))
        {
            return CField.Fit.None("the curve reaches zero within the fit range, so it has no logarithm");
        }

        var solver = LeastSquares.Polynomial(2, r.Select(x => Math.Log(x)), weights: r.Select(_ => 1.0));
        var parabola = solver.Apply(g1.Select(y => Math.Log(y)));
        var delta = parabola[2];
        return new([delta, Math.Abs(delta)], x => Math.Exp(Polynomial.Evaluate(Math.Log(x), parabola)));
    }
}
