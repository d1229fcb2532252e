using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// The arithmetic of a Monte Carlo trajectory, in which each mode has an amplitude c_k, a velocity v_k and a mass m_k:
/// <code>
///   kick:   v_k → v_k − time·P{(V + g|ψ|² + offset)ψ + the terms' force}_k / m_k − shears·shear_k·c_k
///   drift:  c_k → c_k + drift_k·v_k
/// </code>
/// Both are done on a strip of modes between its two transforms, while it is in cache.
/// </summary>
/// <typeparam name="T">double or float.</typeparam>
public sealed class KickedOscillators<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly CubicKernel<T> kernel;
    private readonly AlignedBuffer<T> modes;
    private readonly AlignedBuffer<T> numbers = new(2);
    private readonly int[] placeOfMode;
    private readonly int[] emptyPlaces;
    private readonly int width;
    private readonly double coupling;
    private readonly Codelet start;
    private readonly Codelet kickAndDrift;
    private readonly Codelet kickAlone;
    private readonly WorkerTeam.Job startStrips;
    private readonly WorkerTeam.Job kickStrips;
    private bool drifts;

    /// <summary>Plans the transforms for a problem whose potential stands still.</summary>
    public KickedOscillators(Dynamics dynamics)
    {
        kernel = CubicKernel<T>.For(dynamics, Lanes.Widest<T>(), accuracy: 0);
        kernel.Potential?.SetTime(0);
        (width, coupling) = (kernel.Lanes.Count, dynamics.Coupling);
        modes = new(checked(OscillatorRow.Vectors * width * kernel.Layout.Rows));
        placeOfMode = Array.ConvertAll(kernel.Layout.SlotOfMode, Place);
        emptyPlaces = Array.ConvertAll(kernel.Layout.EmptySlots, Place);
        start = new OscillatorStart(kernel.Lanes).Compile();
        kickAndDrift = new OscillatorKick(kernel.Lanes, Drifts: true).Compile();
        kickAlone = new OscillatorKick(kernel.Lanes, Drifts: false).Compile();
        startStrips = new(kernel.Layout.Strips.Length, StartStrip);
        kickStrips = new(kernel.Layout.Strips.Length, KickStrip);
    }

    /// <summary>The most threads to use. It may change between calls, and results do not depend on it.</summary>
    public int Threads
    {
        get => kernel.Threads;
        set => kernel.Threads = value;
    }

    internal CubicKernel<T> Kernel => kernel;

    /// <summary>Sets one mode's m_k, shear_k and drift_k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetMode(int mode, double mass, double shear, double drift)
    {
        var row = modes.Span[placeOfMode[mode]..];
        row[OscillatorRow.InverseMass * width] = T.CreateTruncating(1 / mass);
        row[OscillatorRow.Shear * width] = T.CreateTruncating(shear);
        row[OscillatorRow.Drift * width] = T.CreateTruncating(drift);
    }

    /// <summary>Starts a trajectory, from numbers in the order of the basis.</summary>
    public void Load(ReadOnlySpan<Complex> amplitudes, ReadOnlySpan<Complex> velocities)
    {
        // An unstable trajectory leaves NaN in every lane.
        var all = modes.Span;
        foreach (var place in emptyPlaces)
        {
            Put(all, place + OscillatorRow.Amplitude * width, 0);
            Put(all, place + OscillatorRow.Velocity * width, 0);
        }

        for (var mode = 0; mode < placeOfMode.Length; mode++)
        {
            Put(all, placeOfMode[mode] + OscillatorRow.Amplitude * width, amplitudes[mode]);
            Put(all, placeOfMode[mode] + OscillatorRow.Velocity * width, velocities[mode]);
        }

        kernel.Run(startStrips);
    }

    /// <summary>
    /// Kicks the velocities, and then lets the amplitudes drift. A kick without a drift ends the trajectory.
    /// </summary>
    public void Kick(double time, double offset, int shears, bool drift)
    {
        var factors = FactorsFor(offset);
        if (kernel.Terms is { } terms)
        {
            terms.Force(factors, time: 0);
        }
        else
        {
            kernel.AtPoints(LocalOperation.Multiply, factors);
        }

        EndKick(time, shears, drift);
    }

    internal LocalFactors FactorsFor(double offset) => new(offset, Strength: coupling / kernel.Area, Weight: 1);

    /// <summary>The part of a kick that follows the visit to the points.</summary>
    internal void EndKick(double time, int shears, bool drift)
    {
        numbers.Span[0] = T.CreateTruncating(time / kernel.Gain);
        numbers.Span[1] = T.CreateTruncating(shears);
        drifts = drift;
        kernel.Run(kickStrips);
    }

    /// <summary>Reads the amplitudes and velocities.</summary>
    public void Store(Span<Complex> amplitudes, Span<Complex> velocities)
    {
        var all = modes.Span;
        for (var mode = 0; mode < placeOfMode.Length; mode++)
        {
            amplitudes[mode] = Get(all, placeOfMode[mode] + OscillatorRow.Amplitude * width);
            velocities[mode] = Get(all, placeOfMode[mode] + OscillatorRow.Velocity * width);
        }
    }

    /// <summary>Ends the worker threads.</summary>
    public void Dispose() => kernel.Dispose();

    private int Place(int slot) => slot / width * width * OscillatorRow.Vectors + slot % width;

    private void Put(Span<T> all, int place, Complex value) =>
        (all[place], all[place + width]) = (T.CreateTruncating(value.Real), T.CreateTruncating(value.Imaginary));

    private Complex Get(Span<T> all, int place) =>
        new(double.CreateTruncating(all[place]), double.CreateTruncating(all[place + width]));

    private nint Rows(Strip strip) => modes.At(OscillatorRow.Vectors * width * strip.Start);

    private void StartStrip(int index, int worker)
    {
        var strip = kernel.Layout.Strips[index];
        start(strip.Rows, kernel.Line(strip, worker), Rows(strip));
        kernel.StripIn(index, worker);
    }

    private void KickStrip(int index, int worker)
    {
        var strip = kernel.Layout.Strips[index];
        var pass = drifts ? kickAndDrift : kickAlone;

        // A lane that has no mode has no inverse mass either, so it takes no kick.
        kernel.StripOutUnprojected(index, worker);
        pass(strip.Rows, kernel.Line(strip, worker), Rows(strip), numbers.Address);
        if (drifts)
        {
            kernel.StripIn(index, worker);
        }
    }
}

/// <summary>The vectors that are kept for one row of a strip. A complex number takes two.</summary>
internal static class OscillatorRow
{
    public const int Amplitude = 0;
    public const int Velocity = 2;
    public const int InverseMass = 4;
    public const int Shear = 5;
    public const int Drift = 6;
    public const int Vectors = 7;
}

/// <summary>Copies the amplitudes of the rows at B to the line at A.</summary>
internal sealed record OscillatorStart(Lanes Lanes) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        code.StoreEntry(Address.A, 0, code.LoadEntry(Address.B, OscillatorRow.Amplitude / 2));
        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, OscillatorRow.Vectors * Lanes.VectorBytes);
    }
}

/// <summary>
/// Kicks the rows at B by the force in the line at A, with the kick's time and the number of shears at C. After a drift
/// the line holds the new amplitudes.
/// </summary>
internal sealed record OscillatorKick(Lanes Lanes, bool Drifts) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var amplitude = code.LoadEntry(Address.B, OscillatorRow.Amplitude / 2);
        var kick = code.LoadNumber(Address.C, 0) * code.LoadVector(Address.B, OscillatorRow.InverseMass);
        var shear = code.LoadNumber(Address.C, 1) * code.LoadVector(Address.B, OscillatorRow.Shear);
        var change = kick * code.LoadEntry(Address.A, 0) + shear * amplitude;
        var velocity = code.LoadEntry(Address.B, OscillatorRow.Velocity / 2) - change;
        code.StoreEntry(Address.B, OscillatorRow.Velocity / 2, velocity);
        if (Drifts)
        {
            amplitude += code.LoadVector(Address.B, OscillatorRow.Drift) * velocity;
            code.StoreEntry(Address.B, OscillatorRow.Amplitude / 2, amplitude);
            code.StoreEntry(Address.A, 0, amplitude);
        }

        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, OscillatorRow.Vectors * Lanes.VectorBytes);
    }
}
