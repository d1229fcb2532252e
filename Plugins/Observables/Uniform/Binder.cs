namespace CField.Observables;

/// <summary>
/// Two ratios that have no scale at the transition, from the c-field's lowest modes:
///     U = ⟨|c₀|⁴⟩/⟨|c₀|²⟩²,    ξ/L = √(⟨|c₀|²⟩/⟨|c₁|²⟩ − 1)/2π.
/// In a periodic square they tend to 1.018192 and 0.750691 there, with corrections in 1/ln L.
/// </summary>
[Plugin(
    "binder",
    "Measures the Binder cumulant and the correlation length over the box, which locate the transition.",
    ResultsVersion = 1,
    Assumes = Assumptions.Uniform | Assumptions.Periodic,
    Method = "The Binder cumulant and the second-moment correlation length come from the lowest modes.",
    Reference = "M. Hasenbusch, J. Stat. Mech. P08003 (2008)",
    Gives = "binder xi_over_L"
)]
internal sealed class Binder : IObservable
{
    public double RelativeCost => 0.1;

    public void Measure(Sample sample, Measurements into)
    {
        var field = sample.Spectrum();
        if (field.Basis.Box.Width != field.Basis.Box.Height)
        {
            throw new NotApplicableException("it needs a square box");
        }

        double Atoms(int x, int y) => field.Amplitudes[field.Basis.IndexOf(x, y)].Squared();
        into.Add("zero", Atoms(0, 0));
        into.Add("zero_squared", Atoms(0, 0) * Atoms(0, 0));
        into.Add("first", (Atoms(1, 0) + Atoms(-1, 0) + Atoms(0, 1) + Atoms(0, -1)) / 4);
    }

    public StepResult Summarize(Averages averages, StepInput source) =>
        new StepResult()
            .Add(new("binder", Symbol: "U"), averages["zero_squared"] / (averages["zero"] * averages["zero"]))
            .Add(
                new("xi_over_L", Symbol: "ξ/L"),
                (averages["zero"] / averages["first"] - 1).Map(Math.Sqrt) / (2 * Math.PI)
            );
}
