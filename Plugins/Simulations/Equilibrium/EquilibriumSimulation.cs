namespace CField.Simulations;

[Plugin(
    "equilibrium",
    "Samples a 2D Bose gas in equilibrium at a given temperature, uniform or in a potential.",
    ResultsVersion = 1,
    UsesSeed = true,
    TakesInput = false,
    Method = "The gas was sampled in equilibrium as a classical field.",
    Reference = "C. J. Foster, P. B. Blakie and M. J. Davis, Phys. Rev. A 81, 023623 (2010)",
    Gives = "box box_y T mu mu_C spacing cutoff modes N N_C N_I N_outside N_axial n n_C component overlap_I"
)]
internal sealed partial class EquilibriumSimulation(EquilibriumSimulation.Options options, ITaskContext context)
    : EquilibriumRun(
        options.Gas(),
        options.Temperature,
        new(options.IRegion, options.CutoffRule, options.Start, options.Integrator, options.WarmUp),
        new(options.Samples, options.Duration, options.TargetError),
        context
    );
