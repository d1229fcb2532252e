namespace CField.Integrators;

/// <summary>
/// Samples exp(−(E_C − μ_C·N_C)/T) on a hopping lattice. Local updates move the density, and clusters move the long
/// waves of the phase and the vortices, with no slowing down at the transition.
/// </summary>
[Plugin(
    "cluster",
    "Monte Carlo with local updates and clusters, on a hopping lattice: the fastest at the transition.",
    ResultsVersion = 1,
    Method = "Fields were sampled by Metropolis updates, over-relaxation and clusters of reflected sites.",
    Reference = "R. H. Swendsen and J.-S. Wang, Phys. Rev. Lett. 58, 86 (1987)"
)]
internal sealed class ClusterMonteCarlo(ClusterMonteCarlo.Options options, ITaskContext context) : IIntegrator
{
    // In nonlinear terms: a sweep, and the transforms to the sites and back.
    private const double SweepCost = 6;
    private const double UpdateCost = 8;

    public IntegratorKind Kind => IntegratorKind.MonteCarlo;

    public Abilities Abilities =>
        Abilities.Lattice | Abilities.Potential | Abilities.Hopping | Abilities.Components | Abilities.Terms;

    public double RelativeCost(Dynamics dynamics)
    {
        Require(dynamics);
        return UpdateCost + SweepCost * options.Sweeps;
    }

    public double CheckpointWork(Dynamics dynamics) => 8 * options.Sweeps;

    public IStepper Start(Dynamics dynamics)
    {
        dynamics.CheckFor(this);
        Require(dynamics);
        return new ClusterStepper(dynamics, options.Sweeps, context);
    }

    private static void Require(Dynamics dynamics)
    {
        var mistake =
            dynamics.Basis.Sites is not { Dispersion: Dispersion.Hopping } sites ? "needs \"dispersion\": \"hopping\""
            : sites.Columns % SiteField.Width != 0 || sites.Rows % 2 != 0
                ? $"needs a multiple of {SiteField.Width} columns, and an even number of rows"
            : dynamics.Terms.FirstOrDefault(term => term is not LinkTerm) is { } other
                ? $"cannot handle the term '{other.Name}'. Use hmc"
            : dynamics.Reservoir is null
                ? "needs a temperature and a chemical potential; use it in an 'equilibrium' step"
            : null;
        if (mistake is not null)
        {
            throw new InputException($"'cluster' {mistake}", "integrator");
        }
    }

    internal sealed record Options
    {
        [Option("The sweeps in one update. Each has local updates, and then reflects clusters.", Min = 1, Max = 1000)]
        public int Sweeps { get; init; } = 3;
    }
}
