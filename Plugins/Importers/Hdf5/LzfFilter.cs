using PureHDF.Filters;

namespace CField.Importers;

/// <summary>
/// Decodes h5py's compression="lzf". h5py stores a chunk that would not shrink as it is, and flags the filter as skipped.
/// PureHDF 2.2 reads those flags one place off: it sends such a chunk here and skips the shuffle filter instead, so that is undone here
/// too.
/// </summary>
internal sealed class LzfFilter : IH5Filter
{
    public const ushort Id = 32000;

    /// <summary>The item size of the dataset that this thread is reading if it is shuffled, else 1.</summary>
    [field: ThreadStatic]
    public static int ShuffledItemSize { get; set; }

    public ushort FilterId => Id;

    public string Name => "lzf";

    public Memory<byte> Filter(FilterInfo info) =>
        Expand(info.Buffer.Span, info.ChunkSize)
        ?? (info.Buffer.Length == info.ChunkSize ? Unshuffle(info.Buffer.Span) : throw new InvalidDataException());

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
        throw new NotSupportedException();

    /// <summary>
    /// Null unless the input is an LZF stream of exactly this size. A control byte below 32 starts literals; any other, a back reference.
    /// </summary>
    private static byte[]? Expand(ReadOnlySpan<byte> input, int size)
    {
        var output = new byte[size];
        int read = 0,
            written = 0;
        while (read + 1 < input.Length)
        {
            int control = input[read++],
                length = control < 32 ? control + 1 : (control >> 5) + 2;
            length += control >> 5 == 7 ? input[read++] : 0;
            if (written + length > size || read + (control < 32 ? length : 1) > input.Length)
            {
                return null;
            }

            var distance = control < 32 ? 0 : ((control & 31) << 8) + input[read++] + 1;
            if (distance > written)
            {
                return null;
            }

            for (var end = written + length; written < end; written++)
            {
                output[written] = distance == 0 ? input[read++] : output[written - distance];
            }
        }

        return written == size && read == input.Length ? output : null;
    }

    private static byte[] Unshuffle(ReadOnlySpan<byte> input)
    {
        var output = new byte[input.Length];
        int size = ShuffledItemSize,
            items = input.Length / size;
        for (var i = 0; i < output.Length; i++)
        {
            output[i] = input[i % size * items + i / size];
        }

        return output;
    }
}
