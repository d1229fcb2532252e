namespace CField.Integrators;

/// <summary>
/// The simple-growth stochastic PGPE: dψ = −(i + γ)·P{(−∇²/2 + g|ψ|² − μ_C)ψ}dt + dW, with ⟨dW_k*·dW_k⟩ = 2γT·dt.
/// P. B. Blakie et al., Adv. Phys. 57, 363 (2008). At fixed T and μ_C it relaxes to exp(−(E_C − μ_C·N_C)/T), whatever γ is.
/// </summary>
[Plugin(
    "spgpe",
    "The simple-growth stochastic PGPE: real time in contact with a reservoir whose T and mu may change.",
    ResultsVersion = 1
)]
internal sealed class StochasticPgpe(StochasticPgpe.Options options, ITaskContext context) : IIntegrator
{
    // Four nonlinear terms, the sums between them, and the noise.
    private const double StepCost = 12;

    public IntegratorKind Kind => IntegratorKind.Stochastic;

    public double RelativeCost(Dynamics dynamics) =>
        StepCost / GrowthStepper.LongestStep(dynamics, ReservoirOf(dynamics)(0), options.Gamma, 0);

    public double CheckpointWork(Dynamics dynamics) => RelativeCost(dynamics);

    public Abilities Abilities => Abilities.Lattice;

    public IStepper Start(Dynamics dynamics) =>
        dynamics.Potential is null
            ? new GrowthStepper(dynamics, ReservoirOf(dynamics), options.Gamma, context)
            : throw new InputException("spgpe cannot apply an external potential");

    private static Func<double, Reservoir> ReservoirOf(Dynamics dynamics) =>
        dynamics.Reservoir
        ?? throw new InputException(
            "spgpe needs a temperature and a chemical potential; use it in an 'equilibrium' or 'quench' step"
        );

    internal sealed record Options
    {
        [Option("The dimensionless rate of growth and damping.", Min = 1e-5, Max = 10)]
        public double Gamma { get; init; } = 0.01;
    }
}
