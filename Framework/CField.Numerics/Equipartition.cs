using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Quieter estimates from Monte Carlo samples. With F_k = ∂(E_C − μ_C·N_C)/∂c_k*, equipartition gives ⟨Re c_k*·F_k⟩ = T
/// for every mode. So ñ_k = |c_k|² − (Re c_k*·F_k − T)/(ε_k + Δ) has the mean of |c_k|², whatever Δ is.
/// With the Hartree-Fock gap for Δ it has much less noise in a thermal gas, and none in an ideal one.
/// </summary>
public static class Equipartition
{
    /// <summary>ñ_k for one sample of a uniform gas. All is in working units.</summary>
    /// <param name="field">The sample.</param>
    /// <param name="cubic">The amplitudes of |ψ|²ψ.</param>
    /// <param name="coupling">g.</param>
    /// <param name="reservoir">The T and μ_C at which the sample was drawn.</param>
    /// <param name="gap">Δ. It must be positive, and the same for all samples.</param>
    public static double[] Occupations(
        ModeField field,
        ReadOnlySpan<Complex> cubic,
        double coupling,
        Reservoir reservoir,
        double gap
    )
    {
        var work = new double[cubic.Length];
        for (var i = 0; i < work.Length; i++)
        {
            work[i] = coupling * FieldEnergy.Dot(field.Amplitudes[i], cubic[i]);
        }

        return Occupations(field, mode => work[mode], reservoir, gap);
    }

    /// <summary>The same for any equation, from each mode's <see cref="FieldEnergy.Work"/>.</summary>
    public static double[] Occupations(ModeField field, Func<int, double> work, Reservoir reservoir, double gap)
    {
        var energies = field.Basis.Energies;
        var occupations = new double[energies.Length];
        var meanField = reservoir.ChemicalPotential + gap;
        for (var i = 0; i < occupations.Length; i++)
        {
            // The part of the force that the Hartree-Fock energy ε_k + Δ leaves over.
            var c = field.Amplitudes[i];
            var residual = work(i) - meanField * FieldEnergy.Dot(c, c);
            occupations[i] = (reservoir.Temperature - residual) / (energies[i] + gap);
        }

        return occupations;
    }
}
