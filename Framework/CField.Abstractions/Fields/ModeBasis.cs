namespace CField;

/// <summary>
/// A set of plane waves, ordered by n_y and then n_x:
///     e^{ik·x}/√(L_x·L_y),    k = 2π·(n_x/L_x, n_y/L_y).
/// </summary>
public sealed class ModeBasis
{
    private readonly int[] nx;
    private readonly int[] ny;
    private readonly double[] kx;
    private readonly double[] ky;
    private readonly double[] energies;
    private readonly double[] freeEnergies;
    private readonly Dictionary<int, (int Start, int FirstX, int Count)> rows = [];

    private ModeBasis(
        Box box,
        double? cutoff,
        List<(int X, int Y)> modes,
        ModeBasis? each = null,
        LatticeSize? sites = null
    )
    {
        (OfComponent, Sites) = (each ?? this, sites);
        Box = box;
        Cutoff = cutoff;
        nx = [.. modes.Select(mode => mode.X)];
        ny = [.. modes.Select(mode => mode.Y)];
        kx = [.. nx.Select(n => 2 * Math.PI * n / box.Width)];
        ky = [.. ny.Select(n => 2 * Math.PI * n / box.Height)];
        freeEnergies = [.. kx.Zip(ky, (x, y) => (x * x + y * y) / 2)];
        energies = sites is { Dispersion: Dispersion.Hopping } hopping
            ?
            [
                .. kx.Zip(ky, (x, y) =>
                    hopping.Energy(x, box.Width / hopping.Columns) + hopping.Energy(y, box.Height / hopping.Rows)
                ),
            ]
            : freeEnergies;
        MaxX = nx.Max(Math.Abs);
        MaxY = ny.Max(Math.Abs);
        for (var i = 0; i < OfComponent.Count; i++)
        {
            rows[ny[i]] = rows.TryGetValue(ny[i], out var row) ? row with { Count = row.Count + 1 } : (i, nx[i], 1);
        }

        Zero = IndexOf(0, 0);
    }

    /// <summary>The periodic box.</summary>
    public Box Box { get; }

    /// <summary>K in 1/µm, or null where the basis is that of a whole grid.</summary>
    public double? Cutoff { get; }

    /// <summary>The sites on which g|ψ|⁴ and V are taken, in the lattice model; else null.</summary>
    public LatticeSize? Sites { get; }

    /// <summary>
    /// Whether this is the lattice model, in which a mode that leaves the zone comes back on its other side.
    /// </summary>
    public bool IsLattice => Sites is not null;

    /// <summary>The number of fields. The modes of each follow those of the last.</summary>
    public int Components => Count / OfComponent.Count;

    /// <summary>The modes of one of those fields.</summary>
    public ModeBasis OfComponent { get; }

    /// <summary>The number of modes, of all components together.</summary>
    public int Count => nx.Length;

    /// <summary>The index of k = 0.</summary>
    public int Zero { get; }

    /// <summary>The greatest |n_x|.</summary>
    public int MaxX { get; }

    /// <summary>The greatest |n_y|.</summary>
    public int MaxY { get; }

    /// <summary>Each mode's n_x.</summary>
    public ReadOnlySpan<int> Nx => nx;

    /// <summary>Each mode's n_y.</summary>
    public ReadOnlySpan<int> Ny => ny;

    /// <summary>Each mode's k_x in 1/µm.</summary>
    public ReadOnlySpan<double> Kx => kx;

    /// <summary>Each mode's k_y in 1/µm.</summary>
    public ReadOnlySpan<double> Ky => ky;

    /// <summary>Each mode's ε_k, which is k²/2 unless a lattice has another <see cref="Dispersion"/>.</summary>
    public ReadOnlySpan<double> Energies => energies;

    /// <summary>Each mode's k²/2.</summary>
    public ReadOnlySpan<double> FreeEnergies => freeEnergies;

    /// <summary>
    /// The modes with |k| ≤ <paramref name="cutoff"/>. A shell that lies on the cutoff, to round-off, is inside.
    /// </summary>
    public static ModeBasis Circle(Box box, double cutoff)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(cutoff);
        var reach = cutoff * (1 + 1e-12) / (2 * Math.PI);
        int maxX = (int)(reach * box.Width);
        int maxY = (int)(reach * box.Height);
        return new(
            box,
            cutoff,
            [
                .. Rectangle(-maxX, 2 * maxX + 1, -maxY, 2 * maxY + 1)
                    .Where(n => double.Hypot(n.X / box.Width, n.Y / box.Height) <= reach),
            ]
        );
    }

    /// <summary>Every mode of a grid. On an even side the Nyquist mode counts as negative.</summary>
    public static ModeBasis OfGrid(Box box, int columns, int rows) =>
        new(box, null, [.. Rectangle(-(columns / 2), columns, -(rows / 2), rows)]);

    /// <summary>The lattice model: the modes of <see cref="OfGrid"/>, with no projector and no padding.</summary>
    public static ModeBasis Lattice(Box box, int columns, int rows) => Lattice(box, new(columns, rows));

    /// <summary>The same, with the dispersion that the lattice states.</summary>
    public static ModeBasis Lattice(Box box, LatticeSize sites) =>
        new(
            box,
            null,
            [.. Rectangle(-(sites.Columns / 2), sites.Columns, -(sites.Rows / 2), sites.Rows)],
            sites: sites
        );

    /// <summary>The same modes for each of several components.</summary>
    public ModeBasis ForComponents(int count) =>
        count <= 1
            ? OfComponent
            : new(
                Box,
                Cutoff,
                [.. Enumerable.Range(0, count).SelectMany(_ => OfComponent.nx.Zip(OfComponent.ny))],
                OfComponent,
                Sites
            );

    /// <summary>The index of a mode, or −1 if it is outside the basis.</summary>
    public int IndexOf(int x, int y) =>
        rows.TryGetValue(y, out var row) && (uint)(x - row.FirstX) < row.Count ? row.Start + x - row.FirstX : -1;

    private static IEnumerable<(int X, int Y)> Rectangle(int firstX, int columns, int firstY, int rows) =>
        Enumerable.Range(firstY, rows).SelectMany(y => Enumerable.Range(firstX, columns).Select(x => (x, y)));
}

/// <summary>The number of sites along each side of a lattice.</summary>
/// <param name="Columns">Along x.</param>
/// <param name="Rows">Along y.</param>
public readonly record struct LatticeSize(int Columns, int Rows)
{
    /// <summary>How the kinetic energy is taken.</summary>
    public Dispersion Dispersion { get; init; }

    /// <summary>The kinetic energy of a wave along one side, whose sites are this far apart.</summary>
    public double Energy(double waveNumber, double spacing) =>
        Dispersion == Dispersion.Hopping
            ? 2 * Math.Pow(Math.Sin(waveNumber * spacing / 2) / spacing, 2)
            : Math.Pow(waveNumber, 2) / 2;
}

/// <summary>The kinetic energy on a lattice of spacing a.</summary>
public enum Dispersion
{
    /// <summary>ε = k²/2, up to the edge of the zone.</summary>
    Quadratic,

    /// <summary>ε = (2 − cos k_x·a − cos k_y·a)/a², which joins only neighbours.</summary>
    Hopping,
}
