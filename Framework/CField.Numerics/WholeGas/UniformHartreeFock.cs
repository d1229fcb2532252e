namespace CField.Numerics;

/// <summary>
/// The I-region beside a uniform c-field, by any model. In the plain gas, and in working units,
///     Δ = 2g·n_C − μ_C,    μ = μ_C + 2g·n_I(Δ).
/// Terms add their own mean field and exchange to both.
/// </summary>
public sealed class UniformHartreeFock
{
    private readonly IIRegionModel model;
    private readonly Gas gas;
    private readonly double temperature;

    /// <summary>Prepares for a gas's modes, interactions and temperature. Its densities are not used.</summary>
    public UniformHartreeFock(IIRegionModel model, Gas gas)
    {
        (this.model, this.gas, temperature) = (model, gas, gas.Temperature ?? 0);
        Interactions = new(gas);
    }

    /// <summary>g and the terms.</summary>
    public UniformTerms Interactions { get; }

    /// <summary>The sums over modes, on a lattice; else null.</summary>
    public IRegionModes? Modes =>
        field ??=
            gas.Lattice is not null && model is ILocalIRegionModel local
                ? new(local, gas.Basis()!, temperature, Interactions.Interaction)
                : null;

    /// <summary>Δ beside a c-field of this n_C and μ_C.</summary>
    public double Gap(double cField, double chemicalPotential) => Interactions.MeanField(cField) - chemicalPotential;

    /// <summary>n_I beside that c-field, and μ − μ_C.</summary>
    public (double Density, double MeanField) Beside(double cField, double chemicalPotential)
    {
        var (density, exchange) = Modes is { } modes
            ? modes.Beside(cField, Gap(cField, chemicalPotential))
            : (model.Density(new(temperature, chemicalPotential, cField, gas.Coupling ?? 0, Cutoff)), 0);
        return (density, Interactions.OfIRegion(cField, density, exchange));
    }

    /// <summary>n_I at a gap, without any exchange.</summary>
    public double AtGap(double gap) =>
        Modes?.Density(gap) ?? model.Density(new(temperature, -gap, 0, gas.Coupling ?? 0, Cutoff));

    private double Cutoff => gas.Cutoff ?? double.NaN;
}
