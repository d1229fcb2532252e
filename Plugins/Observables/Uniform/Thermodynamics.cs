namespace CField.Observables;

/// <summary>Reports the <see cref="EquationOfState"/>.</summary>
[Plugin(
    "thermodynamics",
    "Measures the chemical potential, phase-space density, compressibility, pressure and entropy of a uniform gas.",
    ResultsVersion = 2,
    Assumes = Assumptions.Uniform | Assumptions.Equilibrium,
    Instead = "density-profile",
    Method = "The compressibility comes from the fluctuations of the atom number, and the pressure and entropy from "
        + "the energy, by scale invariance.",
    Gives = "mu mu_over_T phase_space_density compressibility pressure reduced_pressure entropy_per_atom"
)]
internal sealed class Thermodynamics : IObservable
{
    private static readonly Label PhaseSpaceDensity = new("phase_space_density", Symbol: "nλ^{2}");
    private static readonly Label MuOverT = new("mu_over_T", Symbol: "μ/T");
    private static readonly Label Compressibility = new("compressibility", Symbol: "(ħ^{2}/m) ∂n/∂μ");
    private static readonly Label Pressure = new("reduced_pressure", Symbol: "Pλ^{2}/T");
    private static readonly Label Entropy = new("entropy_per_atom", Symbol: "s/k_{B}");

    public double RelativeCost => 16;

    public void Measure(Sample sample, Measurements into) => EquationOfState.Measure(sample, into);

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var (state, nanokelvin) = (new EquationOfState(averages, source), source.Gas!.Units.Nanokelvin);
        var wavelengthSquared = 2 * Math.PI / state.Temperature;
        var result = new StepResult();
        EquationOfState.Doubt(source.Gas, result);
        return result
            .Add(
                Quantities.ChemicalPotential,
                source.Find(Quantities.ChemicalPotential)?.Estimate ?? state.Mu * nanokelvin
            )
            .Add(MuOverT, state.Mu / state.Temperature)
            .Add(PhaseSpaceDensity, state.Density * wavelengthSquared)
            .Add(Compressibility, state.Compressibility)
            .Add("pressure [nK/um^2]", state.Pressure * nanokelvin)
            .Add(Pressure, state.Pressure * wavelengthSquared / state.Temperature)
            .Add(Entropy, state.Entropy);
    }
}
