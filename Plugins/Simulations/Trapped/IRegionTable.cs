namespace CField.Simulations;

/// <summary>
/// n_I of a uniform gas against its gap Δ, and with pair terms against n_C too. All is in working units.
/// </summary>
internal sealed class IRegionTable
{
    // n_I is tabulated at equal steps of ln(1 + Δ/T), and is zero to 1e-4 T past the last.
    private const double Step = 0.005;
    private const int Entries = 1200;

    // The exchange makes a sum dearer, so it is taken at every eighth step, and at a few densities.
    private const int Stride = 8;
    private const int Densities = 6;

    private readonly double temperature;
    private readonly double coupling;
    private readonly double densityStep;
    private readonly (double Density, double Exchange)[][] rows;

    public IRegionTable(ILocalIRegionModel model, Dynamics dynamics, double temperature, double peak)
    {
        (this.temperature, coupling) = (temperature, dynamics.Coupling);
        var interaction = dynamics.Terms.Interaction(dynamics.Units);
        var modes = new IRegionModes(model, dynamics.Basis, temperature, interaction);
        var entries = Enumerable.Range(0, Entries);
        densityStep = 1.5 * peak / (Densities - 1);
        (double, double)[] Row(int node)
        {
            var sparse = Enumerable
                .Range(0, Entries / Stride + 1)
                .Select(i => modes.Beside(node * densityStep, GapAt(Stride * i)))
                .ToList();
            return
            [
                .. entries.Select(i =>
                    Between(sparse[i / Stride], sparse[i / Stride + 1], i % Stride / (double)Stride)
                ),
            ];
        }

        rows = interaction is null
            ?
            [
                [.. entries.Select(entry => (modes.Density(GapAt(entry)), 0.0))],
            ]
            : [.. Enumerable.Range(0, Densities).Select(Row)];
    }

    /// <summary>n_I at the entry that is nearest to a gap.</summary>
    public double Near(double gap) =>
        rows[0][(int)Math.Min(Entries - 1, Math.Round(Math.Log(1 + gap / temperature) / Step))].Density;

    /// <summary>
    /// The atoms at the root of Δ − 2g·n_I(Δ) = rest, by bisection. Noise in n_C cannot take Δ below zero. A drift adds
    /// its own atoms.
    /// </summary>
    public ThermalAtoms Solve(double rest, double cField, double drift)
    {
        double Excess(int entry) => GapAt(entry) - 2 * coupling * At(entry, cField, drift).Density - rest;

        var (low, high) = (0, Entries - 1);
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = Excess(middle) > 0 ? (low, middle) : (middle, high);
        }

        var share = Math.Clamp(Excess(low) / (Excess(low) - Excess(high)), 0, 1);
        var (density, exchange) = Between(At(low, cField, drift), At(high, cField, drift), share);
        return new(density, 0, 2 * coupling * density)
        {
            Gap = double.Lerp(GapAt(low), GapAt(high), share),
            Exchange = exchange,
        };
    }

    private static (double Density, double Exchange) Between(
        (double Density, double Exchange) a,
        (double Density, double Exchange) b,
        double share
    ) => (double.Lerp(a.Density, b.Density, share), double.Lerp(a.Exchange, b.Exchange, share));

    private (double Density, double Exchange) At(int entry, double cField, double drift)
    {
        var value = rows[0][entry];
        if (rows.Length > 1)
        {
            var node = Math.Clamp((int)(cField / densityStep), 0, Densities - 2);
            value = Between(rows[node][entry], rows[node + 1][entry], cField / densityStep - node);
        }

        return value with
        {
            Density = value.Density + drift,
        };
    }

    private double GapAt(int entry) => temperature * (Math.Exp(entry * Step) - 1);
}
