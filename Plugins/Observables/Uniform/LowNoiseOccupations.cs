using System.Runtime.CompilerServices;

namespace CField.Observables;

/// <summary>The occupations of a sample's modes, with as little noise as its origin allows.</summary>
internal static class LowNoiseOccupations
{
    private static readonly ConditionalWeakTable<Gas, StrongBox<double?>> Gaps = [];

    /// <summary>Δ = 2g·n_C − μ_C, if the gas's samples are Monte Carlo ones on a uniform lattice.</summary>
    public static double? Gap(Gas gas)
    {
        var isMonteCarlo = gas is { Stationary: true, HasTime: false, Temperature: > 0 };
        var isUniformLattice = gas is { Lattice: not null, Cloud: null, PartnerField: null };
        return isMonteCarlo && isUniformLattice && gas is { Coupling: not null, CFieldDensity: { } cField }
            ? Gaps.GetValue(gas, _ => new(new UniformTerms(gas).MeanField(cField) - gas.ChemicalPotential)).Value
                is > 0
                    and var gap
                ? gap
                : null
            : null;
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

        var work = sample.InteractionWork();
        var reservoir = new Reservoir(gas.Temperature!.Value, gas.ChemicalPotential!.Value);
        return Equipartition.Occupations(field, mode => work[mode], reservoir, gap);
    }
}
