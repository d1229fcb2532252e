namespace CField;

/// <summary>Moves a c-field forward: in time, or along a Monte Carlo chain.</summary>
public interface IIntegrator
{
    /// <summary>What the motion keeps fixed.</summary>
    IntegratorKind Kind => IntegratorKind.Conservative;

    /// <summary>
    /// Evaluations of the nonlinear term, in double precision, for one unit of duration. Only estimates of run time use
    /// it.
    /// </summary>
    double RelativeCost(Dynamics dynamics) => 500;

    /// <summary>
    /// The same number as it is frozen for good: it cuts a run into pieces between checkpoints, each with its own
    /// random numbers. Changing it changes results, so raise <see cref="PluginAttribute.ResultsVersion"/> with it.
    /// </summary>
    double CheckpointWork(Dynamics dynamics) => 500;

    /// <summary>What it can handle beyond the uniform, projected model.</summary>
    Abilities Abilities => Abilities.None;

    /// <summary>Sets up buffers for one problem.</summary>
    IStepper Start(Dynamics dynamics);
}

/// <summary>What an integrator keeps fixed.</summary>
public enum IntegratorKind
{
    /// <summary>Real time at fixed N_C and E_C.</summary>
    Conservative,

    /// <summary>Real time in contact with the reservoir.</summary>
    Stochastic,

    /// <summary>A Markov chain on exp(−(E_C − μ_C·N_C)/T). Duration counts updates, and is a whole number.</summary>
    MonteCarlo,
}

/// <summary>The equation i ∂ψ/∂t = P{(−∇²/2 + V + g|ψ|²)ψ + Σ δE_term/δψ*}, in working units.</summary>
/// <param name="Basis">The modes that the projector P keeps.</param>
/// <param name="Coupling">g.</param>
public sealed record Dynamics(ModeBasis Basis, double Coupling)
{
    /// <summary>
    /// T and μ_C as functions of <see cref="ChainState.Time"/>. Read it afresh in every call: a warm-up tunes it.
    /// </summary>
    public Func<double, Reservoir>? Reservoir { get; init; }

    /// <summary>V(x, y) as a plain function. No built-in simulation sets it: they use <see cref="Trap"/>.</summary>
    public Func<double, double, double>? Potential { get; init; }

    /// <summary>The external potential, whose time is <see cref="ChainState.Time"/>; null in a uniform gas.</summary>
    public Trap? Trap { get; init; }

    /// <summary>
    /// g as a function of <see cref="ChainState.Time"/>, in a ramp. <see cref="Coupling"/> is then its greatest.
    /// </summary>
    public Func<double, double>? CouplingAt { get; init; }

    /// <summary>The further terms, on a lattice. Their time is <see cref="ChainState.Time"/>.</summary>
    public IReadOnlyList<EquationTerm> Terms { get; init; } = [];

    /// <summary>
    /// The equation of each component of a mixture, in the working units of its own mass; empty for a single gas. The
    /// mixture's <see cref="Terms"/> join them, and its other members serve only for estimates.
    /// </summary>
    public IReadOnlyList<Dynamics> Components { get; init; } = [];

    /// <summary>The name by which a <see cref="LinkTerm"/> knows this equation, if it is a component's.</summary>
    public string? Name { get; init; }

    /// <summary>The dimensionless rate γ of exchange with the reservoir; null leaves it to the integrator.</summary>
    public double? Damping { get; init; }

    /// <summary>What an integrator must be able to handle.</summary>
    public Abilities Needs =>
        (Basis.IsLattice ? Abilities.Lattice : Abilities.None)
        | (Basis.Sites?.Dispersion == Dispersion.Hopping ? Abilities.Hopping : Abilities.None)
        | (Trap is null ? Abilities.None : Abilities.Potential)
        | (Trap is { Moves: true } ? Abilities.MovingPotential : Abilities.None)
        | (CouplingAt is null ? Abilities.None : Abilities.ChangingCoupling)
        | (Damping is null ? Abilities.None : Abilities.Damping)
        | AbilityChecks.NeededFor(Terms)
        | Components.Aggregate(Abilities.None, (all, part) => all | part.Needs | Abilities.Components);

    /// <summary>
    /// Whether this one trajectory is the result, and not its averages. Its early errors then count most, as they have
    /// longest to grow.
    /// </summary>
    public bool TrajectoryMatters { get; init; }

    /// <summary>Converts options given in ms or nK.</summary>
    public Units Units { get; init; } = Units.Rubidium87;
}

/// <summary>A thermal reservoir, in working units.</summary>
/// <param name="Temperature">T.</param>
/// <param name="ChemicalPotential">μ_C.</param>
public readonly record struct Reservoir(double Temperature, double ChemicalPotential);

/// <summary>An integrator at work on one problem.</summary>
public interface IStepper : IDisposable
{
    /// <summary>
    /// Changes the field in place and adds <paramref name="duration"/> to the time. The outcome must depend on the
    /// arguments alone: whatever has to last from call to call goes into <see cref="ChainState.Memory"/>, which
    /// checkpoints keep.
    /// </summary>
    /// <exception cref="StepFailedException">The field is no longer finite.</exception>
    void Advance(ChainState state, double duration, Random random);
}

/// <summary>All that a simulation needs in order to go on. A checkpoint holds exactly this.</summary>
public sealed class ChainState
{
    /// <summary>The field; null until a warm-up has made one.</summary>
    public ModeField? Field { get; set; }

    /// <summary>The time in working units, or the number of Monte Carlo updates.</summary>
    public double Time { get; set; }

    /// <summary>
    /// Named numbers: step sizes, conserved targets, loop counters. Start each name with the plugin's, as in
    /// <c>pgpe.step</c>.
    /// </summary>
    public IDictionary<string, double[]> Memory { get; } =
        new SortedDictionary<string, double[]>(StringComparer.Ordinal);

    /// <summary>
    /// What a stepper reports of its last call, such as acceptance or corrected drift. Sources log it with each sample.
    /// </summary>
    public IDictionary<string, double> Diagnostics { get; } =
        new SortedDictionary<string, double>(StringComparer.Ordinal);

    /// <summary>A single number in <see cref="Memory"/>; null if there is none.</summary>
    public double? this[string name]
    {
        get => Memory.TryGetValue(name, out var values) ? values[0] : null;
        set
        {
            if (value is { } number)
            {
                Memory[name] = [number];
            }
            else
            {
                Memory.Remove(name);
            }
        }
    }
}
