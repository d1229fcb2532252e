using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CField.Numerics;

/// <summary>
/// A complex Gaussian number for every mode, sixteen at a time, by Box and Muller's z = √(−2·ln u)·exp(iθ). The bits
/// come from sixteen streams of xoshiro128++ (Blackman and Vigna, ACM TOMS 47, 36 (2021)), on any processor.
/// The numbers have single precision, and reach 6.6 standard deviations.
/// </summary>
internal sealed class GaussianNoise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Streams = 16;

    private readonly uint[] state = new uint[4 * Streams];
    private readonly AlignedBuffer<T> values;

    public GaussianNoise(int modes)
    {
        // A vector that starts at the last mode must still lie within its part.
        PartLength = (modes / Streams + 2) * Streams;
        values = new(2 * PartLength);
    }

    /// <summary>The distance from a real part to its imaginary part.</summary>
    public int PartLength { get; }

    public nint At(int mode) => values.At(mode);

    public void Seed(Random random) => random.NextBytes(MemoryMarshal.AsBytes(state.AsSpan()));

    /// <summary>Draws new numbers, whose two parts each have this standard deviation.</summary>
    public void Fill(double deviation) => Fill(state, values.Span, deviation);

    /// <summary>Fills as much of a span with numbers of variance 1 as whole vectors allow, and says how much.</summary>
    public static int FillMost(Span<T> numbers, Random random)
    {
        Span<uint> state = stackalloc uint[4 * Streams];
        random.NextBytes(MemoryMarshal.AsBytes(state));
        var filled = numbers.Length / (2 * Streams) * (2 * Streams);
        Fill(state, numbers[..filled], 1);
        return filled;
    }

    /// <summary>Numbers u evenly in (0, 1), or −ln u, for a span of whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillEvenly(Span<float> numbers, Random random, bool isExponential)
    {
        Span<Vector512<uint>> state = stackalloc Vector512<uint>[4];
        foreach (ref var seed in MemoryMarshal.Cast<Vector512<uint>, long>(state))
        {
            seed = random.NextInt64();
        }

        var (a, b, c, d) = (state[0], state[1], state[2], state[3]);
        foreach (ref var vector in MemoryMarshal.Cast<float, Vector512<float>>(numbers))
        {
            var bits = Next(ref a, ref b, ref c, ref d);
            vector = isExponential
                ? -LogOfUniform(bits)
                : (Vector512.ConvertToSingle((bits >> 9).AsInt32()) + Vector512.Create(0.5f)) * (1f / (1 << 23));
        }
    }

    // The first half of the numbers takes the real parts, and the second the imaginary ones.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(Span<uint> state, Span<T> numbers, double deviation)
    {
        var half = numbers.Length / 2;
        var stored = MemoryMarshal.Cast<uint, Vector512<uint>>(state);
        var (a, b, c, d) = (stored[0], stored[1], stored[2], stored[3]);
        var minusTwiceVariance = (float)(-2 * deviation * deviation);
        for (var i = 0; i < half; i += Streams)
        {
            var radius = Vector512.Sqrt(minusTwiceVariance * LogOfUniform(Next(ref a, ref b, ref c, ref d)));

            // An angle within ±π/4 from the high bits. The lowest bit mirrors it in the diagonal, and the next turns
            // it by π, which fills the circle evenly.
            var bits = Next(ref a, ref b, ref c, ref d);
            var (sin, cos) = SinCos(Vector512.ConvertToSingle(bits.AsInt32()) * (MathF.PI / 4 / (1L << 31)));
            var mirrored = ((bits << 31).AsInt32() >> 31).AsSingle();
            radius ^= (bits >> 1 << 31).AsSingle();
            Store(radius * Vector512.ConditionalSelect(mirrored, sin, cos), numbers[i..]);
            Store(radius * Vector512.ConditionalSelect(mirrored, cos, sin), numbers[(half + i)..]);
        }

        (stored[0], stored[1], stored[2], stored[3]) = (a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> Next(
        ref Vector512<uint> a,
        ref Vector512<uint> b,
        ref Vector512<uint> c,
        ref Vector512<uint> d
    )
    {
        var sum = a + d;
        var result = ((sum << 7) | (sum >> 25)) + a;
        var shifted = b << 9;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = (d << 11) | (d >> 21);
        return result;
    }

    // ln u for u = odd number/2³¹. With u = 2^e·m and m within a factor √2 of 1, ln m = 2·artanh((m − 1)/(m + 1)).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> LogOfUniform(Vector512<uint> bits)
    {
        const int BitsOfRootHalf = 0x3F3504F3;
        const int FractionBits = 23;
        var u = Vector512.ConvertToSingle(((bits >> 1) | Vector512<uint>.One).AsInt32()) * (1f / (1L << 31));
        var exponent = (u.AsInt32() - Vector512.Create(BitsOfRootHalf)) >> FractionBits;
        var m = (u.AsInt32() - (exponent << FractionBits)).AsSingle();
        var s = (m - Vector512<float>.One) / (m + Vector512<float>.One);
        var series = Cubic(s * s, 2, 2 / 3f, 2 / 5f, 2 / 7f);
        return Vector512.MultiplyAddEstimate(s, series, Vector512.ConvertToSingle(exponent) * 0.69314718f);
    }

    // Taylor's series, which within ±π/4 are good to 3e-7.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector512<float> Sin, Vector512<float> Cos) SinCos(Vector512<float> angle)
    {
        var square = angle * angle;
        var sin = angle * Cubic(square, 1, -1 / 6f, 1 / 120f, -1 / 5040f);
        var rest = Cubic(square, -1 / 2f, 1 / 24f, -1 / 720f, 1 / 40320f);
        return (sin, Vector512.MultiplyAddEstimate(square, rest, Vector512<float>.One));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Cubic(Vector512<float> x, float constant, float linear, float square, float cube)
    {
        var sum = Vector512.MultiplyAddEstimate(x, Vector512.Create(cube), Vector512.Create(square));
        sum = Vector512.MultiplyAddEstimate(x, sum, Vector512.Create(linear));
        return Vector512.MultiplyAddEstimate(x, sum, Vector512.Create(constant));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector512<float> numbers, Span<T> target)
    {
        if (typeof(T) == typeof(float))
        {
            numbers.CopyTo(MemoryMarshal.Cast<T, float>(target));
        }
        else
        {
            Vector512.WidenLower(numbers).CopyTo(MemoryMarshal.Cast<T, double>(target));
            Vector512.WidenUpper(numbers).CopyTo(MemoryMarshal.Cast<T, double>(target[(Streams / 2)..]));
        }
    }
}
