using System.Numerics;

namespace CField;

/// <summary>A field as amplitudes of plane waves: ψ(x) = Σ c_k e^{ik·x}/√(L_x·L_y).</summary>
/// <param name="Basis">The plane waves.</param>
/// <param name="Amplitudes">c_k in the order of the basis; |c_k|² is a number of atoms.</param>
public sealed record ModeField(ModeBasis Basis, Complex[] Amplitudes)
{
    /// <summary>N_C = Σ|c_k|².</summary>
    public double Norm()
    {
        double sum = 0;
        foreach (var c in Amplitudes)
        {
            sum += c.Real * c.Real + c.Imaginary * c.Imaginary;
        }

        return sum;
    }

    /// <summary>Σ ε_k|c_k|².</summary>
    public double KineticEnergy()
    {
        var energies = Basis.Energies;
        double sum = 0;
        for (var i = 0; i < Amplitudes.Length; i++)
        {
            sum +=
                energies[i]
                * (Amplitudes[i].Real * Amplitudes[i].Real + Amplitudes[i].Imaginary * Amplitudes[i].Imaginary);
        }

        return sum;
    }

    /// <summary>A copy of one of several components.</summary>
    public ModeField Component(int index) =>
        new(Basis.OfComponent, Amplitudes[(index * Basis.OfComponent.Count)..((index + 1) * Basis.OfComponent.Count)]);

    /// <summary>A field with its own copy of the amplitudes.</summary>
    public ModeField Copy() => new(Basis, [.. Amplitudes]);
}
