using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The nonlinear term P{|ψ|²ψ} on packed vectors: free of aliasing in the projected model, and taken at the sites of a
/// lattice. A packed vector holds <see cref="Slots"/> real parts and then as many imaginary parts, in an order of the
/// kernel's choosing. Slots that belong to no mode hold zero, and must stay zero. ∫|ψ|⁴ d²x is the plain dot product of
/// a vector with its cubic term. An instance is used by one thread at a time.
/// </summary>
/// <typeparam name="T">double or float.</typeparam>
public sealed unsafe class CubicTerm<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double DefaultAccuracy = 1e-8;

    private readonly Codelet copyIn;
    private readonly Codelet copyOut;
    private readonly WorkerTeam.Job stripsIn;
    private readonly WorkerTeam.Job stripsOut;
    private readonly int[] slotOfMode;
    private T* source;
    private T* target;
    private double scale;

    /// <summary>Plans the transforms for a basis. The first plan of a size compiles code, for some 20 ms.</summary>
    public CubicTerm(ModeBasis basis)
        : this(basis, Lanes.Widest<T>()) { }

    /// <summary>Plans the transforms for a problem, whose trap <see cref="ApplyWithPotential"/> then applies.</summary>
    public CubicTerm(Dynamics dynamics)
        : this(dynamics, Lanes.Widest<T>()) { }

    internal CubicTerm(ModeBasis basis, Lanes lanes)
        : this(new Dynamics(basis, 0), lanes) { }

    internal CubicTerm(Dynamics dynamics, Lanes widest, double accuracy = DefaultAccuracy)
    {
        Basis = dynamics.Basis;
        Kernel = CubicKernel<T>.For(dynamics, widest, accuracy);
        slotOfMode = Kernel.Layout.SlotOfMode;
        Slots = (Kernel.Layout.Rows * Kernel.Lanes.Count + 15) / 16 * 16;
        copyIn = new SplitCopy(Kernel.Lanes, Inward: true).Compile();
        copyOut = new SplitCopy(Kernel.Lanes, Inward: false).Compile();
        stripsIn = new(Kernel.Layout.Strips.Length, StripIn);
        stripsOut = new(Kernel.Layout.Strips.Length, StripOut);
    }

    /// <summary>The modes that P keeps.</summary>
    public ModeBasis Basis { get; }

    /// <summary>The complex slots: the modes and some padding. It is a multiple of every vector width.</summary>
    public int Slots { get; }

    /// <summary>The length of a packed vector, twice <see cref="Slots"/>.</summary>
    public int Length => 2 * Slots;

    /// <summary>The most threads to use. It may change between calls, and results do not depend on it.</summary>
    public int Threads
    {
        get => Kernel.Threads;
        set => Kernel.Threads = value;
    }

    internal CubicKernel<T> Kernel { get; }

    /// <summary>
    /// A packed vector of zeros that starts on a cache line. Any other span of the right length works too, a little
    /// more slowly.
    /// </summary>
    public ArraySegment<T> NewVector() => new AlignedBuffer<T>(Length).Values;

    /// <summary>Lays out amplitudes, given in the order of the basis, as a packed vector.</summary>
    public void Pack(ReadOnlySpan<Complex> amplitudes, Span<T> packed)
    {
        packed.Clear();
        for (var i = 0; i < slotOfMode.Length; i++)
        {
            packed[slotOfMode[i]] = T.CreateTruncating(amplitudes[i].Real);
            packed[Slots + slotOfMode[i]] = T.CreateTruncating(amplitudes[i].Imaginary);
        }
    }

    /// <summary>Reads a packed vector back into the order of the basis.</summary>
    public void Unpack(ReadOnlySpan<T> packed, Span<Complex> amplitudes)
    {
        for (var i = 0; i < slotOfMode.Length; i++)
        {
            var real = double.CreateTruncating(packed[slotOfMode[i]]);
            amplitudes[i] = new(real, double.CreateTruncating(packed[Slots + slotOfMode[i]]));
        }
    }

    /// <summary>
    /// Lays out one real number a mode, such as ε_k, in both halves of a packed vector, so that it multiplies another
    /// element by element.
    /// </summary>
    public void Spread(ReadOnlySpan<double> perMode, Span<T> packed)
    {
        packed.Clear();
        for (var i = 0; i < slotOfMode.Length; i++)
        {
            packed[slotOfMode[i]] = packed[Slots + slotOfMode[i]] = T.CreateTruncating(perMode[i]);
        }
    }

    /// <summary>
    /// Writes the amplitudes of P{|ψ|²ψ} to <paramref name="result"/>, which may be <paramref name="field"/> itself.
    /// It allocates nothing.
    /// </summary>
    public void Apply(ReadOnlySpan<T> field, Span<T> result) =>
        Sweep(field, result, LocalOperation.Cube, new(Offset: 0), 1 / (Kernel.Area * Kernel.Gain));

    /// <summary>
    /// The same for P{(V + g|ψ|²)ψ}, with the trap and its mean field at a time, and any g that the caller likes.
    /// </summary>
    public void ApplyWithPotential(ReadOnlySpan<T> field, Span<T> result, double coupling, double time)
    {
        Kernel.Potential?.SetTime(time);
        var factors = new LocalFactors(Offset: 0, Strength: coupling / Kernel.Area, Weight: 1);
        Sweep(field, result, LocalOperation.Multiply, factors, 1 / Kernel.Gain);
    }

    /// <summary>
    /// Writes the amplitudes of δE/δψ* of the problem's <see cref="Dynamics.Terms"/> at a time, and measures them.
    /// <paramref name="result"/> must not be <paramref name="field"/>.
    /// </summary>
    public TermMeasure ApplyTerms(ReadOnlySpan<T> field, Span<T> result, double time)
    {
        if (Kernel.Terms is not { IsEmpty: false } terms)
        {
            result.Clear();
            return default;
        }

        GoIn(field);
        var measured = terms.Measure(time);
        ComeOut(result, 1 / Kernel.Gain);
        var work = 0.0;
        for (var i = 0; i < field.Length; i++)
        {
            work += double.CreateTruncating(field[i] * result[i]);
        }

        return measured with
        {
            Energy = measured.Energy + work,
        };
    }

    /// <summary>The least and the greatest V at a time. Both are zero without a trap.</summary>
    public (double Least, double Greatest) PotentialRange(double time)
    {
        Kernel.Potential?.SetTime(time);
        return Kernel.Potential?.Range() ?? (0, 0);
    }

    /// <summary>Ends the worker threads.</summary>
    public void Dispose() => Kernel.Dispose();

    /// <summary>Copies a strip of a packed vector to a worker's line.</summary>
    internal void ToLine(T* packed, int index, int worker)
    {
        var strip = Kernel.Layout.Strips[index];
        var real = packed + strip.Start * Kernel.Lanes.Count;
        copyIn(strip.Rows, Kernel.Line(strip, worker), (nint)real, (nint)(real + Slots));
    }

    /// <summary>Copies a worker's line, times a factor, to a strip of a packed vector.</summary>
    internal void FromLine(T* packed, int index, int worker, T factor)
    {
        var strip = Kernel.Layout.Strips[index];
        var real = packed + strip.Start * Kernel.Lanes.Count;
        copyOut(strip.Rows, Kernel.Line(strip, worker), (nint)real, (nint)(real + Slots), (nint)(&factor));
    }

    private void Sweep(
        ReadOnlySpan<T> field,
        Span<T> result,
        LocalOperation operation,
        LocalFactors factors,
        double factor
    )
    {
        GoIn(field);
        Kernel.AtPoints(operation, factors);
        ComeOut(result, factor);
    }

    /// <summary>Takes every strip of a packed vector in.</summary>
    internal void GoIn(ReadOnlySpan<T> field)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(field.Length, Length, nameof(field));
        fixed (T* from = field)
        {
            source = from;
            Kernel.Run(stripsIn);
        }
    }

    /// <summary>Brings every strip out to a packed vector, times a factor.</summary>
    internal void ComeOut(Span<T> result, double factor)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(result.Length, Length, nameof(result));
        fixed (T* to = result)
        {
            target = to;
            scale = factor;
            Kernel.Run(stripsOut);
        }

        var filled = Kernel.Layout.Rows * Kernel.Lanes.Count;
        result[filled..Slots].Clear();
        result[(Slots + filled)..].Clear();
    }

    private void StripIn(int index, int worker)
    {
        ToLine(source, index, worker);
        Kernel.StripIn(index, worker);
    }

    private void StripOut(int index, int worker)
    {
        Kernel.StripOut(index, worker);
        FromLine(target, index, worker, T.CreateTruncating(scale));
    }
}
