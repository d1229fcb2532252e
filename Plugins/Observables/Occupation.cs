using System.Runtime.CompilerServices;

namespace CField.Observables;

/// <summary>n_k = ⟨|c_k|²⟩, averaged over rings one mode spacing wide.</summary>
[Plugin("occupation", "Measures the mean number of atoms in a mode against its wave number, and at the cutoff.", ResultsVersion = 1)]
internal sealed class Occupation : IObservable
{
    // The modes "at the cutoff" are those above this fraction of it.
    private const double Rim = 0.95;

    private static readonly ConditionalWeakTable<ModeBasis, Shells> Rings = [];

    public double RelativeCost => 1;

    public void Measure(Sample sample, Measurements into)
    {
        var field = sample.Spectrum();
        var rings = Rings.GetValue(field.Basis, basis => Shells.Rings(basis, 2 * Math.PI / Math.Max(basis.Box.Width, basis.Box.Height)));
        into.Add("k [/um]", rings.WaveNumbers, "n_k", rings.Mean(mode => field.Amplitudes[mode].Squared()));
        if (field.Basis.Cutoff is { } cutoff)
        {
            into.Add("n_at_cutoff", MeanAbove(field, Math.Min(Rim * cutoff, Shells.Of(field.Basis).WaveNumbers[^1] * (1 - 1e-9))));
        }
    }

    private static double MeanAbove(ModeField field, double waveNumber)
    {
        var energies = field.Basis.Energies;
        double atoms = 0, modes = 0;
        for (var i = 0; i < energies.Length; i++)
        {
            if (2 * energies[i] >= waveNumber * waveNumber)
            {
                atoms += field.Amplitudes[i].Squared();
                modes++;
            }
        }

        return atoms / modes;
    }
}
