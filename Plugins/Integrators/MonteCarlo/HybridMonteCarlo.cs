namespace CField.Integrators;

/// <summary>
/// Samples exp(−(E_C − μ_C·N_C)/T) with no time-step bias: S. Duane et al., Phys. Lett. B 195, 216 (1987).
/// One update draws velocities, follows a fictitious motion, and accepts the end with probability min(1, e^{−ΔH/T}).
/// </summary>
[Plugin(
    "hmc",
    "Hybrid Monte Carlo: the fastest way to equilibrium samples. It has no real time.",
    ResultsVersion = 1,
    Method = "Hybrid Monte Carlo brought fields to thermal equilibrium.",
    Reference = "S. Duane et al., Phys. Lett. B 195, 216 (1987)"
)]
internal sealed class HybridMonteCarlo(HybridMonteCarlo.Options options, ITaskContext context) : IIntegrator
{
    // Relative to a nonlinear term in double precision: one in single precision, and one with its kick.
    private const double SingleCost = 0.6;
    private const double KickCost = 1.15;

    // Drawing velocities and computing the energy, in the same unit. A lattice has more modes for each grid point.
    private const double UpdateCost = 6;
    private const double LatticeUpdateCost = 10;

    public IntegratorKind Kind => IntegratorKind.MonteCarlo;

    public Abilities Abilities =>
        Abilities.Lattice | Abilities.Potential | Abilities.Terms | Abilities.Components | Abilities.Hopping;

    public double RelativeCost(Dynamics dynamics)
    {
        var scales = new HmcScales(
            dynamics,
            ReservoirOf(dynamics)(0),
            HmcTuning.For(dynamics),
            dynamics.RoughPotentialRange()
        );
        var steps = Math.Ceiling(scales.Duration(options.Length) / (scales.FirstStep * scales.StepUnit));
        var trajectory = 2 * steps * KickCost * (options.Precision == Precision.Single ? SingleCost : 1);
        return trajectory * dynamics.CostOfTerms() + (dynamics.Basis.IsLattice ? LatticeUpdateCost : UpdateCost);
    }

    public double CheckpointWork(Dynamics dynamics) =>
        FrozenWork.OfMonteCarlo(dynamics, ReservoirOf(dynamics)(0), options.Length, options.Precision);

    public IStepper Start(Dynamics dynamics)
    {
        dynamics.CheckFor(this);
        var tuning = HmcTuning.For(dynamics);
        return options.Precision == Precision.Single
            ? new HmcStepper<float>(dynamics, ReservoirOf(dynamics), options.Length, tuning, context)
            : new HmcStepper<double>(dynamics, ReservoirOf(dynamics), options.Length, tuning, context);
    }

    private static Func<double, Reservoir> ReservoirOf(Dynamics dynamics) =>
        dynamics.Reservoir
        ?? throw new InputException(
            "hmc needs a temperature and a chemical potential; use it in an 'equilibrium' step"
        );

    internal sealed record Options
    {
        [Option("The arithmetic of the trajectories. The test that accepts them is always in double precision.")]
        public Precision Precision { get; init; } = Precision.Double;

        [Option("The length of one update, in quarter periods of the box's longest sound wave.", Min = 0.01, Max = 10)]
        public double Length { get; init; } = 0.5;
    }
}
