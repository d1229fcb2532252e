using System.Numerics;

namespace CField.Observables;

/// <summary>
/// C = Re ∫⟨ψ_a*·ψ_b⟩ d²x/√(N_a·N_b), with the I-region's part in equilibrium, and z = (N_a − N_b)/(N_a + N_b).
/// </summary>
[Plugin(
    "coherence",
    "Measures the coherence of two components, their relative phase, their imbalance and how far they overlap.",
    ResultsVersion = 1,
    TakesComponents = true,
    Method = "The coherence of two components is the mean of ψ_a*ψ_b over their geometric mean density.",
    Gives = "coherence phase imbalance overlap"
)]
internal sealed class Coherence(PairOptions options) : IObservable
{
    public double RelativeCost => 6;

    public void Measure(Sample sample, Measurements into)
    {
        var (a, b) = sample.Gas.Pair(options.Between);
        var (first, second) = (sample.Component(a), sample.Component(b));
        var product = first
            .Spectrum()
            .Amplitudes.Zip(second.Spectrum().Amplitudes, (x, y) => Complex.Conjugate(x) * y)
            .Aggregate(Complex.Add);
        into.Add("real", product.Real);
        into.Add("imaginary", product.Imaginary);
        into.Add("first", first.TotalAtoms());
        into.Add("second", second.TotalAtoms());

        // ∫n_a·n_b/√(∫n_a²·∫n_b²) is 1 for clouds of one shape, and 0 once they have separated.
        static double Dot(Sample x, Sample y) =>
            x.TotalDensity().Values.Zip(y.TotalDensity().Values, (n, m) => n * m).Sum();
        into.Add(
            "overlap",
            Dot(first, second) / Math.Max(Math.Sqrt(Dot(first, first) * Dot(second, second)), double.Epsilon)
        );
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var gas = source.Gas!;
        var (a, b) = gas.Pair(options.Between);
        var thermal = source.FindTable("overlap_I")?.Find("overlap_I")!.Values()[a * gas.Components.Count + b] ?? 0;
        var (first, second, real) = (averages["first"], averages["second"], averages["real"] + thermal);
        return new StepResult()
            .Add("coherence", real / (first * second).Map(Math.Sqrt))
            .Add(new("phase", "rad", "φ"), MeanPhase.Of(real, averages["imaginary"]))
            .Add(new("imbalance", Symbol: "z"), (first - second) / (first + second))
            .Add("overlap", averages["overlap"]);
    }
}
