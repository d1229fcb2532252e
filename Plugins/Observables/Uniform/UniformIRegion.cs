namespace CField.Observables;

/// <summary>
/// The I-region beside a uniform c-field in equilibrium, by its source's own model. Units are working ones.
/// </summary>
internal sealed class UniformIRegion(IIRegionModel model, Gas gas, CFieldState state)
{
    /// <summary>T, μ_C, n_C and g.</summary>
    public CFieldState State { get; } = state;

    /// <summary>Δ = 2g·n_C − μ_C.</summary>
    public double Gap => 2 * State.Coupling * State.Density - State.ChemicalPotential;

    /// <summary>The sums over modes, on a lattice; else null.</summary>
    public IRegionModes? Modes =>
        field ??=
            gas.Lattice is { } sites && model is ILocalIRegionModel local
                ? new(local, ModeBasis.Lattice(gas.Box, sites.Columns, sites.Rows), State.Temperature)
                : null;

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

    /// <summary>n_I beside a c-field of this density, whose gap is raised by <paramref name="shift"/>.</summary>
    public double Density(double cField, double shift = 0) =>
        Modes is { } modes
            ? modes.Density(2 * State.Coupling * cField - State.ChemicalPotential + shift)
            : model.Density(State with { Density = cField, ChemicalPotential = State.ChemicalPotential - shift });

    /// <summary>G¹_I at each of these rising distances.</summary>
    public double[] Correlation(double[] distances) =>
        Modes is { } modes
            ? RadialTransform.Of(modes.Spectrum(Gap), distances, reach: distances[^1])
            : model.Correlation(State, distances);

    /// <summary>
    /// The function that takes χ_C = ∂n_C/∂μ_C to the whole gas's ∂n/∂μ. With x = ∂n_I/∂μ_C = n_I′(Δ)·(2g·χ_C − 1),
    /// and μ = μ_C + 2g·n_I, that is (χ_C + x)/(1 + 2g·x).
    /// </summary>
    public Func<double, double> Susceptibility()
    {
        var g = State.Coupling;
        var step = 1e-4 * State.Temperature;
        var slope = (Density(State.Density, step) - Density(State.Density, -step)) / (2 * step);
        return cField =>
        {
            var iRegion = slope * (2 * g * cField - 1);
            return (cField + iRegion) / (1 + 2 * g * iRegion);
        };
    }
}
