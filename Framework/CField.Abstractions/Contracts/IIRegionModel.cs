namespace CField;

/// <summary>Accounts for the atoms above the cutoff.</summary>
public interface IIRegionModel
{
    /// <summary>n_I in 1/µm²; NaN where the model has no solution.</summary>
    double Density(CFieldState state);

    /// <summary>G¹_I at each distance in µm; it is n_I at 0.</summary>
    double[] Correlation(CFieldState state, IReadOnlyList<double> distances);
}

/// <summary>The c-field's thermodynamic state, in working units.</summary>
/// <param name="Temperature">T.</param>
/// <param name="ChemicalPotential">μ_C.</param>
/// <param name="Density">n_C.</param>
/// <param name="Coupling">g.</param>
/// <param name="Cutoff">K.</param>
public readonly record struct CFieldState(
    double Temperature,
    double ChemicalPotential,
    double Density,
    double Coupling,
    double Cutoff
);

/// <summary>
/// An I-region model that is stated mode by mode. Only these serve on a lattice, or point by point in a trap.
/// </summary>
public interface ILocalIRegionModel : IIRegionModel
{
    /// <summary>The atoms that a mode holds beyond those that the c-field gives it. It must be smooth.</summary>
    /// <param name="energyOverT">(ε_k + Δ)/T, with Δ = V + 2g·n − μ.</param>
    /// <param name="inCField">Whether the mode belongs to the c-field, where it holds T/(ε_k + Δ) already.</param>
    double ExtraOccupation(double energyOverT, bool inCField);
}
