using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CField.Benchmarks;

/// <summary>
/// Strang steps as a careful C program takes them: FFTW's patient plans in place, a table of kinetic phases, and
/// vectorised loops between them. The sine and cosine are the C library's, or vectorised as well.
/// </summary>
internal sealed class FftwSplitStep : IDisposable
{
    private readonly Fftw fftw;
    private readonly AlignedBuffer<double> half;
    private readonly AlignedBuffer<double> whole;
    private readonly AlignedBuffer<double> closing;
    private readonly double phasePerDensity;

    /// <param name="energies">ε_k in FFTW's order.</param>
    /// <param name="area">The area of the box.</param>
    /// <param name="coupling">g.</param>
    /// <param name="step">The time step.</param>
    public FftwSplitStep(double[] energies, double area, double coupling, double step)
    {
        fftw = new((int)Math.Sqrt(energies.Length));
        half = Phases(step / 2, 1);
        whole = Phases(step, 1.0 / energies.Length);
        closing = Phases(step / 2, 1.0 / energies.Length);
        phasePerDensity = -coupling * step / area;

        AlignedBuffer<double> Phases(double time, double size) =>
            new(
                MemoryMarshal.Cast<Complex, double>(
                    Array.ConvertAll(energies, energy => Complex.FromPolarCoordinates(size, -energy * time))
                )
            );
    }

    /// <summary>The amplitudes, in FFTW's order.</summary>
    public Span<Complex> Modes => MemoryMarshal.Cast<double, Complex>(fftw.Data);

    public void Advance(int steps, bool vectorSine)
    {
        Multiply(half);
        for (var done = 1; done <= steps; done++)
        {
            fftw.ToGrid();
            if (vectorSine)
            {
                Turn();
            }
            else
            {
                TurnOneByOne();
            }

            fftw.ToModes();
            Multiply(done < steps ? whole : closing);
        }
    }

    public void Dispose() => fftw.Dispose();

    // The product of numbers that lie as real and imaginary parts in turn.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Times(Vector512<double> a, Vector512<double> cos, Vector512<double> sin) =>
        a * cos + Swapped(a) * sin * Vector512.Create(-1.0, 1, -1, 1, -1, 1, -1, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Swapped(Vector512<double> a) =>
        Vector512.Shuffle(a, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Even(Vector512<double> a) =>
        Vector512.Shuffle(a, Vector512.Create(0, 0, 2, 2, 4, 4, 6, 6));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Odd(Vector512<double> a) =>
        Vector512.Shuffle(a, Vector512.Create(1, 1, 3, 3, 5, 5, 7, 7));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(AlignedBuffer<double> phases)
    {
        var values = MemoryMarshal.Cast<double, Vector512<double>>(fftw.Data);
        var factors = MemoryMarshal.Cast<double, Vector512<double>>(phases.Span);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Times(values[i], Even(factors[i]), Odd(factors[i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TurnOneByOne()
    {
        foreach (ref var psi in Modes)
        {
            var (sin, cos) = Math.SinCos(phasePerDensity * FieldEnergy.Dot(psi, psi));
            psi *= new Complex(cos, sin);
        }
    }

    // Two vectors of points share one sine and cosine: the first takes the even lanes, and the second the odd.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn()
    {
        var values = MemoryMarshal.Cast<double, Vector512<double>>(fftw.Data);
        var evenLanes = Vector512.Create(-1, 0, -1, 0, -1, 0, -1, 0).AsDouble();
        for (var i = 0; i < values.Length; i += 2)
        {
            var (first, second) = (values[i] * values[i], values[i + 1] * values[i + 1]);
            var density = Vector512.ConditionalSelect(evenLanes, first + Swapped(first), second + Swapped(second));
            var (sin, cos) = Vector512.SinCos(phasePerDensity * density);
            values[i] = Times(values[i], Even(cos), Even(sin));
            values[i + 1] = Times(values[i + 1], Odd(cos), Odd(sin));
        }
    }
}
