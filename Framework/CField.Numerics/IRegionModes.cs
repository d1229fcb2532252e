namespace CField.Numerics;

/// <summary>
/// Sums an I-region model over every mode of a box, inside the c-field and beyond it: n_I = Σ extra(ε_k + Δ)/area.
/// The sum runs over the box's own modes, so it is right however small the gap Δ is. All is in working units.
/// A hopping lattice's classical atoms have its own ε_k, so the matching takes out those.
/// With pair terms the gap depends on k, by the exchange with the c-field: Δ(k) = Δ + n_C·(U(k) − U(0)).
/// </summary>
public sealed class IRegionModes
{
    // Occupations this many T above the c-field's highest mode are negligible.
    private const double TailEnergy = 25;

    // Modes are shared between energies this close, relative to T and to the c-field's edge. The error is about 1e-6.
    private const double Resolution = 0.005;

    // U(k) is sampled in this many directions over half a circle.
    private const int Directions = 8;

    // Far above the edge the occupations vary slowly, and the nodes spread out in proportion to the energy.
    private readonly double nodeScale;
    private readonly ILocalIRegionModel model;
    private readonly ModeBasis basis;
    private readonly double temperature;
    private readonly List<(double Energy, double Modes, bool InCField)> nodes = [];
    private readonly Func<double, double, double>? interaction;
    private readonly double contact;

    // U(k) − U(0) round each node's circle, as its mean and standard deviation.
    private readonly (double Mean, double Spread)[] exchange = [];

    // On a hopping lattice, k²/2 and ε_k of each mode but k = 0, with T times the number of its mirror images.
    private readonly (double Free, double Own, double Weight)[] hopping = [];

    /// <summary>Gathers the modes of a basis's box into a few thousand energies, so that each sum is quick.</summary>
    public IRegionModes(ILocalIRegionModel model, ModeBasis basis, double temperature)
        : this(model, basis, temperature, interaction: null) { }

    /// <summary>The same with the U(k) of any pair terms.</summary>
    public IRegionModes(
        ILocalIRegionModel model,
        ModeBasis basis,
        double temperature,
        Func<double, double, double>? interaction
    )
    {
        (this.model, this.basis, this.temperature, this.interaction) = (model, basis, temperature, interaction);
        contact = interaction?.Invoke(0, 0) ?? 0;
        var edge = 2 * Math.Pow(Math.PI * Math.Min(basis.MaxX / basis.Box.Width, basis.MaxY / basis.Box.Height), 2);
        nodeScale = edge > 0 ? Math.Min(edge, temperature) : temperature;
        var count = (int)NodeAt(2 * HighestEnergy + TailEnergy * temperature) + 2;
        var (inside, outside) = (new double[count], new double[count]);
        foreach (var (energy, modes, inCField) in Levels())
        {
            var lower = (int)NodeAt(energy);
            var upperShare = (energy - EnergyOf(lower)) / (EnergyOf(lower + 1) - EnergyOf(lower));
            var weights = inCField ? inside : outside;
            weights[lower] += modes * (1 - upperShare);
            weights[lower + 1] += modes * upperShare;
        }

        nodes.AddRange(inside.Select((modes, node) => (EnergyOf(node), modes, true)));
        nodes.AddRange(outside.Select((modes, node) => (EnergyOf(node), modes, false)));
        nodes.RemoveAll(node => node.Modes == 0);
        if (basis.Sites?.Dispersion == Dispersion.Hopping)
        {
            // 1 if the model takes the classical atoms out, and 0 if it leaves them.
            var matching = model.ExtraOccupation(1, inCField: false) - model.ExtraOccupation(1, inCField: true);
            var modes = basis
                .FreeEnergies.ToArray()
                .Zip(basis.Energies.ToArray())
                .Where(mode => mode.First > 0)
                .CountBy(mode => mode);
            hopping = [.. modes.Select(same => (same.Key.First, same.Key.Second, matching * temperature * same.Value))];
        }

        exchange = interaction is null ? [] : [.. nodes.Select(node => ExchangeAt(node.Energy))];
    }

    private double HighestEnergy =>
        2
        * Math.PI
        * Math.PI
        * (Math.Pow(basis.MaxX / basis.Box.Width, 2) + Math.Pow(basis.MaxY / basis.Box.Height, 2));

    /// <summary>n_I at a gap Δ = V + 2g·n − μ.</summary>
    public double Density(double gap) =>
        (nodes.Sum(node => Atoms(node, gap)) + hopping.Sum(mode => Slowed(mode, gap))) / basis.Box.Area;

    /// <summary>n_I beside a c-field of density n_C, and its exchange with the c-field, Σ U(k)·n_I(k).</summary>
    public (double Density, double Exchange) Beside(double cField, double gap)
    {
        if (interaction is null)
        {
            return (Density(gap), 0);
        }

        // Two values of U stand for all directions.
        var atoms = hopping.Sum(mode => Slowed(mode, gap));
        var energy = contact * atoms;
        for (var i = 0; i < nodes.Count; i++)
        {
            var (mean, spread) = exchange[i];
            foreach (var excess in (ReadOnlySpan<double>)[mean - spread, mean + spread])
            {
                var inNode = Atoms(nodes[i], gap + cField * excess) / 2;
                atoms += inNode;
                energy += (contact + excess) * inNode;
            }
        }

        return (atoms / basis.Box.Area, energy / basis.Box.Area);
    }

    /// <summary>The kinetic energy of the I-region in a unit of area.</summary>
    public double KineticEnergy(double gap) =>
        (nodes.Sum(node => node.Energy * Atoms(node, gap)) - gap * hopping.Sum(mode => Slowed(mode, gap)))
        / basis.Box.Area;

    /// <summary>n_I split by wave number, in no order. Its Hankel transform is the I-region's part of G¹.</summary>
    public IEnumerable<(double WaveNumber, double Density)> Spectrum(double gap) => Spectrum(0, gap);

    /// <summary>The same beside a c-field of density n_C.</summary>
    public IEnumerable<(double WaveNumber, double Density)> Spectrum(double cField, double gap) =>
        (
            from level in Levels()
            let shift = interaction is null ? 0 : cField * ExchangeAt(level.Energy).Mean
            select (Math.Sqrt(2 * level.Energy), Atoms(level, gap + shift) / basis.Box.Area)
        ).Concat(hopping.Select(mode => (Math.Sqrt(2 * mode.Free), Slowed(mode, gap) / basis.Box.Area)));

    private static double Slowed((double Free, double Own, double Weight) mode, double gap) =>
        mode.Weight * (1 / (mode.Free + gap) - 1 / (mode.Own + gap));

    private (double Mean, double Spread) ExchangeAt(double energy)
    {
        var (sum, squares, k) = (0.0, 0.0, Math.Sqrt(2 * energy));
        for (var direction = 0; direction < Directions; direction++)
        {
            var (sin, cos) = double.SinCosPi((direction + 0.5) / Directions);
            var excess = interaction!(k * cos, k * sin) - contact;
            (sum, squares) = (sum + excess / Directions, squares + excess * excess / Directions);
        }

        return (sum, Math.Sqrt(Math.Max(0, squares - sum * sum)));
    }

    private double Atoms((double Energy, double Modes, bool InCField) level, double gap) =>
        level.Modes * model.ExtraOccupation((level.Energy + gap) / temperature, level.InCField);

    private double NodeAt(double energy) => Math.Log(1 + energy / nodeScale) / Resolution;

    private double EnergyOf(int node) => nodeScale * (Math.Exp(node * Resolution) - 1);

    // Single modes up to the c-field's highest energy. From there to twice that, an integral takes over smoothly.
    private IEnumerable<(double Energy, double Modes, bool InCField)> Levels()
    {
        var (box, highest) = (basis.Box, HighestEnergy);
        double SingleShare(double energy) => Math.Pow(double.CosPi(Math.Clamp(energy / highest - 1, 0, 1) / 2), 2);

        var reach = Math.Sqrt(4 * highest) / (2 * Math.PI);
        for (var y = 0; y <= reach * box.Height; y++)
        {
            for (var x = 0; x <= reach * box.Width; x++)
            {
                var energy = 2 * Math.PI * Math.PI * (Math.Pow(x / box.Width, 2) + Math.Pow(y / box.Height, 2));
                var (inside, outside) = MirrorImages(x, y);
                if (inside > 0)
                {
                    yield return (energy, inside, true);
                }

                if (outside > 0 && energy < 2 * highest)
                {
                    yield return (energy, outside * SingleShare(energy), false);
                }
            }
        }

        // area·k·dk/2π modes lie in a ring. Rings this narrow give J₀(kr) without aliasing across the box.
        var (first, last) = (Math.Sqrt(2 * highest), Math.Sqrt(2 * (2 * highest + TailEnergy * temperature)));
        var rings = (int)Math.Clamp((last - first) * box.ShortSide / 2, 2000, 100_000);
        var width = (last - first) / rings;
        for (var ring = 0; ring < rings; ring++)
        {
            var k = first + (ring + 0.5) * width;
            yield return (k * k / 2, (1 - SingleShare(k * k / 2)) * box.Area * k * width / (2 * Math.PI), false);
        }
    }

    // How many of the modes (±x, ±y) the c-field has. A lattice has only one of each pair of Nyquist modes.
    private (int Inside, int Outside) MirrorImages(int x, int y)
    {
        int Has(int nx, int ny) => basis.IndexOf(nx, ny) >= 0 ? 1 : 0;
        int InRow(int ny) => Has(x, ny) + (x > 0 ? Has(-x, ny) : 0);

        var inside = InRow(y) + (y > 0 ? InRow(-y) : 0);
        return (inside, (x > 0 ? 2 : 1) * (y > 0 ? 2 : 1) - inside);
    }
}
