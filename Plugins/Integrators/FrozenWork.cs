using MathNet.Numerics.RootFinding;

namespace CField.Integrators;

/// <summary>
/// <see cref="IIntegrator.CheckpointWork"/> of the built-in integrators. These numbers cut a run into pieces, each with
/// its own random stream, so stored runs continue with the same bits only while they stay as they are. They began as
/// estimates of cost, and share no code with the integrators on purpose. Improve RelativeCost, and never these.
/// </summary>
internal static class FrozenWork
{
    public static double OfEighthOrder(Dynamics dynamics, PgpeOptions options) =>
        OfRungeKutta(dynamics, options, order: 8, stages: 12, typicalPhase: 1.6, greatestPhase: 1.8);

    public static double OfClassic(Dynamics dynamics, PgpeOptions options) =>
        OfRungeKutta(dynamics, options, order: 4, stages: 5, typicalPhase: 0.055, greatestPhase: 0.5);

    public static double OfSplitStep(Dynamics dynamics, double phaseStep) =>
        (1 + dynamics.Basis.Energies.ToArray().Max() + 80 * Math.Abs(dynamics.Coupling)) / phaseStep;

    public static double OfStochastic(Dynamics dynamics, Reservoir reservoir, double gamma)
    {
        var basis = dynamics.Basis;
        var kinetic = Math.Pow(basis.Cutoff ?? double.Hypot(basis.Kx[0], basis.Ky[0]), 2) / 2;
        var frequency = kinetic + 2 * Math.Abs(reservoir.ChemicalPotential);
        var step = Math.Min(0.05 / gamma, 1.2 * Math.Pow(gamma, 0.2)) / frequency;
        return (basis.IsLattice ? 1 : 12) / step;
    }

    public static double OfMonteCarlo(Dynamics dynamics, Reservoir reservoir, double length, Precision precision)
    {
        var duration = Math.Clamp(length * Math.PI / 2 / SlowestFrequency(dynamics, reservoir), Math.PI / 2, 2000);
        var step = Math.Min(1.1, 2.7 * Math.Pow(dynamics.Basis.Count, -0.145));
        return 6 + 2 * Math.Ceiling(duration / step) * 1.15 * (precision == Precision.Single ? 0.6 : 1);
    }

    private static double OfRungeKutta(
        Dynamics dynamics,
        PgpeOptions options,
        int order,
        int stages,
        double typicalPhase,
        double greatestPhase
    )
    {
        var greatest = dynamics.Basis.Energies.ToArray().Max();
        var frequency = Math.Sqrt(greatest * (greatest + 2 * Math.Abs(40 * dynamics.Coupling)));
        var turn = Math.Min(typicalPhase * Math.Pow(options.Tolerance / 1e-5, 1.0 / order), greatestPhase);
        var steps = dynamics is { Coupling: 0, Trap: null } ? 1 : Math.Max(frequency / turn, 1);
        return steps * stages * 1.25 * (options.Precision == Precision.Single ? 0.55 : 1);
    }

    private static double SlowestFrequency(Dynamics dynamics, Reservoir reservoir)
    {
        if (dynamics.Coupling == 0)
        {
            return 1;
        }

        var (temperature, mu) = reservoir;
        var box = dynamics.Basis.Box;
        var spacing = 2 * Math.PI / box.Area;
        var top = spacing * dynamics.Basis.Count;
        double Density(double gap) =>
            temperature * (1 / (box.Area * gap) + Math.Log((top + gap) / (spacing + gap)) / (2 * Math.PI));
        double Mismatch(double log) =>
            Math.Asinh(2 * dynamics.Coupling * Density(Math.Exp(log)) - mu) - Math.Asinh(Math.Exp(log));
        var gap = Math.Exp(Bisection.FindRoot(Mismatch, -80, 40, 1e-9));
        var lowest = 2 * Math.Pow(Math.PI / Math.Max(box.Width, box.Height), 2);
        return Math.Sqrt((lowest + Math.Max(-mu, 0)) / (lowest + (gap + 2 * (mu + gap))));
    }
}
