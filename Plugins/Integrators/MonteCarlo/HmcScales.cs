using MathNet.Numerics.RootFinding;

namespace CField.Integrators;

/// <summary>
/// The masses and times of the fictitious motion. They depend on the reservoir and never on the field, as detailed balance requires.
/// </summary>
internal sealed class HmcScales
{
    // The share of the mean field in the masses; in a condensate, 2 gives every density wave the frequency 1.
    private const double MeanFieldShare = 2;

    // The share of the mean field in the exact oscillation that gives the least energy error.
    private const double ExactShare = 1.0 / 3;

    private const double ShortestDuration = Math.PI / 2,
        LongestDuration = 2000;

    private readonly ModeBasis basis;
    private readonly double offset,
        slowestFrequency;

    public HmcScales(Dynamics dynamics, Reservoir reservoir)
    {
        Reservoir = reservoir;
        var mu = reservoir.ChemicalPotential;
        var gap = HartreeFockGap(dynamics, reservoir);
        (basis, offset) = (dynamics.Basis, gap + MeanFieldShare * (mu + gap));
        Shift = gap + ExactShare * (mu + gap);
        var lowest = LowestEnergy(dynamics.Basis.Box);
        slowestFrequency = Math.Sqrt((lowest + Math.Max(-mu, 0)) / (lowest + offset));
    }

    public Reservoir Reservoir { get; }

    /// <summary>m_k = ε_k + κ.</summary>
    public double[] Masses => field ??= Array.ConvertAll(basis.Energies.ToArray(), epsilon => epsilon + offset);

    /// <summary>s in the force −(ε_k + s)·c_k that is integrated exactly. In an ideal gas that is the whole force.</summary>
    public double Shift { get; }

    /// <summary>
    /// The step before it is tuned. Near 1 the steps resonate with the density waves and heat them, the more so the larger the box.
    /// </summary>
    public static double FirstStep(ModeBasis basis) => Math.Min(1.1, 2.7 * Math.Pow(basis.Count, -0.145));

    /// <summary>The duration of a trajectory that lasts this many quarter periods of the slowest mode.</summary>
    public double Duration(double length) =>
        Math.Clamp(length * Math.PI / 2 / slowestFrequency, ShortestDuration, LongestDuration);

    private static double LowestEnergy(Box box) => 2 * Math.Pow(Math.PI / Math.Max(box.Width, box.Height), 2);

    // Δ = 2g·n − μ, with n = Σ T/(ε_k + Δ) / area; the sum is the zero mode and an integral.
    private static double HartreeFockGap(Dynamics dynamics, Reservoir reservoir)
    {
        var (temperature, mu) = reservoir;
        if (dynamics.Coupling == 0)
        {
            return mu < 0
                ? -mu
                : throw new StepFailedException(
                    "an ideal gas has no equilibrium unless its chemical potential is negative"
                );
        }

        var area = dynamics.Basis.Box.Area;
        var spacing = 2 * Math.PI / area;
        double Density(double gap) =>
            temperature
            * (1 / (area * gap) + Math.Log((spacing * dynamics.Basis.Count + gap) / (spacing + gap)) / (2 * Math.PI));
        return Math.Exp(
            Bisection.FindRoot(
                log => Math.Asinh(2 * dynamics.Coupling * Density(Math.Exp(log)) - mu) - Math.Asinh(Math.Exp(log)),
                -80,
                40,
                1e-9
            )
        );
    }
}
