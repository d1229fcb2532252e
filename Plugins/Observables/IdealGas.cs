using MathNet.Numerics.RootFinding;

namespace CField.Observables;

/// <summary>The grand-canonical ideal Bose gas in a periodic box, with all of its modes.</summary>
internal static class IdealGas
{
    // Terms below exp(−36) are lost in round-off.
    private const double LastExponent = 36;

    // Area × T; the work grows as its square root, and this allows a box of some centimetres.
    private const double LargestSize = 1e10;

    /// <summary>N_0/N, with the fugacity z chosen so that the box holds <paramref name="atoms"/>.</summary>
    public static Estimate CondensateFraction(Box box, double temperature, double atoms)
    {
        if (box.Area * temperature > LargestSize)
        {
            return Estimate.None("the box has too many thermal modes to sum");
        }

        // With q = z·exp(−ε/T), the occupation is
        //     q + q² + … + q^J + q^(J+1)/(1 − q).
        // Summed over modes, each power is a product of two theta functions, and the remainder reaches only the few
        // modes below ε = 36·T/J.
        var terms = (int)Math.Ceiling(2 * Math.Sqrt(box.Area * temperature));
        double Side(double length, int power) => Theta(2 * Math.PI * Math.PI * power / (length * length * temperature));
        double[] traces =
        [
            .. Enumerable.Range(1, terms).Select(power => Side(box.Width, power) * Side(box.Height, power)),
        ];
        var lowEnergies = ModeBasis.Circle(box, Math.Sqrt(2 * LastExponent * temperature / terms)).Energies.ToArray();

        // The relative miss of N at a trial ln N_0.
        double Excess(double logCondensed)
        {
            // −μ/T = −ln z, from N_0 = z/(1 − z).
            var gap = Math.Log(1 + Math.Exp(-logCondensed));
            var powers = traces.Select((trace, i) => trace * Math.Exp(-(i + 1) * gap)).Sum();
            var excitedRemainder = lowEnergies
                .Where(energy => energy > 0)
                .Select(energy => gap + energy / temperature)
                .Sum(x => Math.Exp(-terms * x) / (Math.Exp(x) - 1));
            var groundRemainder = Math.Exp(logCondensed - terms * gap);
            return (powers + excitedRemainder + groundRemainder) / atoms - 1;
        }

        var logCondensate = Bisection.FindRoot(Excess, Math.Log(atoms / traces[0]) - 1, Math.Log(atoms) + 1, 1e-10);
        return Math.Exp(logCondensate) / atoms;
    }

    // Σ exp(−a·n²) over all integers. Poisson's formula turns a slowly converging sum into a fast one.
    private static double Theta(double a) =>
        a < 3
            ? Math.Sqrt(Math.PI / a) * Theta(Math.PI * Math.PI / a)
            : 1 + 2 * (Math.Exp(-a) + Math.Exp(-4 * a) + Math.Exp(-9 * a));
}
