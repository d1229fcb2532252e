namespace CField.Integrators;

/// <summary>
/// i dc_k/dt = ε_k·c_k + P{(V + g|ψ|²)ψ}_k by any Runge–Kutta scheme, with steps chosen for a tolerance. The field is
/// held to its N_C, and to its E_C unless V or g changes with time.
/// </summary>
internal abstract class ConservativeIntegrator : IIntegrator
{
    private const double LeastSingleTolerance = 1e-6;

    // Relative to one nonlinear term in double precision.
    private const double SingleCost = 0.55;
    private const double StageCost = 1.25;

    private readonly Scheme scheme;
    private readonly PgpeOptions options;
    private readonly ITaskContext context;

    protected ConservativeIntegrator(Scheme scheme, PgpeOptions options, ITaskContext context)
    {
        if (options is { Precision: Precision.Single, Tolerance: < LeastSingleTolerance })
        {
            throw new InputException(
                "Single precision cannot reach a tolerance below 1e-6. Raise the tolerance, or use double precision.",
                "tolerance"
            );
        }

        (this.scheme, this.options, this.context) = (scheme, options, context);
    }

    public Abilities Abilities => Problems.AnyInRealTime;

    public double RelativeCost(Dynamics dynamics)
    {
        var meanField = Problems.TypicalDensity * dynamics.Coupling;
        var potential = dynamics.RoughPotentialRange().Width();
        var frequency = GasScales.FastestFrequency(dynamics.Basis.GreatestEnergy(), meanField, potential);
        var turn =
            scheme.TypicalPhaseStep * Math.Pow(options.Tolerance / PgpeOptions.DefaultTolerance, 1.0 / scheme.Order);
        var steps = dynamics is { Coupling: 0, Trap: null }
            ? 1
            : Math.Max(frequency / Math.Min(turn, scheme.GreatestPhaseStep), 1);
        var scales = GasScales.OfUniform(dynamics, Problems.TypicalDensity);
        var singleStages =
            ConservativeStepper.MayTakeSingleStages(dynamics) && scales.AllowsSingleStages(options.Tolerance);
        var precision = singleStages || options.Precision == Precision.Single ? SingleCost : 1;
        return steps * scheme.Tableau.Weights.Length * StageCost * precision;
    }

    public double CheckpointWork(Dynamics dynamics) =>
        scheme == Scheme.Classic
            ? FrozenWork.OfClassic(dynamics, options)
            : FrozenWork.OfEighthOrder(dynamics, options);

    public IStepper Start(Dynamics dynamics)
    {
        dynamics.CheckFor(this);
        return new ConservativeStepper(dynamics, scheme, options, context);
    }
}
