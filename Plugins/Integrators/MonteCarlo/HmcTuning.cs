namespace CField.Integrators;

/// <summary>
/// The choices behind <see cref="HmcScales"/>. They change how fast a chain mixes, and not what it samples.
/// </summary>
/// <param name="MassShare">
/// How far κ lies from the gap Δ to the greatest stiffness, which may be that of a wall.
/// </param>
/// <param name="ExactShare">The share of the mean field μ_C + Δ in the force that is taken exactly.</param>
/// <param name="FirstStep">The untuned step is this times modes^−0.145, and at most 1.1.</param>
/// <param name="FalseGap">
/// Hartree-Fock theory leaves a gap of about 0.06·g·T at the transition, where the true one closes. What exceeds this
/// multiple of g·T is trusted, and shortens the trajectories of a normal gas. Null trusts only −μ_C.
/// </param>
internal sealed record HmcTuning(double MassShare, double ExactShare, double FirstStep, double? FalseGap)
{
    /// <summary>No frequency exceeds 1. Stored chains of the uniform projected gas depend on these numbers.</summary>
    public static HmcTuning HeavyMasses { get; } =
        new(MassShare: 1, ExactShare: 1.0 / 3, FirstStep: 2.7, FalseGap: null);

    /// <summary>
    /// The longest waves move faster, which gains more than the few stiff ones cost in shorter steps.
    /// </summary>
    public static HmcTuning LightMasses { get; } = new(MassShare: 0.15, ExactShare: 0.1, FirstStep: 4, FalseGap: 0.15);

    public static HmcTuning For(Dynamics dynamics) => dynamics.IsUniformAndProjected() ? HeavyMasses : LightMasses;
}
