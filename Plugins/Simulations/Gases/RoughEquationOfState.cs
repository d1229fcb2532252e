namespace CField.Simulations;

/// <summary>
/// μ = 2g·n − Δ for the infinite uniform gas, to about 5%. It gives first guesses, and enters no result.
/// The gap Δ = Δ₀ + q·g·n runs from the ideal gas's Δ₀ = −T·ln(1 − e^{−nλ²}) to a condensate's g·n, as the
/// quasi-condensate's share q grows. With q = 0 this is Hartree-Fock theory, which is right for a thermal gas.
/// </summary>
internal sealed class RoughEquationOfState
{
    // The n·λ² at which half of the gas is a quasi-condensate.
    private const double HalfOrdered = 4;

    // An ideal gas would hold any density at μ = 0, so guesses take this coupling at least.
    private const double WeakestCoupling = 1e-6;

    // The table of ln(n·λ²) from which n(μ) is read.
    private const double FirstLog = -40;
    private const double LogStep = 0.025;
    private const int Entries = 2400;

    private readonly double temperature;
    private readonly double[] chemicalPotentials;

    public RoughEquationOfState(double temperature, double coupling, bool hartreeFock = false)
    {
        this.temperature = temperature;
        var g = Math.Max(coupling, WeakestCoupling);
        double ChemicalPotential(double density) =>
            2 * g * density - IdealGap(temperature, density) - (hartreeFock ? 0 : OrderedGap(temperature, g, density));

        chemicalPotentials = [.. Enumerable.Range(0, Entries).Select(entry => ChemicalPotential(DensityAt(entry)))];
    }

    /// <summary>q·g·n.</summary>
    public static double OrderedGap(double temperature, double coupling, double density)
    {
        var degeneracy = 2 * Math.PI * density / temperature;
        return coupling * density / (1 + Math.Pow(HalfOrdered / degeneracy, 2));
    }

    /// <summary>The density of an ideal Bose gas whose lowest energy lies a gap above μ.</summary>
    public static double BoseDensity(double temperature, double gap) =>
        temperature / (2 * Math.PI) * MinusLogOneMinusExp(gap / temperature);

    /// <summary>n at a local chemical potential μ − V.</summary>
    public double Density(double chemicalPotential)
    {
        var found = Array.BinarySearch(chemicalPotentials, chemicalPotential);
        var upper = Math.Clamp(found < 0 ? ~found : found, 1, Entries - 1);
        var (below, above) = (chemicalPotentials[upper - 1], chemicalPotentials[upper]);
        return DensityAt(upper - 1 + Math.Min(1, (chemicalPotential - below) / (above - below)));
    }

    // The relation between n·λ² and Δ₀/T is its own inverse.
    private static double IdealGap(double temperature, double density) =>
        temperature * MinusLogOneMinusExp(2 * Math.PI * density / temperature);

    private static double MinusLogOneMinusExp(double x) =>
        x > 20 ? Math.Exp(-x)
        : x < 1e-6 ? x / 2 - Math.Log(x)
        : -Math.Log(1 - Math.Exp(-x));

    private double DensityAt(double entry) => temperature / (2 * Math.PI) * Math.Exp(FirstLog + LogStep * entry);
}
