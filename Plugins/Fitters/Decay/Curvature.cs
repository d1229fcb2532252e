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

    public Fit Fit(Curve curve) => window.Apply(curve, (r, g1) =>
        {
            if (g1.Any(value => value <= 0))
            {
                return CField.Fit.None("the curve reaches zero within the fit range, so it has no logarithm");
            }

            var parabola = LeastSquares
                .Polynomial(2, r.Select(x => Math.Log(x)), r.Select(_ => 1.0))
                .Apply(g1.Select(y => Math.Log(y)));
            return new([parabola[2], Math.Abs(parabola[2])], x => Math.Exp(Polynomial.Evaluate(Math.Log(x), parabola)));
        });
}
