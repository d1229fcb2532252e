using System.Runtime.CompilerServices;

namespace CField.Observables;

/// <summary>n_k = ⟨|c_k|²⟩, averaged over rings one mode spacing wide.</summary>
[Plugin(
    "occupation",
    "Measures the mean number of atoms in a mode against its wave number, and at the cutoff.",
    ResultsVersion = 1,
    Assumes = Assumptions.Uniform,
    Instead = "momentum-distribution",
    Gives = "n_at_cutoff k n_k"
)]
internal sealed class Occupation : IObservable
{
    // The occupation at the cutoff comes from the modes above this fraction of it.
    private const double Rim = 0.9;
    private const int FewestShells = 3;

    private static readonly ConditionalWeakTable<ModeBasis, Shells> Rings = [];

    public double RelativeCost => 1;

    public void Measure(Sample sample, Measurements into)
    {
        var field = sample.Spectrum();
        var rings = Rings.GetValue(field.Basis, basis => Shells.Rings(basis, basis.Box.LowestWaveNumber()));
        var vacuum = sample.Gas.VacuumOccupation;
        into.Add("k [/um]", rings.WaveNumbers, "n_k", rings.Mean(mode => field.Amplitudes[mode].Squared() - vacuum));
        if (field.Basis.Cutoff is { } cutoff)
        {
            into.Add("n_at_cutoff", AtCutoff(field, cutoff) - vacuum);
        }
    }

    // A straight line through the rim's occupations, read at K. Their plain mean would be several percent too high.
    private static double AtCutoff(ModeField field, double cutoff)
    {
        var shells = Shells.Of(field.Basis);
        var occupations = shells.Mean(mode => field.Amplitudes[mode].Squared());
        var first = Array.FindIndex(shells.WaveNumbers, k => k > Rim * cutoff);
        if (first < 0 || shells.Count - first < FewestShells)
        {
            return occupations[^1];
        }

        double[] fromCutoff = [.. shells.WaveNumbers.Skip(first).Select(k => k - cutoff)];
        var line = MathNet.Numerics.Fit.PolynomialWeighted(fromCutoff, occupations[first..], shells.Sizes[first..], 1);
        var intercept = line[0];
        return intercept;
    }
}
