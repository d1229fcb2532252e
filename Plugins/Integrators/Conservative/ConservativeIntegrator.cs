namespace CField.Integrators;

/// <summary>The PGPE by any Runge–Kutta scheme, with steps chosen for a tolerance and the field held to its N_C and E_C.</summary>
internal abstract class ConservativeIntegrator : IIntegrator
{
    private const double LeastSingleTolerance = 1e-6,
        SingleCost = 0.55,
        StageCost = 1.25;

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

    // The density is not known yet. The usual cutoff has K²/2 near g·n, and a mean field of g·40/µm² is the paper's.
    public double RelativeCost(Dynamics dynamics)
    {
        var frequency = StepControl.FastestFrequency(dynamics.Basis, meanField: 40 * dynamics.Coupling);
        var turn = scheme.TypicalTurn * Math.Pow(options.Tolerance / PgpeOptions.DefaultTolerance, 1.0 / scheme.Order);
        var steps = dynamics.Coupling == 0 ? 1 : Math.Max(frequency / Math.Min(turn, scheme.LongestTurn), 1);
        return steps
            * scheme.Tableau.Weights.Length
            * StageCost
            * (options.Precision == Precision.Single ? SingleCost : 1);
    }

    public double CheckpointWork(Dynamics dynamics) => RelativeCost(dynamics);

    public Abilities Abilities => Abilities.Lattice;

    public IStepper Start(Dynamics dynamics)
    {
        if (dynamics.Potential is not null)
        {
            throw new InputException("The PGPE integrators cannot apply an external potential.");
        }

        return options.Precision == Precision.Single
            ? new ConservativeStepper<float>(dynamics, scheme, options.Tolerance, context)
            : new ConservativeStepper<double>(dynamics, scheme, options.Tolerance, context);
    }
}
