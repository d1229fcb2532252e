namespace CField;

/// <summary>The equilibrium state that a user asks for, in working units.</summary>
/// <param name="Box">The periodic box.</param>
/// <param name="Density">The total density n_C + n_I.</param>
/// <param name="Coupling">g.</param>
/// <param name="Temperature">T.</param>
/// <param name="IRegion">The model that gives n_I.</param>
/// <param name="Units">Converts to nK and ms.</param>
public sealed record EquilibriumTarget(Box Box, double Density, double Coupling, double Temperature, IIRegionModel IRegion, Units Units);

/// <summary>Chooses the cutoff when a workflow says <c>auto</c>.</summary>
public interface ICutoffRule
{
    /// <summary>A quick guess at K in 1/µm, for estimates of time and disk.</summary>
    double Guess(EquilibriumTarget target);

    /// <summary>K in 1/µm.</summary>
    double Choose(EquilibriumTarget target);
}

/// <summary>Makes the field from which sampling starts.</summary>
public interface IInitialState
{
    /// <summary>The work of <see cref="Prepare"/>, in evaluations of the nonlinear term.</summary>
    double RelativeCost(EquilibriumTarget target, double cutoff);

    /// <summary>
    /// Leaves an equilibrium field in <paramref name="state"/>, and returns the reservoir that it is in equilibrium with.
    /// For a conservative integrator the field has the ensemble's mean N_C and E_C. It resumes as <see cref="ISimulation.Prepare"/> does.
    /// </summary>
    Reservoir Prepare(EquilibriumTarget target, ModeBasis basis, IntegratorKind sampler, ChainState state, Action checkpoint);
}
