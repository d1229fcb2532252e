namespace CField.Observables;

/// <summary>
/// The equation of state of a uniform gas, c-field and I-region together. A 2D gas with a contact interaction has no
/// scale of its own, so its pressure equals its energy density, and its entropy follows from T·s = 2P − μ·n.
/// </summary>
[Plugin(
    "thermodynamics",
    "Measures the chemical potential, phase-space density, compressibility, pressure and entropy of a uniform gas.",
    ResultsVersion = 1,
    Method = "The compressibility comes from the fluctuations of the atom number, and the pressure and entropy from "
        + "the energy, by scale invariance.",
    Gives = "mu mu_over_T phase_space_density compressibility pressure reduced_pressure entropy_per_atom"
)]
internal sealed class Thermodynamics : IObservable
{
    private const string Quartic = "quartic";
    private const string Excess = "excess";
    private const string SquaredExcess = "squared_excess";
    private const string LowNoiseDensity = "quiet_density";

    private static readonly Label PhaseSpaceDensity = new("phase_space_density", Symbol: "nλ^{2}");
    private static readonly Label MuOverT = new("mu_over_T", Symbol: "μ/T");
    private static readonly Label Compressibility = new("compressibility", Symbol: "(ħ^{2}/m) ∂n/∂μ");
    private static readonly Label Pressure = new("reduced_pressure", Symbol: "Pλ^{2}/T");
    private static readonly Label Entropy = new("entropy_per_atom", Symbol: "s/k_{B}");

    public double RelativeCost => 8;

    public void Measure(Sample sample, Measurements into)
    {
        var gas = sample.Gas;
        gas.RequireUniform(instead: "density-profile");
        if (gas is not { Stationary: true, CFieldDensity: { } mean, ChemicalPotential: not null })
        {
            throw new NotApplicableException("it needs an 'equilibrium' step");
        }

        // n_C less its mean, so that its variance is not lost in round-off.
        var excess = sample.Spectrum().Norm() / gas.Box.Area - mean;
        into.Add(Excess, excess);
        into.Add(SquaredExcess, excess * excess);
        into.Add(LowNoiseDensity, sample.Occupations().Sum() / gas.Box.Area);
        into.Add(Quartic, sample.Field().Values.Average(psi => psi.Squared() * psi.Squared()));
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var iRegion = UniformIRegion.Of(source) ?? throw new NotApplicableException("it needs an 'equilibrium' step");
        var gas = source.Gas!;
        var temperature = iRegion.State.Temperature;
        var g = iRegion.State.Coupling;
        var wavelengthSquared = 2 * Math.PI / temperature;

        var cField = averages[LowNoiseDensity];
        var thermal = cField.Map(density => iRegion.Density(density));
        var density = cField + thermal;

        // μ = μ_C + 2g·n_I.
        var mu = iRegion.State.ChemicalPotential + 2 * g * thermal;
        var pressure = EnergyDensity(iRegion, averages, gas);

        var result = new StepResult();
        var stated = source.Find(Quantities.ChemicalPotential)?.Estimate;
        result.Add(Quantities.ChemicalPotential, stated ?? mu * gas.Units.Nanokelvin);
        result.Add(MuOverT, mu / temperature);
        result.Add(PhaseSpaceDensity, density * wavelengthSquared);
        result.Add(Compressibility, CompressibilityOf(iRegion, averages, source));
        result.Add("pressure [nK/um^2]", pressure * gas.Units.Nanokelvin);
        result.Add(Pressure, pressure * wavelengthSquared / temperature);
        return result.Add(Entropy, (2 * pressure / density - mu) / temperature);
    }

    // T·∂n_C/∂μ_C = area·var(n_C).
    private static Estimate CompressibilityOf(UniformIRegion iRegion, Averages averages, StepInput source)
    {
        if (source.Method<IIntegrator>() is not { Kind: not IntegratorKind.Conservative })
        {
            return Estimate.None("the atom number must fluctuate, as it does with hmc or spgpe");
        }

        var variance = averages[SquaredExcess] - averages[Excess] * averages[Excess];
        return (variance * source.Gas!.Box.Area / iRegion.State.Temperature).Map(iRegion.Susceptibility());
    }

    // Equipartition, K + 2U − μ_C·N_C = modes·T, gives the c-field's energy K + U without the noise of K. The I-region
    // adds its kinetic energy and the Hartree-Fock energy g·n_I·(2n_C + n_I).
    private static Estimate EnergyDensity(UniformIRegion iRegion, Averages averages, Gas gas)
    {
        if (iRegion.Modes is not { } modes || gas.Lattice is not { } sites)
        {
            return Estimate.None("the energy of the atoms above a cutoff is known only in the lattice model");
        }

        var (temperature, mu, _, g, _) = iRegion.State;
        var equipartition = temperature * sites.Columns * sites.Rows / gas.Box.Area;
        return Estimate.Derive([averages[LowNoiseDensity], averages[Quartic]], means =>
        {
            var cField = means[0];
            var quartic = means[1];
            var interaction = g * quartic / 2;
            var gap = 2 * g * cField - mu;
            var thermal = modes.Density(gap);
            var ofCField = equipartition + mu * cField - interaction;
            return ofCField + modes.KineticEnergy(gap) + g * thermal * (2 * cField + thermal);
        });
    }
}
