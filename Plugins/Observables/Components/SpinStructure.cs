using System.Numerics;

namespace CField.Observables;

/// <summary>S_±(k) = ⟨|δn_a,k ± δn_b,k|²⟩/(N_a + N_b), of the c-fields.</summary>
[Plugin(
    "spin-structure",
    "Measures the structure factors of the total density and of the spin density n_a − n_b, for two components.",
    ResultsVersion = 1,
    TakesComponents = true,
    Method = "The density and spin structure factors are the classical field's, without zero-point noise.",
    Gives = "k S_density S_spin"
)]
internal sealed class SpinStructure(PairOptions options) : IObservable
{
    private static readonly Label Density = new("S_density", Symbol: "S_{density}");
    private static readonly Label Spin = new("S_spin", Symbol: "S_{spin}");

    public double RelativeCost => 16;

    public void Measure(Sample sample, Measurements into)
    {
        var (a, b) = sample.Gas.Pair(options.Between);
        var (first, second) = (sample.Component(a), sample.Component(b));
        first.Gas.Require(Assumptions.Uniform);
        second.Gas.Require(Assumptions.Uniform);
        var (basis, rings) = StructureFactor.ProbeOf(first.Spectrum().Basis);
        Complex[] Waves(Sample part) => part.Field().Map(psi => (Complex)psi.Squared()).ToModes(basis).Amplitudes;
        var (x, y) = (Waves(first), Waves(second));
        into.Add(
            Quantities.WaveNumber,
            rings.WaveNumbers.AsSpan(1),
            Density,
            rings.Mean(i => (x[i] + y[i]).Squared()).AsSpan(1)
        );
        into.Add(
            Quantities.WaveNumber,
            rings.WaveNumbers.AsSpan(1),
            Spin,
            rings.Mean(i => (x[i] - y[i]).Squared()).AsSpan(1)
        );
        into.Add(Quantities.Density, (first.TotalAtoms() + second.TotalAtoms()) / basis.Box.Area);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        Column Of(Label label) =>
            new(
                label,
                [.. averages.Curve(label.Name).Cells.Select(power => power / averages[Quantities.Density.Name])]
            );
        return new() { Tables = { new("structure", [averages.Axis(Density.Name), Of(Density), Of(Spin)]) } };
    }
}
