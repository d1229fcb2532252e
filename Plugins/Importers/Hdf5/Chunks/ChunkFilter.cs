using System.Buffers.Binary;
using System.IO.Compression;

namespace CField.Importers;

/// <summary>One step that a chunk went through on its way to the file.</summary>
internal sealed record ChunkFilter(int Id, long[] Parameters)
{
    private const int Deflate = 1;
    private const int Shuffle = 2;
    private const int Fletcher32 = 3;
    private const int NBit = 5;
    private const int ScaleOffset = 6;
    private const int Lzf = 32000;

    private static readonly Dictionary<int, string> OtherNames = new()
    {
        [4] = "szip",
        [307] = "bzip2",
        [32001] = "Blosc",
        [32004] = "LZ4",
        [32008] = "bitshuffle",
        [32013] = "ZFP",
        [32015] = "Zstandard",
        [32026] = "Blosc2",
    };

    /// <summary>The filter's name if it cannot be undone; else null.</summary>
    public string? Unsupported =>
        Id switch
        {
            Deflate or Shuffle or Fletcher32 or ScaleOffset or Lzf => null,
            NBit => PackedBits.CanUnpack(Parameters) ? null : "the n-bit filter on a compound type",
            _ => OtherNames.GetValueOrDefault(Id, $"HDF5 filter {Id}"),
        };

    /// <summary>The filters in the order in which they were applied.</summary>
    public static ChunkFilter[] Read(Hdf5Block message)
    {
        var (isOld, count) = (message.Byte() == 1, message.Byte());
        message.Skip(isOld ? 6 : 0);
        var filters = new ChunkFilter[count];
        for (var i = 0; i < count; i++)
        {
            var id = message.Short();
            var nameBytes = isOld || id >= 256 ? message.Short() : 0;
            message.Skip(2);
            var parameters = message.Short();
            message.Skip(nameBytes);
            filters[i] = new(id, [.. Enumerable.Range(0, parameters).Select(_ => message.Integer(4))]);
            message.Skip(isOld && parameters % 2 == 1 ? 4 : 0);
        }

        return filters;
    }

    /// <summary>Undoes the filter on a chunk whose values take <paramref name="chunkBytes"/>.</summary>
    public Memory<byte> Undo(Memory<byte> data, int chunkBytes)
    {
        // An earlier filter may have added a checksum or a header, or have failed to shrink the data.
        var room = chunkBytes + chunkBytes / 16 + 64;
        return Id switch
        {
            Deflate => Inflate(data, room),
            Shuffle => Unshuffle(data.Span, (int)Parameters[0]),
            Fletcher32 => WithoutChecksum(data),
            NBit => PackedBits.UndoNBit(data, Parameters, chunkBytes),
            ScaleOffset => PackedBits.UndoScaleOffset(data, Parameters, chunkBytes),
            _ => ExpandLzf(data.Span, room),
        };
    }

    private static Memory<byte> Inflate(Memory<byte> data, int room)
    {
        using var stream = new ZLibStream(new MemoryStream(data.ToArray()), CompressionMode.Decompress);
        var output = GC.AllocateUninitializedArray<byte>(room);
        try
        {
            return output.AsMemory(0, stream.ReadAtLeast(output, room, throwOnEndOfStream: false));
        }
        catch (InvalidDataException)
        {
            throw Hdf5Storage.Damaged("a compressed chunk cannot be inflated");
        }
    }

    // The first bytes of all values come first, then all the second bytes, and so on. Any rest stays at the end.
    private static byte[] Unshuffle(ReadOnlySpan<byte> data, int valueBytes)
    {
        var output = data.ToArray();
        var count = data.Length / valueBytes;
        for (var place = 0; place < valueBytes && count > 0; place++)
        {
            for (var i = 0; i < count; i++)
            {
                output[i * valueBytes + place] = data[place * count + i];
            }
        }

        return output;
    }

    private static Memory<byte> WithoutChecksum(Memory<byte> data)
    {
        var values = data[..^Hdf5Checksums.Bytes];
        return
            Hdf5Checksums.Fletcher32(values.Span) == BinaryPrimitives.ReadUInt32LittleEndian(data.Span[values.Length..])
            ? values
            : throw Hdf5Storage.Damaged("the checksum of a chunk is wrong");
    }

    // h5py's compression="lzf". A control byte below 32 starts literal bytes; any other repeats earlier output.
    private static Memory<byte> ExpandLzf(ReadOnlySpan<byte> input, int room)
    {
        var output = new byte[room];
        var (read, written) = (0, 0);
        while (read < input.Length)
        {
            int control = input[read++];
            var isLiteral = control < 32;
            var length = isLiteral ? control + 1 : (control >> 5) + 2;
            length += control >> 5 == 7 ? input[read++] : 0;
            var distance = isLiteral ? 0 : ((control & 31) << 8) + input[read++] + 1;
            for (var end = written + length; written < end; written++)
            {
                output[written] = isLiteral ? input[read++] : output[written - distance];
            }
        }

        return output.AsMemory(0, written);
    }
}
