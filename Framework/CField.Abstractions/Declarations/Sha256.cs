using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace CField;

/// <summary>
/// SHA-256, for keys and seeds. On Linux .NET takes it from OpenSSL, and ends the process if there is none. So without
/// OpenSSL it is worked out here, by FIPS 180-4, several times more slowly.
/// </summary>
public static class Sha256
{
    private static readonly bool HasSystems =
        !OperatingSystem.IsLinux()
        || NativeLibrary.TryLoad("libssl.so.3", out _)
        || NativeLibrary.TryLoad("libssl.so.1.1", out _);

    // Setting one up costs more than hashing a key, and a large sweep has hundreds of thousands.
    [ThreadStatic]
    private static IncrementalHash? hasher;

    private static uint[] Constants => field ??= Roots(64, Math.Cbrt);

    /// <summary>The 32 bytes of the hash.</summary>
    public static byte[] Of(ReadOnlySpan<byte> bytes)
    {
        if (!HasSystems)
        {
            return Own(new MemoryStream(bytes.ToArray()));
        }

        hasher ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hasher.AppendData(bytes);
        return hasher.GetHashAndReset();
    }

    /// <summary>The same for the rest of a stream.</summary>
    public static byte[] Of(Stream stream) => HasSystems ? SHA256.HashData(stream) : Own(stream);

    internal static byte[] Own(Stream stream)
    {
        var (state, block, length) = (Roots(8, Math.Sqrt), new byte[128], 0L);
        int read;
        while ((read = stream.ReadAtLeast(block.AsSpan(0, 64), 64, throwOnEndOfStream: false)) == 64)
        {
            Compress(state, block);
            length += 64;
        }

        // A one, zeros, and the length in bits fill the last block or two.
        var end = read < 56 ? 64 : 128;
        block.AsSpan(read).Clear();
        block[read] = 0x80;
        BinaryPrimitives.WriteInt64BigEndian(block.AsSpan(end - 8), 8 * (length + read));
        for (var start = 0; start < end; start += 64)
        {
            Compress(state, block.AsSpan(start));
        }

        return [.. state.SelectMany(word => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(word)))];
    }

    // The first 32 bits after the point, of a root of each of the first primes.
    private static uint[] Roots(int count, Func<double, double> root) =>
        [
            .. Enumerable
                .Range(2, 310)
                .Where(n => Enumerable.Range(2, n - 2).All(divisor => n % divisor != 0))
                .Take(count)
                .Select(prime => (uint)(root(prime) % 1 * (1L << 32))),
        ];

    private static void Compress(uint[] state, ReadOnlySpan<byte> block)
    {
        static uint Turned(uint word, int first, int second) =>
            BitOperations.RotateRight(word, first) ^ BitOperations.RotateRight(word, second);

        Span<uint> w = stackalloc uint[64];
        var (a, b, c, d, e, f, g, h) = (state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]);
        for (var i = 0; i < 64; i++)
        {
            w[i] =
                i < 16
                    ? BinaryPrimitives.ReadUInt32BigEndian(block[(4 * i)..])
                    : w[i - 16]
                        + (Turned(w[i - 15], 7, 18) ^ (w[i - 15] >> 3))
                        + w[i - 7]
                        + (Turned(w[i - 2], 17, 19) ^ (w[i - 2] >> 10));
            var first =
                h + (Turned(e, 6, 11) ^ BitOperations.RotateRight(e, 25)) + ((e & f) ^ (~e & g)) + Constants[i] + w[i];
            var second = (Turned(a, 2, 13) ^ BitOperations.RotateRight(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
            (a, b, c, d, e, f, g, h) = (first + second, a, b, c, d + first, e, f, g);
        }

        ReadOnlySpan<uint> added = [a, b, c, d, e, f, g, h];
        for (var i = 0; i < 8; i++)
        {
            state[i] += added[i];
        }
    }
}
