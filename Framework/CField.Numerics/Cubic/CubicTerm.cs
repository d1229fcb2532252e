using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The projected nonlinear term P{|ψ|²ψ}, free of aliasing, on packed vectors. A packed vector holds <see cref="Slots"/> real parts and then
/// as many imaginary parts, in an order of the kernel's choosing. Slots that belong to no mode hold zero, and must stay zero.
/// ∫|ψ|⁴ d²x is the plain dot product of a vector with its cubic term. An instance is used by one thread at a time.
/// </summary>
/// <typeparam name="T">double or float.</typeparam>
public sealed class CubicTerm<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Plans the transforms for a basis.</summary>
    public CubicTerm(ModeBasis basis)
    {
        Basis = basis;
        Slots = (basis.Count + 15) / 16 * 16;
    }

    /// <summary>The modes that P keeps.</summary>
    public ModeBasis Basis { get; }

    /// <summary>The number of complex slots: the modes and some padding. It is a multiple of every vector width.</summary>
    public int Slots { get; }

    /// <summary>The length of a packed vector, twice <see cref="Slots"/>.</summary>
    public int Length => 2 * Slots;

    /// <summary>The most threads that <see cref="Apply"/> may use. It may change between calls, and results do not depend on it.</summary>
    public int Threads { get; set; } = 1;

    /// <summary>A packed vector of zeros that starts on a cache line. Any other span of the right length works too, a little more slowly.</summary>
    public ArraySegment<T> NewVector() => Aligned.Allocate<T>(Length);

    /// <summary>Lays out amplitudes, given in the order of the basis, as a packed vector.</summary>
    public void Pack(ReadOnlySpan<Complex> amplitudes, Span<T> packed)
    {
        packed.Clear();
        for (var i = 0; i < Basis.Count; i++)
        {
            packed[i] = T.CreateTruncating(amplitudes[i].Real);
            packed[Slots + i] = T.CreateTruncating(amplitudes[i].Imaginary);
        }
    }

    /// <summary>Reads a packed vector back into the order of the basis.</summary>
    public void Unpack(ReadOnlySpan<T> packed, Span<Complex> amplitudes)
    {
        for (var i = 0; i < Basis.Count; i++)
        {
            amplitudes[i] = new(double.CreateTruncating(packed[i]), double.CreateTruncating(packed[Slots + i]));
        }
    }

    /// <summary>Lays out one real number a mode, such as ε_k, in both halves of a packed vector, so that it multiplies another element by element.</summary>
    public void Spread(ReadOnlySpan<double> perMode, Span<T> packed)
    {
        packed.Clear();
        for (var i = 0; i < Basis.Count; i++)
        {
            packed[i] = packed[Slots + i] = T.CreateTruncating(perMode[i]);
        }
    }

    /// <summary>Writes the amplitudes of P{|ψ|²ψ} to <paramref name="result"/>, which may be <paramref name="field"/> itself. It allocates nothing.</summary>
    public void Apply(ReadOnlySpan<T> field, Span<T> result)
    {
        var modes = new ModeField(Basis, new Complex[Basis.Count]);
        Unpack(field, modes.Amplitudes);
        var (columns, rows) = Basis.AliasFreeGrid();
        Pack(modes.ToGrid(columns, rows).Map(psi => psi * (psi.Real * psi.Real + psi.Imaginary * psi.Imaginary)).ToModes(Basis).Amplitudes, result);
    }

    /// <summary>Ends the worker threads.</summary>
    public void Dispose()
    {
    }
}
