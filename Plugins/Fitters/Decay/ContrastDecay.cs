namespace CField.Fitters;

/// <summary>⟨|C(L_x)|²⟩ = A·L_x^−2α′. The exponent depends on the window, so that is reported with it.</summary>
[Plugin(
    "contrast-decay",
    "Fits the decay of the integrated fringe contrast, ⟨|C|²⟩ = A·L_x^−2α′.",
    ResultsVersion = 1,
    Method = "The exponent α′ is from the decay of the fringe contrast with the length of integration.",
    Reference = "C. J. Foster, P. B. Blakie and M. J. Davis, Phys. Rev. A 81, 023623 (2010)"
)]
internal sealed class ContrastDecay(ContrastDecay.Options options) : IFitter
{
    private readonly FitWindow window = new(options.Range);

    public IReadOnlyList<Label> Parameters => ["alpha_prime", "L_x_from [um]", "L_x_to [um]"];

    public Fit Fit(Curve curve)
    {
        // An image's other side is along z, so "box" means its width.
        var alongX = curve.Gas is { } gas ? curve with { Gas = gas with { Box = Box.Square(gas.Box.Width) } } : curve;
        static Fit PowerLaw(double[] lengths, double[] contrasts)
        {
            var (shortest, longest) = (lengths[0], lengths[^1]);
            return DecayLaw.Fit(lengths, contrasts, Math.Log, twiceAlpha => [twiceAlpha / 2, shortest, longest]);
        }

        return window.Apply(alongX, halfBox: null, PowerLaw);
    }

    internal sealed record Options
    {
        [Option("The least and greatest L_x to fit; here \"box\" is the width of the image.", Count = 2)]
        public IReadOnlyList<Distance> Range { get; init; } = [new(10), new(0.5, DistanceUnit.BoxSide)];
    }
}
