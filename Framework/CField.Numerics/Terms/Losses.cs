namespace CField.Numerics;

/// <summary>
/// Every <see cref="LossTerm"/>: dn/dt = −Γ·n. All is in working units, and sites count row after row.
/// </summary>
internal sealed class Losses
{
    private readonly Units units;
    private readonly List<(LossTerm Term, LossRate Evaluate)> parts;
    private readonly double[] own;
    private readonly double[] rates;
    private readonly double[] halfWay;

    public Losses(IEnumerable<EquationTerm> terms, PotentialPoints sites)
    {
        units = sites.Units;
        parts = [.. terms.OfType<LossTerm>().Select(term => (term, term.OnGrid(sites)))];
        var count = sites.X.Length * sites.Y.Length;
        (own, rates, halfWay) = (new double[count], new double[count], new double[count]);
    }

    /// <summary>The greatest Γ.</summary>
    public double Fastest(double[] density, double time) => RatesAt(density, time).Max(Math.Abs);

    /// <summary>The factor of ψ for each half of a step, exp(−Γ·h/4), with Γ at the density half way.</summary>
    public void HalfStep(double[] density, double time, double step, double[] factors)
    {
        RatesAt(density, time);
        for (var i = 0; i < halfWay.Length; i++)
        {
            halfWay[i] = density[i] / (1 + rates[i] * step / 2);
        }

        RatesAt(halfWay, time);
        for (var i = 0; i < factors.Length; i++)
        {
            factors[i] = rates[i] == 0 ? 1 : Math.Exp(-rates[i] * step / 4);
        }
    }

    private double[] RatesAt(double[] density, double time)
    {
        var milliseconds = time * units.Millisecond;
        Array.Clear(rates);
        foreach (var (term, evaluate) in parts)
        {
            var weight = (term.WeightAt?.Invoke(milliseconds) ?? 1) * units.Millisecond;
            evaluate(density, milliseconds, own);
            for (var i = 0; i < rates.Length; i++)
            {
                rates[i] += weight * own[i];
            }
        }

        return rates;
    }
}
