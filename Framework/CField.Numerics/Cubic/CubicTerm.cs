using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The projected nonlinear term P{|ψ|²ψ}, free of aliasing, on packed vectors. A packed vector holds <see cref="Slots"/> real parts and
/// then as many imaginary parts, in an order of the kernel's choosing. Slots that belong to no mode hold zero, and must stay zero.
/// ∫|ψ|⁴ d²x is the plain dot product of a vector with its cubic term. An instance is used by one thread at a time.
/// </summary>
/// <typeparam name="T">double or float.</typeparam>
public sealed unsafe class CubicTerm<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly CubicKernel<T> kernel;
    private readonly Codelet copyIn,
        copyOut;
    private readonly WorkerTeam.Job stripsIn,
        stripsOut;
    private readonly int[] slotOfMode;
    private T* source,
        target;

    /// <summary>Plans the transforms for a basis. The first plan of a size compiles code, which takes some tens of milliseconds.</summary>
    public CubicTerm(ModeBasis basis)
        : this(basis, Lanes.Widest<T>()) { }

    internal CubicTerm(ModeBasis basis, Lanes lanes)
    {
        Basis = basis;
        kernel = CubicKernel<T>.For(basis, lanes);
        lanes = kernel.Lanes;
        slotOfMode = kernel.Layout.SlotOfMode;
        Slots = (kernel.Layout.Rows * lanes.Count + 15) / 16 * 16;
        (copyIn, copyOut) = (
            new SplitCopy(lanes, Inward: true).Compile(),
            new SplitCopy(lanes, Inward: false).Compile()
        );
        (stripsIn, stripsOut) = (new(kernel.Layout.Strips.Length, StripIn), new(kernel.Layout.Strips.Length, StripOut));
    }

    /// <summary>The modes that P keeps.</summary>
    public ModeBasis Basis { get; }

    /// <summary>The number of complex slots: the modes and some padding. It is a multiple of every vector width.</summary>
    public int Slots { get; }

    /// <summary>The length of a packed vector, twice <see cref="Slots"/>.</summary>
    public int Length => 2 * Slots;

    /// <summary>The most threads that <see cref="Apply"/> may use. It may change between calls, and results do not depend on it.</summary>
    public int Threads
    {
        get => kernel.Threads;
        set => kernel.Threads = value;
    }

    internal CubicGrid Grid => ((FusedKernel<T>)kernel).Grid;

    /// <summary>
    /// A packed vector of zeros that starts on a cache line. Any other span of the right length works too, a little more slowly.
    /// </summary>
    public ArraySegment<T> NewVector() => new AlignedBuffer<T>(Length).Values;

    /// <summary>Lays out amplitudes, given in the order of the basis, as a packed vector.</summary>
    public void Pack(ReadOnlySpan<Complex> amplitudes, Span<T> packed)
    {
        packed.Clear();
        for (var i = 0; i < Basis.Count; i++)
        {
            packed[slotOfMode[i]] = T.CreateTruncating(amplitudes[i].Real);
            packed[Slots + slotOfMode[i]] = T.CreateTruncating(amplitudes[i].Imaginary);
        }
    }

    /// <summary>Reads a packed vector back into the order of the basis.</summary>
    public void Unpack(ReadOnlySpan<T> packed, Span<Complex> amplitudes)
    {
        for (var i = 0; i < Basis.Count; i++)
        {
            amplitudes[i] = new(
                double.CreateTruncating(packed[slotOfMode[i]]),
                double.CreateTruncating(packed[Slots + slotOfMode[i]])
            );
        }
    }

    /// <summary>
    /// Lays out one real number a mode, such as ε_k, in both halves of a packed vector, so that it multiplies another element by element.
    /// </summary>
    public void Spread(ReadOnlySpan<double> perMode, Span<T> packed)
    {
        packed.Clear();
        for (var i = 0; i < Basis.Count; i++)
        {
            packed[slotOfMode[i]] = packed[Slots + slotOfMode[i]] = T.CreateTruncating(perMode[i]);
        }
    }

    /// <summary>
    /// Writes the amplitudes of P{|ψ|²ψ} to <paramref name="result"/>, which may be <paramref name="field"/> itself. It allocates
    /// nothing.
    /// </summary>
    public void Apply(ReadOnlySpan<T> field, Span<T> result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(field.Length, Length, nameof(field));
        ArgumentOutOfRangeException.ThrowIfNotEqual(result.Length, Length, nameof(result));
        fixed (
            T* from = field,
                to = result
        )
        {
            source = from;
            target = to;
            kernel.Run(stripsIn);
            kernel.Cube(0);
            kernel.Run(stripsOut);
        }

        var filled = kernel.Layout.Rows * kernel.Lanes.Count;
        result[filled..Slots].Clear();
        result[(Slots + filled)..].Clear();
    }

    /// <summary>Ends the worker threads.</summary>
    public void Dispose() => kernel.Dispose();

    private void StripIn(int index, int worker)
    {
        var strip = kernel.Layout.Strips[index];
        var real = source + strip.Start * kernel.Lanes.Count;
        copyIn(strip.Rows, kernel.Line(strip, worker), (nint)real, (nint)(real + Slots));
        kernel.StripIn(index, worker);
    }

    private void StripOut(int index, int worker)
    {
        var strip = kernel.Layout.Strips[index];
        var real = target + strip.Start * kernel.Lanes.Count;
        var scale = T.CreateTruncating(kernel.Scale);
        kernel.StripOut(index, worker);
        copyOut(strip.Rows, kernel.Line(strip, worker), (nint)real, (nint)(real + Slots), (nint)(&scale));
    }
}
