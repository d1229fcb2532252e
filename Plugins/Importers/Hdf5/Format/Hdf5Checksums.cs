using System.Buffers.Binary;

namespace CField.Importers;

internal static class Hdf5Checksums
{
    public const int Bytes = 4;

    private const int BlockBytes = 12;

    private static readonly int[] MixingTurns = [4, 6, 8, 16, 19, 4];
    private static readonly int[] FinalTurns = [14, 11, 25, 16, 4, 14, 24];

    /// <summary>Bob Jenkins's hash of 2006, which guards headers and indexes. Its three words take turns.</summary>
    public static uint Lookup3(ReadOnlySpan<byte> data)
    {
        var a = 0xdeadbeef + (uint)data.Length;
        var (b, c) = (a, a);
        Span<byte> block = stackalloc byte[BlockBytes];
        while (data.Length > 0)
        {
            var taken = Math.Min(BlockBytes, data.Length);
            block.Clear();
            data[..taken].CopyTo(block);
            data = data[taken..];
            a += BinaryPrimitives.ReadUInt32LittleEndian(block);
            b += BinaryPrimitives.ReadUInt32LittleEndian(block[4..]);
            c += BinaryPrimitives.ReadUInt32LittleEndian(block[8..]);
            if (data.Length == 0)
            {
                break;
            }

            foreach (var turn in MixingTurns)
            {
                (a, b, c) = (b, c + b, (a - c) ^ BitOperations.RotateLeft(c, turn));
            }
        }

        var (changed, last, spare) = (c, b, a);
        foreach (var turn in FinalTurns)
        {
            (changed, last, spare) = (spare, (changed ^ last) - BitOperations.RotateLeft(last, turn), last);
        }

        return last;
    }

    /// <summary>Fletcher's sums over big-endian 16-bit words, which guard chunks.</summary>
    public static uint Fletcher32(ReadOnlySpan<byte> data)
    {
        uint sum = 0;
        uint sumOfSums = 0;
        for (var i = 0; i < data.Length; i += 2)
        {
            var word = (uint)(data[i] << 8 | (i + 1 < data.Length ? data[i + 1] : 0));
            sum = WrapCarry(sum + word);
            sumOfSums = WrapCarry(sumOfSums + sum);
        }

        return sumOfSums << 16 | sum;
    }

    private static uint WrapCarry(uint sum) => (sum & 0xffff) + (sum >> 16);
}
