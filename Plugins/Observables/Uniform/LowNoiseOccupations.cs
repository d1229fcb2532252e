namespace CField.Observables;

/// <summary>The occupations of a sample's modes, with as little noise as its origin allows.</summary>
internal static class LowNoiseOccupations
{
    /// <summary>Δ = 2g·n_C − μ_C, if the gas's samples are Monte Carlo ones on a uniform lattice.</summary>
    public static double? Gap(Gas gas)
    {
        var isMonteCarlo = gas is { Stationary: true, HasTime: false, Temperature: > 0 };
        var isUniformLattice = gas is { Lattice: not null, Cloud: null };
        var gap = 2 * gas.Coupling * gas.CFieldDensity - gas.ChemicalPotential;
        return isMonteCarlo && isUniformLattice && gap > 0 ? gap : null;
    }

    /// <summary>
    /// The estimate of <see cref="Equipartition"/> where there is a <see cref="Gap"/>; else |c_k|² less any noise.
    /// </summary>
    public static double[] Occupations(this Sample sample) => sample.Shared(typeof(Equipartition), () => Of(sample));

    private static double[] Of(Sample sample)
    {
        var field = sample.Spectrum();
        var gas = sample.Gas;
        if (Gap(gas) is not { } gap)
        {
            return Array.ConvertAll(field.Amplitudes, c => c.Squared() - gas.VacuumOccupation);
        }

        var cubic = sample.Field().Map(psi => psi.Squared() * psi).ToModes(field.Basis).Amplitudes;
        var reservoir = new Reservoir(gas.Temperature!.Value, gas.ChemicalPotential!.Value);
        return Equipartition.Occupations(field, cubic, gas.Coupling!.Value, reservoir, gap);
    }
}
