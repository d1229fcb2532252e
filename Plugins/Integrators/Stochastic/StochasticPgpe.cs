namespace CField.Integrators;

/// <summary>
/// The simple-growth stochastic PGPE of P. B. Blakie et al., Adv. Phys. 57, 363 (2008):
/// dψ = −(i + γ)·P{(−∇²/2 + V + g|ψ|² − μ_C)ψ}dt + dW, with ⟨dW_k*·dW_k⟩ = 2γT·dt.
/// At fixed T and μ_C it relaxes to exp(−(E_C − μ_C·N_C)/T), whatever γ is. At T = 0 it is the damped GPE.
/// </summary>
[Plugin(
    "spgpe",
    "The simple-growth stochastic PGPE: real time in contact with a reservoir whose T and mu may change.",
    ResultsVersion = 1,
    Method = "Fields were evolved by the simple-growth stochastic projected Gross-Pitaevskii equation.",
    Reference = "P. B. Blakie et al., Adv. Phys. 57, 363 (2008)"
)]
internal sealed class StochasticPgpe(StochasticPgpe.Options options, ITaskContext context) : IIntegrator
{
    // In nonlinear terms: four of them, the sums between them and the noise; on a lattice, one and the noise.
    private const double ProjectedStepCost = 12;
    private const double LatticeStepCost = 2;

    // On a lattice, the most that the fastest mode may turn (ω·h) and decay (γ·ω·h) in a step.
    private const double LatticePhase = 1;
    private const double LatticeDamping = 0.1;

    public IntegratorKind Kind => IntegratorKind.Stochastic;

    public Abilities Abilities => Problems.AnyOnLattice | Abilities.Damping;

    public double RelativeCost(Dynamics dynamics)
    {
        var potential = dynamics.RoughPotentialRange();
        var frequency = GrowthStepper.FastestFrequency(dynamics, ReservoirOf(dynamics)(0), density: 0, potential);
        return dynamics.Basis.IsLattice
            ? LatticeStepCost * dynamics.CostOfTerms() * frequency / LatticePhaseStep(dynamics)
            : ProjectedStepCost * frequency / GrowthStepper.PhaseStep(Gamma(dynamics));
    }

    public double CheckpointWork(Dynamics dynamics) =>
        FrozenWork.OfStochastic(dynamics, ReservoirOf(dynamics)(0), Gamma(dynamics));

    public IStepper Start(Dynamics dynamics)
    {
        dynamics.CheckFor(this);
        var reservoirAt = ReservoirOf(dynamics);
        return dynamics.Basis.IsLattice
            ? new SplitStepper<double>(dynamics, LatticePhaseStep(dynamics), Gamma(dynamics), context)
            : new GrowthStepper(dynamics, reservoirAt, Gamma(dynamics), context);
    }

    private double Gamma(Dynamics dynamics) => dynamics.Damping ?? options.Gamma;

    private double LatticePhaseStep(Dynamics dynamics) => Math.Min(LatticePhase, LatticeDamping / Gamma(dynamics));

    private static Func<double, Reservoir> ReservoirOf(Dynamics dynamics) =>
        dynamics.Reservoir
        ?? throw new InputException(
            "spgpe needs a temperature and a chemical potential; use it in an 'equilibrium', 'quench' or "
                + "'experiment' step"
        );

    internal sealed record Options
    {
        [Option("The dimensionless rate of growth and damping.", Min = 1e-5, Max = 10)]
        public double Gamma { get; init; } = 0.01;
    }
}
