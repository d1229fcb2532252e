namespace CField.Integrators;

/// <summary>
/// i dc_k/dt = (ε_k + s)·c_k + P{(V + g|ψ|² − s)ψ}_k with s = g·n̄ + ⟨V⟩. The first term is taken exactly, and the
/// second in the twelve stages of <see cref="Tableaux.EighthOrder"/>.
/// </summary>
[Plugin(
    "pgpe",
    "The projected Gross-Pitaevskii equation, by eighth-order Runge-Kutta steps "
        + "with the mean field in the linear part.",
    ResultsVersion = 1,
    Method = "Fields were evolved by the projected Gross-Pitaevskii equation, in eighth-order Runge-Kutta steps.",
    Reference = "P. B. Blakie et al., Adv. Phys. 57, 363 (2008)"
)]
internal sealed class Pgpe(PgpeOptions options, ITaskContext context)
    : ConservativeIntegrator(Scheme.EighthOrder, options, context);
