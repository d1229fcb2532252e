namespace CField.Observables;

/// <summary>
/// A superfluid's longest phase waves hold n_k = n₀·T/(ρ_s·k²) atoms, so n₀·T/(k²·n_k·n) is about ρ_s/n.
/// It cannot really exceed 1. Where it does, something other than the gas stiffens the phase.
/// </summary>
[Plugin(
    "long-wave-stiffness",
    "Measures the stiffness that the box's longest phase waves show, as a fraction. A sharp cutoff takes it past 1.",
    ResultsVersion = 1,
    Assumes = Assumptions.Uniform | Assumptions.Galilean,
    Instead = "superfluid"
)]
internal sealed class LongWaveStiffness : IObservable
{
    private const string Condensed = "N_0";
    private const string Excited = "k2_n_k";

    public double RelativeCost => 1;

    public void Measure(Sample sample, Measurements into)
    {
        var shells = Shells.Of(sample.Spectrum().Basis);
        var occupations = sample.Occupations();
        var means = shells.Mean(mode => occupations[mode]);
        into.Add(Condensed, means[0]);
        into.Add(Excited, means[1] * shells.WaveNumbers[1] * shells.WaveNumbers[1]);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        if (source.Gas is not { Temperature: { } temperature, Density: { } density } gas)
        {
            throw new NotApplicableException("it needs the temperature and the density");
        }

        var apparent = averages[Condensed] * temperature / (averages[Excited] * density * gas.Box.Area);
        return new StepResult().Add(new("apparent_stiffness", Symbol: "n_{0}T/(k^{2}n_{k}n)"), apparent);
    }
}
