namespace CField.Observables;

/// <summary>
/// Landau's two sounds, which solve c⁴ − (c₁₀² + c₂₀²)·c² + c_T²·c₂₀² = 0. In a gas without a scale of its own,
///     c₁₀² = 2P/n,    c_T² = c₁₀² − T·c_V,    c₂₀² = T·s²·ρ_s/(ρ_n·c_V).
/// </summary>
[Plugin(
    "two-fluid",
    "Finds the speeds of first and second sound and the heat capacity of a uniform lattice gas, by two-fluid theory.",
    ResultsVersion = 1,
    Assumes = Assumptions.Uniform | Assumptions.Equilibrium | Assumptions.ContactOnly,
    Instead = "dynamic-structure-factor",
    Method = "The speeds of sound follow from Landau's two-fluid equations, with the gas's own equation of state and "
        + "helicity modulus.",
    Reference = "T. Ozawa and S. Stringari, Phys. Rev. Lett. 112, 025302 (2014)",
    Gives = "c1 c2 c1_over_cB c2_over_cB heat_capacity"
)]
internal sealed class TwoFluid : IObservable
{
    // No infinite gas has 0 < ρ_s·λ² < 4. A box has, and this much of it marks a superfluid.
    private const double LeastStiffness = 3;

    public double RelativeCost => 20;

    public void Measure(Sample sample, Measurements into)
    {
        Twist.Require(sample.Gas);
        Twist.Measure(sample, into);
        EquationOfState.Measure(sample, into);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var (state, gas) = (new EquationOfState(averages, source), source.Gas!);
        var (t, normal) = (state.Temperature, Twist.NormalDensity(averages, source) - gas.AxialDensity);
        var superfluid = state.Density - normal;
        var isSuperfluid = 2 * Math.PI * superfluid.Value / t > LeastStiffness;

        var adiabatic = 2 * state.Pressure / state.Density;
        var isothermal = adiabatic - t * state.HeatCapacity;
        var ofEntropy = isSuperfluid
            ? t * state.Entropy * state.Entropy * superfluid / (normal * state.HeatCapacity)
            : 0;
        var half = (adiabatic + ofEntropy) / 2;
        var spread = (half * half - isothermal * ofEntropy).Map(Math.Sqrt);
        var first = (half + spread).Map(Math.Sqrt);
        var second = isSuperfluid ? (half - spread).Map(Math.Sqrt) : Estimate.None("a normal gas has no second sound");

        var bogoliubov = (gas.Coupling!.Value * state.Density).Map(Math.Sqrt);
        var result = new StepResult()
            .Add(new("c1", "um/ms", "c_{1}"), first / gas.Units.Millisecond)
            .Add(new("c2", "um/ms", "c_{2}"), second / gas.Units.Millisecond)
            .Add(new("c1_over_cB", Symbol: "c_{1}/c_{B}"), first / bogoliubov)
            .Add(new("c2_over_cB", Symbol: "c_{2}/c_{B}"), second / bogoliubov)
            .Add(new("heat_capacity", Symbol: "c_{V}/k_{B}"), state.HeatCapacity);
        result.Notes.Add("These are the speeds of waves that are slow against collisions. S(k, ω) need not show them.");
        EquationOfState.Doubt(gas, result);
        return result;
    }
}
