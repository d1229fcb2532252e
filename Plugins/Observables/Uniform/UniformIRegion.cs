namespace CField.Observables;

/// <summary>The I-region beside a uniform c-field, by its source's own model. Units are working ones.</summary>
internal sealed class UniformIRegion(IIRegionModel model, Gas gas, CFieldState state)
{
    private readonly UniformHartreeFock theory = new(model, gas);

    /// <summary>T, μ_C, n_C and g.</summary>
    public CFieldState State { get; } = state;

    /// <summary>Δ = 2g·n_C − μ_C.</summary>
    public double Gap => theory.Gap(State.Density, State.ChemicalPotential);

    /// <summary>The sums over modes, on a lattice; else null.</summary>
    public IRegionModes? Modes => theory.Modes;

    /// <summary>The atoms that the k = 0 mode of a lattice holds beyond the c-field's: −½ in a condensate.</summary>
    public double ExtraInCondensate =>
        gas.Lattice is not null && model is ILocalIRegionModel local
            ? local.ExtraOccupation(Gap / State.Temperature, inCField: true)
            : 0;

    /// <summary>Null unless the source is a simulation that knows its reservoir.</summary>
    public static UniformIRegion? Of(StepInput source)
    {
        if (
            source.Gas
            is not { Temperature: > 0 and var t, ChemicalPotential: { } mu, CFieldDensity: { } n, Coupling: { } g } gas
        )
        {
            return null;
        }

        var hasIRegion = gas.Cutoff is not null || gas.Lattice is not null;
        var state = new CFieldState(t, mu, n, g, gas.Cutoff ?? double.NaN);
        return hasIRegion && source.Method<IIRegionModel>() is { } model ? new(model, gas, state) : null;
    }

    /// <summary>n_I and μ − μ_C beside a c-field of this density.</summary>
    public (double Density, double MeanField) Beside(double cField) => theory.Beside(cField, State.ChemicalPotential);

    /// <summary>G¹_I at each of these rising distances.</summary>
    public double[] Correlation(double[] distances)
    {
        var cold = ColdGas.Of(gas);
        var depletion = cold?.Depletion ?? 0;
        var lowest = Modes is { } modes
            ? RadialTransform.Of(
                modes.Spectrum(State.Density, Gap).Concat(cold?.Spectrum() ?? []),
                distances,
                reach: distances[^1]
            )
            : model.Correlation(State, distances);

        // Pairing moves atoms out of the condensate, and adds none. The excited axial levels are a Boltzmann gas.
        var beyondSpectrum = depletion - (cold?.Spectrum().Sum(ring => ring.Density) ?? 0);
        double Rest(double r) =>
            (r == 0 ? beyondSpectrum : 0) - depletion + gas.AxialDensity * Math.Exp(-State.Temperature * r * r / 2);
        return [.. lowest.Zip(distances, (correlation, r) => correlation + Rest(r))];
    }

    /// <summary>
    /// The function that takes χ_C = ∂n_C/∂μ_C to the whole gas's ∂n/∂μ, where n = n_C + n_I and μ = μ_C + 2g·n_I.
    /// </summary>
    public Func<double, double> Susceptibility()
    {
        var (n, mu) = (State.Density, State.ChemicalPotential);
        (double Density, double MeanField) Slope(double dn, double dMu)
        {
            var (above, below) = (theory.Beside(n + dn, mu + dMu), theory.Beside(n - dn, mu - dMu));
            return (
                (above.Density - below.Density) / (2 * (dn + dMu)),
                (above.MeanField - below.MeanField) / (2 * (dn + dMu))
            );
        }

        var (byDensity, byMu) = (Slope(1e-4 * n, 0), Slope(0, 1e-4 * State.Temperature));
        return cField =>
            (cField + byDensity.Density * cField + byMu.Density) / (1 + byDensity.MeanField * cField + byMu.MeanField);
    }
}
