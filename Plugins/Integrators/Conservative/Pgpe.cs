namespace CField.Integrators;

[Plugin(
    "pgpe",
    "The projected Gross-Pitaevskii equation, by eighth-order Runge-Kutta steps with the mean field in the linear part.",
    ResultsVersion = 1
)]
internal sealed class Pgpe(PgpeOptions options, ITaskContext context)
    : ConservativeIntegrator(Scheme.EighthOrder, options, context);
