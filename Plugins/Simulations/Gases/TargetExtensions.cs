namespace CField.Simulations;

internal static class TargetExtensions
{
    /// <summary>n·λ².</summary>
    public static double PhaseSpaceDensity(this EquilibriumTarget target) =>
        2 * Math.PI * target.Density / target.Temperature;

    /// <summary>
    /// How much longer than usual a warm-up measures. Few modes make noisy samples, but cheap ones, so small boxes take
    /// more.
    /// </summary>
    public static double Effort(this EquilibriumTarget target, ModeBasis basis) =>
        target.WarmUp * Math.Clamp(1000.0 / basis.Count, 1, 8);

    public static Dynamics Dynamics(this EquilibriumTarget target, ModeBasis basis, Reservoir reservoir) =>
        new(basis, target.Coupling)
        {
            Reservoir = _ => reservoir,
            Units = target.Units,
            Terms = target.Terms,
            Trap = target.Trap,
        };

    /// <summary>n_I beside a c-field of this density.</summary>
    public static double IRegionDensity(
        this EquilibriumTarget target,
        ModeBasis basis,
        Reservoir reservoir,
        double density
    ) =>
        target.IRegion.Density(
            new(reservoir.Temperature, reservoir.ChemicalPotential, density, target.Coupling, basis.Cutoff!.Value)
        );

    /// <summary>The n_C that makes up the target's density with its own I-region.</summary>
    public static double CFieldDensity(this EquilibriumTarget target, ModeBasis basis, Reservoir reservoir)
    {
        // Newton's method from above; n_C + n_I rises with n_C.
        var density = target.Density;
        double Miss(double trial) => trial + target.IRegionDensity(basis, reservoir, trial) - target.Density;
        for (var iteration = 0; iteration < 20; iteration++)
        {
            density -= Miss(density) * 1e-6 * density / (Miss(density * (1 + 1e-6)) - Miss(density));
        }

        return density;
    }

    /// <summary>
    /// A reservoir that is good enough for estimates of cost: the mean field, less the gap of a classical ideal gas.
    /// </summary>
    public static Reservoir RoughReservoir(this EquilibriumTarget target, ModeBasis basis)
    {
        var (t, degeneracy) = (target.Temperature, Math.Min(target.PhaseSpaceDensity(), 30));
        var meanField = new UniformTerms(target.Coupling, target.Terms, target.Box, target.Units).ChemicalPotential(
            target.Density
        );
        var gap = basis.Cutoff is { } cutoff
            ? cutoff * cutoff / 2 / (Math.Exp(degeneracy) - 1)
            : t * Math.Exp(-degeneracy) / Math.Min(1, Math.Sqrt(degeneracy)) + t / (target.Density * target.Box.Area);
        return new(t, meanField - gap);
    }
}
