namespace CField.Fitters;

/// <summary>g¹ = A·exp(−r/ℓ), as in the normal phase.</summary>
[Plugin("exponential", "Fits an exponential decay A·exp(−r/ℓ) by nonlinear least squares.", ResultsVersion = 1)]
internal sealed class ExponentialDecay(CorrelationRange options) : IFitter
{
    private readonly FitWindow window = new(options.Range);

    public IReadOnlyList<Label> Parameters => ["decay_length [um]"];

    public Fit Fit(Curve curve) => window.Apply(curve, (r, g1) =>
        {
            var fit = DecayLaw.Fit(r, g1, x => x, rate => [1 / rate]);
            return fit.Values is [<= 0 or double.PositiveInfinity]
                ? CField.Fit.None("the curve does not fall within the fit range")
                : fit;
        });
}
