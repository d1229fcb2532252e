using MathNet.Numerics.RootFinding;

namespace CField.Integrators;

/// <summary>
/// The masses and times of the fictitious motion. They depend on the reservoir and the potential, and never on the
/// field, as detailed balance requires. The mass m_k = ε_k + κ is the greatest stiffness that a wave of that k has
/// anywhere in the box, so no frequency exceeds 1.
/// </summary>
internal sealed class HmcScales
{
    // The share of the mean field in the masses; in a condensate, 2 gives every density wave the frequency 1.
    private const double MeanFieldShare = 2;

    // The share of the mean field in the exact oscillation that gives the least energy error.
    private const double ExactShare = 1.0 / 3;

    private const double ShortestDuration = Math.PI / 2;
    private const double LongestDuration = 2000;

    private readonly ModeBasis basis;
    private readonly double massOffset;
    private readonly double slowestFrequency;

    public HmcScales(Dynamics dynamics, Reservoir reservoir, (double Least, double Greatest) potential = default)
    {
        Reservoir = reservoir;
        basis = dynamics.Basis;
        var lowest = basis.Box.LowestEnergy();

        // The densest place is the bottom of the trap.
        var mu = reservoir.ChemicalPotential - potential.Least;
        var gap = HartreeFockGap(dynamics, reservoir with { ChemicalPotential = mu });
        massOffset = gap + MeanFieldShare * (mu + gap);
        Shift = gap + ExactShare * (mu + gap);
        if (dynamics.Trap is not null)
        {
            // Where the potential is highest, the field is held by V − μ_C.
            var wall = Math.Max(potential.Width() - mu, lowest);
            massOffset = Math.Max(massOffset, wall);
            Shift = Math.Max(Shift, ExactShare / MeanFieldShare * massOffset);
        }

        slowestFrequency = Math.Sqrt((lowest + Math.Max(-mu, 0)) / (lowest + massOffset));
    }

    public Reservoir Reservoir { get; }

    /// <summary>m_k = ε_k + κ.</summary>
    public double[] Masses => field ??= Array.ConvertAll(basis.Energies.ToArray(), epsilon => epsilon + massOffset);

    /// <summary>s in the force −(ε_k + s)·c_k that is taken exactly. In a uniform ideal gas that is all the force.</summary>
    public double Shift { get; }

    /// <summary>
    /// The step before it is tuned. Near 1 the steps resonate with the density waves and heat them, the more so the
    /// larger the box.
    /// </summary>
    public static double FirstStep(ModeBasis basis) => Math.Min(1.1, 2.7 * Math.Pow(basis.Count, -0.145));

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
            return mu < 0 || dynamics.Trap is not null
                ? -mu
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
