using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CField.Integrators;

/// <summary>
/// One component at the sites of a hopping lattice, with its local updates. With h the weighted sum of its neighbours,
/// and of any component that it tunnels to, a site has the energy
///     E/T = (linear + Σ g_ab·n_b + self·n)·n − Re(ψ*·h).
/// Sites of one colour of a chessboard do not touch, so they move at once.
/// </summary>
internal sealed class SiteField
{
    public const int Width = 8;

    // A proposal reaches this many thermal widths, of which about half are accepted.
    private const double Reach = 1.7;

    private readonly Dynamics dynamics;
    private readonly double[] potential;
    private readonly float[] linear;
    private readonly float[] reach;
    private Reservoir reservoir = new(double.NaN, 0);
    private float self;

    public SiteField(Dynamics dynamics)
    {
        (this.dynamics, (Columns, Rows)) = (dynamics, dynamics.Basis.Sites!.Value);
        var external = dynamics.Trap?.On(dynamics.Basis.Box, Columns, Rows).Values ?? new double[Count];
        potential = [.. external.Select((v, site) => v + (dynamics.Trap?.MeanField?.Values[site] ?? 0))];
        (linear, reach, Real, Imaginary) = (
            new float[Count],
            new float[Count],
            new float[Rows * Stride],
            new float[Rows * Stride]
        );
    }

    public int Columns { get; }

    public int Rows { get; }

    public int Count => Columns * Rows;

    /// <summary>Each row has a copy of its last site before it, and of its first after it.</summary>
    public int Stride => Columns + 2;

    public float[] Real { get; }

    public float[] Imaginary { get; }

    /// <summary>The area of a site over T.</summary>
    public double Beta { get; private set; }

    /// <summary>The weights in h of the neighbours along x and y.</summary>
    public (float X, float Y) Hop { get; private set; }

    /// <summary>The other components, with g_ab and 2J in this one's units.</summary>
    public (SiteField Field, double Coupling, double Tunnelling)[] Partners { get; set; } = [];

    public void Load(ModeField field, Reservoir now)
    {
        if (now != reservoir)
        {
            Prepare(now);
        }

        var psi = field.ToGrid(Columns, Rows).Values;
        for (int row = 0, site = 0; row < Rows; row++)
        {
            for (var place = row * Stride + 1; place <= row * Stride + Columns; place++, site++)
            {
                (Real[place], Imaginary[place]) = ((float)psi[site].Real, (float)psi[site].Imaginary);
            }

            Wrap(row);
        }
    }

    public Complex[] Amplitudes()
    {
        var psi = GC.AllocateUninitializedArray<Complex>(Count);
        for (int row = 0, site = 0; row < Rows; row++)
        {
            for (var place = row * Stride + 1; place <= row * Stride + Columns; place++)
            {
                psi[site++] = new(Real[place], Imaginary[place]);
            }
        }

        return new Grid<Complex>(dynamics.Basis.Box, Columns, Rows, psi).ToModes(dynamics.Basis).Amplitudes;
    }

    public void Wrap(int row)
    {
        var (first, last) = (row * Stride + 1, row * Stride + Columns);
        (Real[first - 1], Real[last + 1]) = (Real[last], Real[first]);
        (Imaginary[first - 1], Imaginary[last + 1]) = (Imaginary[last], Imaginary[first]);
    }

    /// <summary>Metropolis updates, from two numbers in (0, 1) and one exponential number for each site.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Metropolis(float[] uniform, float[] exponential)
    {
        for (var pass = 0; pass < 2 * Rows; pass++)
        {
            var (row, colour) = (pass % Rows, Colour(pass));
            for (
                int site = row * Columns, place = row * Stride + 1;
                site < (row + 1) * Columns;
                site += Width, place += Width
            )
            {
                var (x, y, size) = (At(Real, place), At(Imaginary, place), At(reach, site));
                var dx = size * (2 * At(uniform, site) - Vector256<float>.One);
                var dy = size * (2 * At(uniform, Count + site) - Vector256<float>.One);
                var (before, after) = (x * x + y * y, (x + dx) * (x + dx) + (y + dy) * (y + dy));
                var level = At(linear, site) + self * (before + after);
                foreach (var (other, coupling, _) in Partners)
                {
                    var (u, v) = (At(other.Real, place), At(other.Imaginary, place));
                    level += (float)(Beta * coupling) * (u * u + v * v);
                }

                var (hx, hy) = Pull(place, row);
                var isTaken =
                    colour & Vector256.LessThan((after - before) * level - (dx * hx + dy * hy), At(exponential, site));
                Put(Real, place, x + (dx & isTaken));
                Put(Imaginary, place, y + (dy & isTaken));
            }

            Wrap(row);
        }
    }

    /// <summary>Mirrors each site about its h, which costs no energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OverRelax()
    {
        for (var pass = 0; pass < 2 * Rows; pass++)
        {
            var (row, colour) = (pass % Rows, Colour(pass));
            for (var place = row * Stride + 1; place <= row * Stride + Columns; place += Width)
            {
                var (x, y, (hx, hy)) = (At(Real, place), At(Imaginary, place), Pull(place, row));
                var along = 2 * (x * hx + y * hy) / (hx * hx + hy * hy + Vector256.Create(1e-30f));
                Put(Real, place, Vector256.ConditionalSelect(colour, along * hx - x, x));
                Put(Imaginary, place, Vector256.ConditionalSelect(colour, along * hy - y, y));
            }

            Wrap(row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> At(float[] values, int place) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (nuint)place);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(float[] values, int place, Vector256<float> vector) =>
        vector.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (nuint)place);

    // The lanes that move in a pass, which counts the rows of one colour and then of the other.
    private Vector256<float> Colour(int pass) =>
        Vector256.Create((pass + pass / Rows) % 2 == 0 ? 0xFFFFFFFFL : -1L << 32).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector256<float> X, Vector256<float> Y) Pull(int place, int row)
    {
        var above = row == Rows - 1 ? place - row * Stride : place + Stride;
        var below = row == 0 ? place + (Rows - 1) * Stride : place - Stride;
        var x = Hop.X * (At(Real, place - 1) + At(Real, place + 1)) + Hop.Y * (At(Real, above) + At(Real, below));
        var y =
            Hop.X * (At(Imaginary, place - 1) + At(Imaginary, place + 1))
            + Hop.Y * (At(Imaginary, above) + At(Imaginary, below));
        foreach (var (other, _, tunnelling) in Partners)
        {
            x += (float)(Beta * tunnelling) * At(other.Real, place);
            y += (float)(Beta * tunnelling) * At(other.Imaginary, place);
        }

        return (x, y);
    }

    private void Prepare(Reservoir now)
    {
        var (dx, dy) = (dynamics.Basis.Box.Width / Columns, dynamics.Basis.Box.Height / Rows);
        (reservoir, Beta) = (now, dx * dy / now.Temperature);
        (Hop, self) = (((float)(Beta / (dx * dx)), (float)(Beta / (dy * dy))), (float)(Beta * dynamics.Coupling / 2));
        for (var site = 0; site < Count; site++)
        {
            var height = Beta * (potential[site] - now.ChemicalPotential);
            linear[site] = (float)((double)Hop.X + Hop.Y + height);
            reach[site] = (float)(Reach / Math.Sqrt(Hop.X + Hop.Y + Math.Max(0, height)));
        }
    }
}
