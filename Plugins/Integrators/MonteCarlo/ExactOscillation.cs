using System.Runtime.CompilerServices;

namespace CField.Integrators;

/// <summary>
/// Each mode's oscillation for a time t, at ω² = (ε_k + s)/m_k, in three parts:
/// <code>
///   v → v − ω·tan(ω·t/2)·c,    c → c + sin(ω·t)/ω·v,    and the first again.
/// </code>
/// Every update has a step of its own, so the coefficients are found only once for each shell of equal ε_k.
/// </summary>
internal sealed class ExactOscillation
{
    private readonly ModeBasis basis;
    private readonly int[] shellOfMode;
    private readonly double[] frequencies;
    private readonly double[] shears;
    private readonly double[] drifts;
    private HmcScales? current;

    public ExactOscillation(ModeBasis basis)
    {
        this.basis = basis;
        shellOfMode = new int[basis.Count];
        var shellOfEnergy = new Dictionary<double, int>();
        for (var mode = 0; mode < basis.Count; mode++)
        {
            shellOfEnergy.TryAdd(basis.Energies[mode], shellOfEnergy.Count);
            shellOfMode[mode] = shellOfEnergy[basis.Energies[mode]];
        }

        var padded = (shellOfEnergy.Count / Vector<double>.Count + 1) * Vector<double>.Count;
        (frequencies, shears, drifts) = (new double[padded], new double[padded], new double[padded]);
    }

    /// <summary>ω·tan(ω·t/2).</summary>
    public double Shear(int mode) => shears[shellOfMode[mode]];

    /// <summary>sin(ω·t)/ω.</summary>
    public double Drift(int mode) => drifts[shellOfMode[mode]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(HmcScales scales, double time)
    {
        if (scales != current)
        {
            FindFrequencies(scales);
        }

        for (var shell = 0; shell < frequencies.Length; shell += Vector<double>.Count)
        {
            var frequency = new Vector<double>(frequencies, shell);
            var (sin, cos) = Vector.SinCos(frequency * (time / 2));
            (frequency * sin / cos).CopyTo(shears, shell);
            (2 * sin * cos / frequency).CopyTo(drifts, shell);
        }
    }

    private void FindFrequencies(HmcScales scales)
    {
        current = scales;
        for (var mode = 0; mode < basis.Count; mode++)
        {
            frequencies[shellOfMode[mode]] = Math.Sqrt((basis.Energies[mode] + scales.Shift) / scales.Masses[mode]);
        }
    }
}
