namespace CField.Fitters;

/// <summary>g¹ = A·r^−α.</summary>
[Plugin(
    "power-law",
    "Fits an algebraic decay A·r^−α by nonlinear least squares.",
    ResultsVersion = 1,
    Method = "The exponent α is from a least-squares fit of a power law."
)]
internal sealed class PowerLaw(CorrelationRange options) : IFitter
{
    private readonly FitWindow window = new(options.Range);

    public IReadOnlyList<Label> Parameters => [Quantities.DecayExponent];

    public Fit Fit(Curve curve) => window.Apply(curve, (r, g1) => DecayLaw.Fit(r, g1, Math.Log, rate => [rate]));
}
