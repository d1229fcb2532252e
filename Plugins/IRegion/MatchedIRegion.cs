namespace CField.IRegion;

/// <summary>
/// Hartree-Fock above the cutoff, plus Bose minus classical occupations below it, so that the total hardly depends
/// on K:
///     n_I = (T/2π)·[−ln(1 − e^{−Δ/T}) − ln(1 + K²/2Δ)].
/// It is negative where the c-field holds too many atoms.
/// </summary>
[Plugin(
    "matched",
    "Hartree-Fock, and a correction of the classical occupations below the cutoff. Use it for high cutoffs.",
    ResultsVersion = 1,
    Method = "The atoms that the classical field lacks were added in Hartree-Fock theory, with Bose occupations in "
        + "all modes."
)]
internal sealed class MatchedIRegion : ILocalIRegionModel
{
    public double Density(CFieldState state)
    {
        var gas = new MeanFieldGas(state);
        return gas.DensityAbove + gas.ExcessDensityBelow;
    }

    public double[] Correlation(CFieldState state, IReadOnlyList<double> distances)
    {
        var gas = new MeanFieldGas(state);
        return [.. distances.Select(r => gas.CorrelationAbove(r) + gas.ExcessCorrelationBelow(r))];
    }

    public double ExtraOccupation(double energyOverT, bool inCField) => MeanFieldGas.Matched(energyOverT, inCField);
}
