namespace CField.Observables;

/// <summary>
/// What the I-region adds to the correlations of a trapped gas in equilibrium. Locally it is a Bose gas of energy
/// ε_k + Δ(x), with Δ = V + 2g·n − μ, less the classical occupations T/(ε_k + Δ) that the c-field already holds.
/// </summary>
internal sealed class LocalIRegion
{
    // Its correlations have died away after this many thermal wavelengths.
    private const double ReachInWavelengths = 8;

    // A uniform gas has Δ ≥ g·n. This floor, in units of T, only guards against noise in n(x).
    private const double LeastGap = 1e-4;

    private const int GapGroups = 200;

    private readonly double temperature;
    private readonly Grid<double> gaps;
    private readonly Grid<double> density;
    private readonly Gas gas;

    private LocalIRegion(Gas gas, double temperature, Grid<double> gaps, Grid<double> density) =>
        (this.gas, this.temperature, this.gaps, this.density) = (gas, temperature, gaps, density);

    /// <summary>The I-region of a trapped gas in equilibrium; null for any other.</summary>
    public static LocalIRegion? Of(Gas gas)
    {
        if (
            gas is not { Stationary: true, Temperature: > 0 and var t, ChemicalPotential: { } mu, Coupling: { } g }
            || gas.Cloud is not { CFieldDensity: { } cField, IRegionDensity: { } iRegion, Potential: var potential }
        )
        {
            return null;
        }

        double Gap(double v, int i) => Math.Max(v + 2 * g * (cField.Values[i] + iRegion.Values[i]) - mu, LeastGap * t);
        return new(gas, t, potential with { Values = [.. potential.Values.Select(Gap)] }, iRegion);
    }

    /// <summary>Bose minus classical atoms in a mode of each wave number, averaged over the box.</summary>
    public double[] Occupations(double[] waveNumbers)
    {
        var groups = gaps.Values.Order().Chunk(1 + gaps.Values.Length / GapGroups);
        var shares = groups.Select(group => (Gap: group.Average(), Share: (double)group.Length / gaps.Values.Length));
        var local = shares.ToList();
        return Array.ConvertAll(waveNumbers, k =>
            local.Sum(part => part.Share * BoseMinusClassical((k * k / 2 + part.Gap) / temperature))
        );
    }

    /// <summary>G¹_I between points at these distances about a centre, which counts from the first point.</summary>
    public double[] Correlation((double X, double Y) centre, double[] distances)
    {
        var (row, column) = ((int)(centre.Y / gaps.Dy + 0.5), (int)(centre.X / gaps.Dx + 0.5));
        var gap = gaps[row % gaps.Rows, column % gaps.Columns];
        double[] near = [0, .. distances.Where(r => r < ReachInWavelengths * gas.ThermalWavelength)];

        var classical = Classical(gap, near);
        double[] planar = [.. near.Select((r, i) => Bose(gap, r) - classical[i])];

        // The rest of n_I, in excited axial levels, is a Boltzmann gas.
        var rest = density[row % gaps.Rows, column % gaps.Columns] - planar[0];
        double At(double r, int i) => i + 1 < near.Length ? planar[i + 1] + rest * Boltzmann(r, power: 1) : 0;
        return [.. distances.Select(At)];
    }

    private static double BoseMinusClassical(double x) => x < 1e-3 ? x / 12 - 0.5 : 1 / (Math.Exp(x) - 1) - 1 / x;

    private double Boltzmann(double r, int power) => Math.Exp(-temperature * r * r / (2 * power));

    // ∫ n_k·J₀(kr) d²k/(2π)² = (T/2π)·Σ_j exp(−jΔ/T − T·r²/2j)/j.
    private double Bose(double gap, double r)
    {
        var terms = (int)(30 * temperature / gap) + 1;
        var sum = Enumerable.Range(1, terms).Sum(j => Math.Exp(-j * gap / temperature) * Boltzmann(r, j) / j);
        return temperature / (2 * Math.PI) * sum;
    }

    // Σ_k T·J₀(kr)/(ε_k + Δ) over the c-field's modes, for each area of the box.
    private double[] Classical(double gap, double[] distances)
    {
        var basis = gas.Lattice is { } sites
            ? ModeBasis.Lattice(gas.Box, sites.Columns, sites.Rows)
            : ModeBasis.Circle(gas.Box, gas.Cutoff ?? 0);
        var shells = Shells.Of(basis);
        var amounts = shells.Sum(mode => temperature / (basis.Energies[mode] + gap) / gas.Box.Area);
        var reach = ReachInWavelengths * gas.ThermalWavelength!.Value;
        var (nodes, weights) = RadialTransform.Compress(shells.WaveNumbers, amounts, reach);
        return RadialTransform.At(nodes, distances)(weights);
    }
}
