namespace CField.Observables;

/// <summary>
/// What the I-region adds to the correlations of a trapped gas in equilibrium. Locally it is a Bose gas of energy
/// ε_k + Δ(x), with Δ = V + 2g·n − μ, less the classical occupations T/(ε_k + Δ) that the c-field already holds.
/// If the source has another I-region model, that one is summed mode by mode.
/// </summary>
internal sealed class LocalIRegion
{
    // Its correlations have died away after this many thermal wavelengths.
    private const double ReachInWavelengths = 8;

    // Values of (ε + Δ)/T at which a model is compared with the Bose gas.
    private static readonly double[] TestEnergies = [0.01, 0.1, 0.5, 1, 2, 5, 10];

    private readonly double temperature;
    private readonly Grid<double> gaps;
    private readonly Grid<double> density;
    private readonly Gas gas;

    // Null for the Bose gas, whose sums have closed forms.
    private readonly ILocalIRegionModel? otherModel;

    private LocalIRegion(Gas gas, Grid<double> gaps, Grid<double> density, ILocalIRegionModel? model)
    {
        (this.gas, this.gaps, this.density) = (gas, gaps, density);
        temperature = gas.Temperature!.Value;
        otherModel = model is null || HasBoseOccupations(model) ? null : model;
    }

    /// <summary>The I-region of a trapped gas in equilibrium; null for any other.</summary>
    public static LocalIRegion? Of(StepInput source) =>
        source.Gas is { Stationary: true } gas && WholeGas.Gaps(gas) is { } gaps
            ? new(gas, gaps, gas.Cloud!.IRegionDensity!, source.Method<ILocalIRegionModel>())
            : null;

    /// <summary>G¹_I between points at these distances about a centre, which counts from the first point.</summary>
    public double[] Correlation((double X, double Y) centre, double[] distances)
    {
        var row = (int)(centre.Y / gaps.Dy + 0.5) % gaps.Rows;
        var column = (int)(centre.X / gaps.Dx + 0.5) % gaps.Columns;

        // The lowest axial level, at r = 0 and then at each distance within reach.
        var reach = ReachInWavelengths * gas.ThermalWavelength!.Value;
        double[] near = [0, .. distances.Where(r => r < reach)];
        var planar = InLowestLevel(gaps[row, column], near, reach);

        // The rest of n_I, in excited axial levels, is a Boltzmann gas.
        var rest = density[row, column] - planar[0];
        double At(double r, int i) => i + 1 < near.Length ? planar[i + 1] + rest * Boltzmann(r, power: 1) : 0;
        return [.. distances.Select(At)];
    }

    private static bool HasBoseOccupations(ILocalIRegionModel model)
    {
        bool Agrees(double x, bool inCField, double bose) =>
            Math.Abs(model.ExtraOccupation(x, inCField) / bose - 1) < 1e-9;
        return TestEnergies.All(x =>
            Agrees(x, inCField: true, BoseMinusClassical(x)) && Agrees(x, inCField: false, 1 / (Math.Exp(x) - 1))
        );
    }

    private static double BoseMinusClassical(double x) => x < 1e-3 ? x / 12 - 0.5 : 1 / (Math.Exp(x) - 1) - 1 / x;

    private double[] InLowestLevel(double gap, double[] distances, double reach)
    {
        var basis = gas.Basis()!;
        if (otherModel is not null)
        {
            var spectrum = new IRegionModes(otherModel, basis, temperature).Spectrum(gap);
            return RadialTransform.Of(spectrum, distances, reach);
        }

        var classical = Classical(basis, gap, distances, reach);
        return [.. distances.Select((r, i) => Bose(gap, r) - classical[i])];
    }

    private double Boltzmann(double r, int power) => Math.Exp(-temperature * r * r / (2 * power));

    // ∫ n_k·J₀(kr) d²k/(2π)² = (T/2π)·Σ_j exp(−jΔ/T − T·r²/2j)/j.
    private double Bose(double gap, double r)
    {
        var terms = (int)(30 * temperature / gap) + 1;
        var sum = Enumerable.Range(1, terms).Sum(j => Math.Exp(-j * gap / temperature) * Boltzmann(r, j) / j);
        return temperature / (2 * Math.PI) * sum;
    }

    // Σ_k T·J₀(kr)/(ε_k + Δ) over the c-field's modes, for each area of the box.
    private double[] Classical(ModeBasis basis, double gap, double[] distances, double reach)
    {
        var shells = Shells.Of(basis);
        var amounts = shells.Sum(mode => temperature / (basis.Energies[mode] + gap) / gas.Box.Area);
        var (nodes, weights) = RadialTransform.Compress(shells.WaveNumbers, amounts, reach);
        return RadialTransform.At(nodes, distances)(weights);
    }
}
