namespace CField.Simulations;

/// <summary>
/// The I-region point by point: n_I(x) is that of a uniform gas with the gap Δ(x) = V + 2g·(n_C + n_I) − μ.
/// All is in working units.
/// </summary>
internal sealed class ThermalCloud
{
    // n_I is tabulated at equal steps of ln(1 + Δ/T), and is zero to 1e-4 T past the last.
    private const double Step = 0.005;
    private const int Entries = 1200;

    private readonly double temperature;
    private readonly double coupling;
    private readonly AxialLevels? axial;
    private readonly double[] table;

    public ThermalCloud(IRegionModes modes, double temperature, double coupling, AxialLevels? axial)
    {
        (this.temperature, this.coupling, this.axial) = (temperature, coupling, axial);
        table = [.. Enumerable.Range(0, Entries).Select(entry => modes.Density(GapAt(entry)))];
    }

    /// <summary>The thermal atoms beside a c-field of density n_C, at a local μ − V.</summary>
    public ThermalAtoms Beside(double cField, double localMu)
    {
        var lowest = Solve(2 * coupling * cField - localMu);
        if (axial is null)
        {
            return new(lowest, 0, 2 * coupling * lowest);
        }

        // The levels hardly move each other, so one exchange settles them.
        var excited = axial.At(localMu, cField + lowest);
        lowest = Solve(2 * coupling * cField + excited.MeanField - localMu);
        excited = axial.At(localMu, cField + lowest);
        return new(lowest, excited.Density, 2 * coupling * lowest + excited.MeanField);
    }

    /// <summary>n_I where the total density is known, and not the c-field's.</summary>
    public double InGasOf(double density, double localMu)
    {
        var gap = Math.Max(0, 2 * coupling * density - localMu);
        return table[(int)Math.Min(Entries - 1, Math.Round(Math.Log(1 + gap / temperature) / Step))];
    }

    private double GapAt(int entry) => temperature * (Math.Exp(entry * Step) - 1);

    // n_I at the root of Δ − 2g·n_I(Δ) = rest, by bisection in the table. Noise in n_C cannot take Δ below zero.
    private double Solve(double rest)
    {
        double Excess(int entry) => GapAt(entry) - 2 * coupling * table[entry] - rest;

        var (low, high) = (0, Entries - 1);
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = Excess(middle) > 0 ? (low, middle) : (middle, high);
        }

        var share = Math.Clamp(Excess(low) / (Excess(low) - Excess(high)), 0, 1);
        return double.Lerp(table[low], table[high], share);
    }
}

/// <summary>The atoms outside the c-field at one point.</summary>
/// <param name="IRegion">n_I, in the lowest axial level.</param>
/// <param name="Axial">The density in the excited axial levels.</param>
/// <param name="MeanField">What both add to the c-field's potential.</param>
internal readonly record struct ThermalAtoms(double IRegion, double Axial, double MeanField);
