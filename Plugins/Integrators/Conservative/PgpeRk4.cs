namespace CField.Integrators;

[Plugin(
    "pgpe-rk4",
    "The projected Gross-Pitaevskii equation, by classic fourth-order Runge-Kutta steps in the interaction picture.",
    ResultsVersion = 1
)]
internal sealed class PgpeRk4(PgpeOptions options, ITaskContext context)
    : ConservativeIntegrator(Scheme.Classic, options, context);
