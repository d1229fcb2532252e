namespace CField.Numerics;

/// <summary>
/// What Bogoliubov's spectrum changes in the matching of a uniform lattice gas. The I-region adds Bose less classical
/// atoms of the energy A = ε + Δ. Below T ≈ μ that is not enough, since the modes are phonons:
///     E² = A² − m²,    n_k = (A/E)·(Bose(E) + ½) − ½,    and classically n_k = T·A/E².
/// The pairing m is Δ in a superfluid, and 0 in a normal gas. Each correction is quantum less classical with m, less
/// the same without, so it fades as (m/T)². All is for a unit of area, in working units.
/// </summary>
public sealed class ColdGas
{
    private const int Rings = 3000;
    private const int EdgePoints = 16;

    // The integrals end this many times beyond the zone's edge or the thermal wave number.
    private const double Reach = 8;

    // Below this E/T, quantum less classical is taken from its series.
    private const double Small = 1e-2;

    private readonly Gas gas;
    private readonly double temperature;
    private readonly double gap;
    private readonly double pairing;
    private readonly (double X, double Y) zone;
    private readonly Func<double, double, double>? interaction;

    private ColdGas(Gas gas, double temperature, double gap, double pairing)
    {
        (this.gas, this.temperature, this.gap, this.pairing) = (gas, temperature, gap, pairing);
        var sites = gas.Lattice!.Value;
        zone = (Math.PI * sites.Columns / gas.Box.Width, Math.PI * sites.Rows / gas.Box.Height);
        interaction = gas.Terms.Interaction(gas.Units);
    }

    /// <summary>The density that leaves the condensate. At T = 0 it is the quantum depletion g·n/4π.</summary>
    public double Depletion =>
        Integral((_, a, e, inside) => ExtraAtoms(a, e, inside))
        + Math.Pow(Mode(Highest, 0).Pairing / Highest, 2) / (4 * Math.PI);

    private double Highest => Reach * Math.Max(Math.Max(zone.X, zone.Y), Math.Sqrt(temperature));

    // What a classical field has beyond Bogoliubov's theory comes from modes of about the energy m. A quantum gas keeps
    // of it the share of their heat capacity that has thawed: 0.998 at the transition, and 0.17 at T = μ/5.
    private double Thawed => Math.Pow(pairing / (2 * temperature) / Math.Sinh(pairing / (2 * temperature)), 2);

    /// <summary>Null unless this is a uniform lattice gas in equilibrium, with repulsion and an I-region.</summary>
    public static ColdGas? Of(Gas? gas)
    {
        if (
            gas
                is not
                {
                    Cloud: null,
                    Lattice.Dispersion: Dispersion.Quadratic,
                    Stationary: true,
                    Temperature: > 0 and var t,
                    IRegionDensity: not 0
                }
            || gas is not { ChemicalPotential: { } mu, CFieldDensity: { } cField, Density: { } density }
        )
        {
            return null;
        }

        // All of the gap beyond an ideal gas's comes from the quasi-condensate.
        var interactions = new UniformTerms(gas);
        var gap = interactions.MeanField(cField) - mu;
        var ideal = -t * Math.Log(1 - Math.Exp(-2 * Math.PI * (density - gas.AxialDensity) / t));
        var pairing = Math.Min(gap - ideal, 1.1 * interactions.Stiffness(density) * density);
        return pairing > 0 ? new(gas, t, gap, pairing) : null;
    }

    /// <summary>What it adds to the occupation of a mode with k > 0.</summary>
    public double Occupation(double waveNumber, bool inCField) =>
        InAllDirections(waveNumber, (a, e) => ExtraAtoms(a, e, inCField ? 1 : 0));

    /// <summary>The same as a density in each ring of k, out to where little is left.</summary>
    public IEnumerable<(double WaveNumber, double Density)> Spectrum() =>
        InRings((_, a, e, inside) => ExtraAtoms(a, e, inside)).Take(Rings / 3);

    /// <summary>The normal density, from the one that Hartree-Fock matching gives.</summary>
    public Estimate NormalDensity(Estimate matched)
    {
        // Landau's Σ k_x²·(−∂Bose/∂E). The classical lattice has T/E² in its place, and the atoms at its edge.
        var landau = Integral((epsilon, _, e, _) => epsilon * Slope(e, inside: 0));
        var change = Integral((epsilon, a, e, inside) => epsilon * (Slope(e, inside) - Slope(a, inside))) - OfEdge();
        return landau + Thawed * (matched + change - landau);
    }

    /// <summary>The entropy density, from the one that scale invariance gives with Hartree-Fock matching.</summary>
    public Estimate Entropy(Estimate matched) =>
        QuantumEntropy() + Thawed * (matched + EntropyChange() - QuantumEntropy());

    /// <summary>The same for the heat capacity T·∂s/∂T.</summary>
    public Estimate HeatCapacity(Estimate matched)
    {
        const double Nudge = 1e-3;
        ColdGas[] beside =
        [
            new(gas, temperature * (1 - Nudge), gap, pairing),
            new(gas, temperature * (1 + Nudge), gap, pairing),
        ];
        double Rate(Func<ColdGas, double> entropy) => (entropy(beside[1]) - entropy(beside[0])) / (2 * Nudge);

        var quantum = Rate(cold => cold.QuantumEntropy());
        return quantum + Thawed * (matched + Rate(cold => cold.EntropyChange()) - quantum);
    }

    private static double Bose(double x) => Math.Exp(-x) / (1 - Math.Exp(-x));

    private double QuantumEntropy() => Integral((_, _, e, _) => ModeEntropy(e));

    // Scale invariance takes a classical field's entropy from its kinetic energy.
    private double EntropyChange() =>
        Integral((epsilon, a, e, inside) => ModeEntropy(e) - ModeEntropy(a) - inside * epsilon * (a / (e * e) - 1 / a));

    private double ModeEntropy(double energy)
    {
        var x = energy / temperature;
        return x < Small ? 1 - Math.Log(x) + x * x / 24 : x * Bose(x) - Math.Log(1 - Math.Exp(-x));
    }

    private double ExtraAtoms(double a, double e, double inside)
    {
        double Matched(double energy)
        {
            var x = energy / temperature;
            return a / energy * (x < Small ? (1 - inside) / x + x / 12 : Bose(x) + 0.5 - inside / x);
        }

        return Matched(e) - Matched(a);
    }

    // −∂/∂E of the Bose occupation, less the classical one inside the zone.
    private double Slope(double energy, double inside)
    {
        var x = energy / temperature;
        return (x < Small ? (1 - inside) / (x * x) - 1.0 / 12 : Bose(x) * (1 + Bose(x)) - inside / (x * x))
            / temperature;
    }

    // The change of n_edge, the mean occupation along the zone's edges for the area of a site.
    private double OfEdge()
    {
        double At(double kx, double ky) =>
            InAllDirections(double.Hypot(kx, ky), (a, e) => temperature * (a / (e * e) - 1 / a));
        var along = Enumerable.Range(0, EdgePoints).Select(point => (point + 0.5) / EdgePoints);
        return along.Average(u => At(zone.X, u * zone.Y) + At(u * zone.X, zone.Y))
            / 2
            * zone.X
            * zone.Y
            / (Math.PI * Math.PI);
    }

    private double Integral(Func<double, double, double, double, double> ofMode) =>
        InRings(ofMode).Sum(ring => ring.Density);

    // A function of ε, A, E and the share of the ring that lies inside the zone, times k·dk/2π.
    private IEnumerable<(double WaveNumber, double Density)> InRings(
        Func<double, double, double, double, double> ofMode
    )
    {
        var width = Highest / Rings;
        for (var ring = 0; ring < Rings; ring++)
        {
            var k = (ring + 0.5) * width;
            var inside = Math.Max(
                0,
                1 - 2 / Math.PI * (Math.Acos(Math.Min(1, zone.X / k)) + Math.Acos(Math.Min(1, zone.Y / k)))
            );
            yield return (k, k * width / (2 * Math.PI) * InAllDirections(k, (a, e) => ofMode(k * k / 2, a, e, inside)));
        }
    }

    private double InAllDirections(double k, Func<double, double, double> ofMode)
    {
        var (directions, sum) = (interaction is null ? 1 : 4, 0.0);
        for (var direction = 0; direction < directions; direction++)
        {
            // A roton may come down to nothing.
            var (a, m) = Mode(k, (direction + 0.5) / (2 * directions));
            a = Math.Max(a, 1e-3 * k * k);
            sum += ofMode(a, Math.Sqrt(Math.Max((a - m) * (a + m), 1e-4 * k * k * a)));
        }

        return sum / directions;
    }

    // Pair terms add n_C·(U(k) − U(0)) to both.
    private (double Energy, double Pairing) Mode(double k, double halfTurns)
    {
        var (sin, cos) = double.SinCosPi(halfTurns);
        var exchange = interaction is null
            ? 0
            : gas.CFieldDensity!.Value * (interaction(k * cos, k * sin) - interaction(0, 0));
        return (k * k / 2 + gap + exchange, pairing + exchange * pairing / gap);
    }
}
