namespace CField.Integrators;

/// <summary>
/// i dc_k/dt = ε_k·c_k + P{(V + g|ψ|²)ψ}_k. The first term is taken exactly, and the second in the four stages of
/// <see cref="Tableaux.Classic"/>.
/// </summary>
[Plugin(
    "pgpe-rk4",
    "The projected Gross-Pitaevskii equation, by classic fourth-order Runge-Kutta steps in the interaction picture.",
    ResultsVersion = 1,
    Method = "Fields were evolved by the projected Gross-Pitaevskii equation, in fourth-order Runge-Kutta steps.",
    Reference = "P. B. Blakie et al., Adv. Phys. 57, 363 (2008)"
)]
internal sealed class PgpeRk4(PgpeOptions options, ITaskContext context)
    : ConservativeIntegrator(Scheme.Classic, options, context);
