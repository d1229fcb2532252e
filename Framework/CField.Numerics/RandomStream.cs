using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace CField.Numerics;

/// <summary>
/// Random numbers fixed by a seed, a purpose and a counter, so that a resumed run needs only the counter.
/// The generator is xoshiro256++ (Blackman and Vigna, ACM TOMS 47, 36 (2021)), started from the SHA-256 of the three.
/// </summary>
public sealed class RandomStream : Random
{
    private ulong s0;
    private ulong s1;
    private ulong s2;
    private ulong s3;

    /// <summary>Starts the stream for one purpose and counter.</summary>
    public RandomStream(ulong seed, string purpose, long counter = 0)
        : base(0)
    {
        var hash = Sha256.Of(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{seed}/{purpose}/{counter}")));
        (s0, s1, s2, s3) = (
            BitConverter.ToUInt64(hash, 0),
            BitConverter.ToUInt64(hash, 8),
            BitConverter.ToUInt64(hash, 16),
            BitConverter.ToUInt64(hash, 24)
        );
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <inheritdoc/>
    public override long NextInt64() => (long)(NextBits() % long.MaxValue);

    /// <inheritdoc/>
    public override int Next() => Next(int.MaxValue);

    /// <inheritdoc/>
    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    /// <inheritdoc/>
    public override int Next(int minValue, int maxValue) =>
        (int)(minValue + (long)(NextDouble() * ((long)maxValue - minValue)));

    /// <inheritdoc/>
    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    /// <inheritdoc/>
    public override void NextBytes(Span<byte> buffer)
    {
        foreach (ref var value in buffer)
        {
            value = (byte)(NextBits() >> 56);
        }
    }

    /// <inheritdoc/>
    protected override double Sample() => NextDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits()
    {
        var result = BitOperations.RotateLeft(s0 + s3, 23) + s0;
        var shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }
}

/// <summary>Gaussian random numbers.</summary>
public static class Gaussian
{
    /// <summary>
    /// Many numbers like those of <see cref="NextGaussianPair"/>, some ten times faster. They are another sequence, and
    /// have the digits of single precision.
    /// </summary>
    public static void FillWithGaussianPairs(this Random random, Span<Complex> numbers)
    {
        var filled = GaussianNoise<double>.FillMost(MemoryMarshal.Cast<Complex, double>(numbers), random) / 2;
        foreach (ref var number in numbers[filled..])
        {
            number = random.NextGaussianPair();
        }
    }

    /// <summary>
    /// A complex number whose two parts are independent, each of variance 1, by Marsaglia's polar method.
    /// </summary>
    public static Complex NextGaussianPair(this Random random)
    {
        while (true)
        {
            double x = 2 * random.NextDouble() - 1,
                y = 2 * random.NextDouble() - 1,
                square = x * x + y * y;
            if (square is < 1 and > 0)
            {
                return new Complex(x, y) * Math.Sqrt(-2 * Math.Log(square) / square);
            }
        }
    }

    /// <summary>
    /// Fills a multiple of 16 numbers evenly in (0, 1), or else exponentially with the mean 1, many at a time.
    /// </summary>
    public static void FillEvenly(this Random random, Span<float> numbers, bool isExponential)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(numbers.Length % 16, 0, nameof(numbers));
        GaussianNoise<float>.FillEvenly(numbers, random, isExponential);
    }
}
