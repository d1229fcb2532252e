using MathNet.Numerics.RootFinding;

namespace CField.Integrators;

/// <summary>
/// The masses m_k = ε_k + κ and the times of the fictitious motion. They depend on the reservoir and the potential, and
/// never on the field, as detailed balance requires. They come from Hartree-Fock theory at the bottom of the trap,
/// where a long wave has a stiffness between the gap Δ (of the phase) and Δ + 2·(μ_C + Δ) (of the density).
/// </summary>
internal sealed class HmcScales
{
    private const double ShortestDuration = Math.PI / 2;
    private const double LongestDuration = 2000;

    private readonly ModeBasis basis;
    private readonly double massOffset;
    private readonly double slowestFrequency;

    public HmcScales(
        Dynamics dynamics,
        Reservoir reservoir,
        HmcTuning tuning,
        (double Least, double Greatest) potential = default,
        (double Coupling, double Tunnelling) partners = default
    )
    {
        Reservoir = reservoir;
        basis = dynamics.Basis;
        var lowest = basis.Box.LowestEnergy();
        var mu = reservoir.ChemicalPotential - potential.Least + partners.Tunnelling;

        // Further terms count as the contact interaction that is as strong.
        var interactions = new UniformTerms(dynamics.Coupling, dynamics.Terms, basis.Box, dynamics.Units);
        dynamics = dynamics with { Coupling = interactions.CouplingAtDepth(Math.Max(mu, reservoir.Temperature / 10)) };

        // Another component's atoms have no exchange, so they count half.
        dynamics = dynamics with
        {
            Coupling = Math.Max(dynamics.Coupling + partners.Coupling / 2, dynamics.Coupling / 4),
        };
        var gap = HartreeFockGap(dynamics, reservoir with { ChemicalPotential = mu });
        var meanField = mu + gap;
        var stiffest = gap + 2 * meanField + 2 * partners.Tunnelling;
        if (dynamics.Trap is not null)
        {
            // An ideal gas has no gap if μ_C lies above the bottom. Where V is highest, the stiffness is V − μ_C.
            gap = Math.Max(gap, lowest);
            stiffest = Math.Max(gap + 2 * meanField + 2 * partners.Tunnelling, potential.Width() - mu);
        }

        massOffset = stiffest - (1 - tuning.MassShare) * (stiffest - gap);
        Shift = gap + tuning.ExactShare * meanField;
        StepUnit = Math.Sqrt(massOffset / stiffest);

        // Near 1 the steps resonate with the density waves and heat them, the more so the larger the box.
        FirstStep = Math.Min(1.1, tuning.FirstStep * Math.Pow(basis.Count, -0.145));

        var trueGap = tuning.FalseGap is { } share ? gap - share * dynamics.Coupling * reservoir.Temperature : 0;
        var softest = Math.Max(Math.Max(-mu, trueGap), 0);
        slowestFrequency = Math.Sqrt((lowest + softest) / (lowest + massOffset));
    }

    public Reservoir Reservoir { get; }

    /// <summary>m_k = ε_k + κ.</summary>
    public double[] Masses => field ??= Array.ConvertAll(basis.Energies.ToArray(), epsilon => epsilon + massOffset);

    /// <summary>√(T/2m_k), the standard deviation of each part of a velocity.</summary>
    public double[] ThermalSpeeds =>
        field ??= Array.ConvertAll(Masses, mass => Math.Sqrt(Reservoir.Temperature / (2 * mass)));

    /// <summary>
    /// s in the force −(ε_k + s)·c_k that is taken exactly. In a uniform ideal gas that is all the force.
    /// </summary>
    public double Shift { get; }

    /// <summary>One over the greatest frequency. Steps count in it, so a tuned step outlasts a change of μ_C.</summary>
    public double StepUnit { get; }

    /// <summary>The step before it is tuned.</summary>
    public double FirstStep { get; }

    /// <summary>The duration of a trajectory that lasts this many quarter periods of the slowest mode.</summary>
    public double Duration(double length) =>
        Math.Clamp(length * Math.PI / 2 / slowestFrequency, ShortestDuration, LongestDuration);

    // Δ = 2g·n − μ, with n = Σ T/(ε_k + Δ) / area; the sum is the zero mode and an integral.
    private static double HartreeFockGap(Dynamics dynamics, Reservoir reservoir)
    {
        var (temperature, mu) = reservoir;
        if (dynamics.Coupling == 0)
        {
            // In a trap μ may lie above the bottom, by up to the zero-point energy.
            return dynamics.Terms.Count > 0 && dynamics.Trap is null ? Math.Max(-mu, dynamics.Basis.Box.LowestEnergy())
                : mu < 0 || dynamics.Trap is not null ? -mu
                : throw new StepFailedException(
                    "an ideal gas has no equilibrium unless its chemical potential is negative"
                );
        }

        var area = dynamics.Basis.Box.Area;
        var spacing = 2 * Math.PI / area;
        var top = spacing * dynamics.Basis.Count;
        double Density(double gap) =>
            temperature * (1 / (area * gap) + Math.Log((top + gap) / (spacing + gap)) / (2 * Math.PI));
        double Mismatch(double logGap) =>
            Math.Asinh(2 * dynamics.Coupling * Density(Math.Exp(logGap)) - mu) - Math.Asinh(Math.Exp(logGap));
        return Math.Exp(Bisection.FindRoot(Mismatch, -80, 40, 1e-9));
    }
}
