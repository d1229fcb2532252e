namespace CField.IRegion;

/// <summary>
/// Foster, Blakie and Davis, PRA 81, 023623, appendix B. Above the cutoff,
///     n_k = 1/(e^{(ε_k + Δ)/T} − 1),    Δ = 2g·n_C − μ_C.
/// </summary>
[Plugin(
    "hartree-fock",
    "Treats the atoms above the cutoff as a Bose gas in the c-field's mean field.",
    ResultsVersion = 1,
    Method = "The atoms that the classical field lacks were added in Hartree-Fock theory."
)]
internal sealed class HartreeFock : ILocalIRegionModel
{
    public double Density(CFieldState state) => new MeanFieldGas(state).DensityAbove;

    public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) =>
        [.. distances.Select(new MeanFieldGas(state).CorrelationAbove)];

    // Without the correction below the cutoff, classical atoms would fill the wings of a trap and a lattice's corners.
    public double ExtraOccupation(double energyOverT, bool inCField) => MeanFieldGas.Matched(energyOverT, inCField);
}
