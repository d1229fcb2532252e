namespace CField;

/// <summary>The equilibrium state that a user asks for, in working units.</summary>
/// <param name="Box">The periodic box.</param>
/// <param name="Density">The total density n_C + n_I.</param>
/// <param name="Coupling">g.</param>
/// <param name="Temperature">T.</param>
/// <param name="IRegion">The model that gives n_I.</param>
/// <param name="Units">Converts to nK and ms.</param>
public sealed record EquilibriumTarget(
    Box Box,
    double Density,
    double Coupling,
    double Temperature,
    IIRegionModel IRegion,
    Units Units
)
{
    /// <summary>The length of the warm-up, as a multiple of the usual one.</summary>
    public double WarmUp { get; init; } = 1;

    /// <summary>The whole gas's μ, if that is what is given. <see cref="Density"/> is then only a guess.</summary>
    public double? ChemicalPotential { get; init; }

    /// <summary>The external potential. <see cref="Density"/> is then the mean over the box.</summary>
    public Trap? Trap { get; init; }

    /// <summary>The equation's further terms.</summary>
    public IReadOnlyList<EquationTerm> Terms { get; init; } = [];
}

/// <summary>Chooses the cutoff when a workflow says <c>auto</c>.</summary>
public interface ICutoffRule
{
    /// <summary>A quick guess at K in 1/µm, for checks and for estimates of time and disk.</summary>
    /// <exception cref="InputException">The rule has no answer for this gas.</exception>
    double Guess(EquilibriumTarget target);

    /// <summary>K in 1/µm.</summary>
    /// <param name="target">The gas.</param>
    /// <param name="checkpoint">
    /// To be called every few seconds; it throws when the run is stopped. An interrupted choice starts again.
    /// </param>
    double Choose(EquilibriumTarget target, Action checkpoint);
}

/// <summary>Makes the field from which sampling starts.</summary>
public interface IInitialState
{
    /// <summary>
    /// What it can handle beyond the uniform, projected model at a given density. In a potential it makes only the
    /// first field and μ, and the I-region is then brought to self-consistency.
    /// </summary>
    Abilities Abilities => Abilities.None;

    /// <summary>
    /// Refuses a gas that the method cannot prepare. It runs while the workflow is checked, so it must be quick.
    /// </summary>
    /// <exception cref="InputException">The method does not apply.</exception>
    void Check(EquilibriumTarget target) { }

    /// <summary>The work of <see cref="Prepare"/>, in evaluations of the nonlinear term.</summary>
    double RelativeCost(EquilibriumTarget target, ModeBasis basis);

    /// <summary>
    /// Leaves an equilibrium field in <paramref name="state"/>, and returns the reservoir that it is in equilibrium
    /// with. For a conservative integrator what the field conserves has the ensemble's mean values. It resumes as
    /// <see cref="ISimulation.Prepare"/> does. The caller discards whatever it leaves in
    /// <see cref="ChainState.Memory"/>.
    /// </summary>
    Reservoir Prepare(
        EquilibriumTarget target,
        ModeBasis basis,
        IntegratorKind sampler,
        ChainState state,
        Action checkpoint
    );
}
