namespace CField.Integrators;

/// <summary>
/// i ∂ψ/∂t = (−∇²/2 + V + g|ψ|²)ψ on a lattice, by the second-order splitting of <see cref="SplitStep{T}"/>:
/// ψ → exp(i·h∇²/4)·exp(−i·h·(V + g|ψ|²))·exp(i·h∇²/4)·ψ. It keeps N_C exactly. E_C swings a little about its value
/// and is not corrected; its change is reported.
/// </summary>
[Plugin(
    "split-step",
    "The Gross-Pitaevskii equation on a lattice, by second-order split steps: the fastest way through real time.",
    ResultsVersion = 1,
    Method = "Fields were evolved by the Gross-Pitaevskii equation on a lattice, in second-order split steps."
)]
internal sealed class SplitStepIntegrator(SplitStepIntegrator.Options options, ITaskContext context) : IIntegrator
{
    // Relative to one nonlinear term in double precision.
    private const double StepCost = 1.2;
    private const double SingleCost = 0.55;

    public Abilities Abilities => Problems.AnyOnLattice;

    public double RelativeCost(Dynamics dynamics)
    {
        RequireLattice(dynamics);
        var meanField = 2 * Math.Abs(dynamics.Coupling) * Problems.TypicalDensity;
        var frequency = dynamics.Basis.GreatestEnergy() + meanField + dynamics.RoughPotentialRange().Width();
        var step = StepCost * dynamics.CostOfTerms() * (options.Precision == Precision.Single ? SingleCost : 1);
        return frequency / options.PhaseStep * step;
    }

    public double CheckpointWork(Dynamics dynamics) => FrozenWork.OfSplitStep(dynamics, options.PhaseStep);

    public IStepper Start(Dynamics dynamics)
    {
        dynamics.CheckFor(this);
        RequireLattice(dynamics);
        return options.Precision == Precision.Single
            ? new SplitStepper<float>(dynamics, options.PhaseStep, gamma: 0, context)
            : new SplitStepper<double>(dynamics, options.PhaseStep, gamma: 0, context);
    }

    private static void RequireLattice(Dynamics dynamics)
    {
        if (!dynamics.Basis.IsLattice)
        {
            throw new InputException(
                "'split-step' works on a lattice only. Set \"model\": \"lattice\", or use the integrator pgpe",
                "integrator"
            );
        }
    }

    internal sealed record Options
    {
        [Option(
            "The phase, in radians, through which the fastest mode turns in one step. Half of it gives a quarter of "
                + "the error. Above 1.5 the gas heats.",
            Min = 1e-4,
            Max = 2.5
        )]
        public double PhaseStep { get; init; } = 1;

        [Option("Single precision is nearly twice as fast. Its round-off is far below the error of the default step.")]
        public Precision Precision { get; init; } = Precision.Double;
    }
}
