using System.Buffers.Binary;
using System.Text;

namespace CField.Importers;

/// <summary>A piece of an HDF5 file's structure, read field by field. Its integers are little-endian.</summary>
internal sealed class Hdf5Block(Hdf5Storage storage, ReadOnlyMemory<byte> bytes)
{
    public Hdf5Storage Storage => storage;

    public ReadOnlyMemory<byte> Bytes => bytes;

    public int Position { get; set; }

    public int Left => bytes.Length - Position;

    /// <summary>The bytes that the format spends on a count which cannot exceed this.</summary>
    public static int BytesFor(long greatest) => BitOperations.Log2((ulong)greatest) / 8 + 1;

    public static int PaddedTo8(int length) => (length + 7) / 8 * 8;

    public ReadOnlyMemory<byte> Take(long length)
    {
        if (length < 0 || length > Left)
        {
            throw Hdf5Storage.Damaged("a header is shorter than its content");
        }

        Position += (int)length;
        return bytes[(Position - (int)length)..Position];
    }

    public Hdf5Block Part(long length) => new(storage, Take(length));

    public void Skip(long length) => Take(length);

    public long Integer(int size)
    {
        long value = 0;
        var digits = Take(size).Span;
        for (var i = size - 1; i >= 0; i--)
        {
            value = (value << 8) | digits[i];
        }

        return value;
    }

    public int Byte() => (int)Integer(1);

    public int Short() => (int)Integer(2);

    public long Address() => AllOnesAsMinusOne(storage.AddressBytes);

    /// <summary>A length or a count; −1 stands for unlimited.</summary>
    public long Length() => AllOnesAsMinusOne(storage.LengthBytes);

    /// <summary>Text in a field of fixed length, up to its first zero.</summary>
    public string Text(long length)
    {
        var letters = Take(length).Span;
        return Encoding.UTF8.GetString(letters.IndexOf((byte)0) is >= 0 and var end ? letters[..end] : letters);
    }

    /// <summary>Text that ends with a zero.</summary>
    public string Name(bool padded)
    {
        var length = bytes.Span[Position..].IndexOf((byte)0) + 1;
        return Text(
            length == 0 ? -1
            : padded ? PaddedTo8(length)
            : length
        );
    }

    public Hdf5Block Expect(string signature) =>
        Encoding.Latin1.GetString(Take(signature.Length).Span) == signature
            ? this
            : throw Hdf5Storage.Damaged($"a block of type {signature} is not where the file says");

    /// <summary>Tests the checksum that follows the first <paramref name="length"/> bytes.</summary>
    public void CheckSumAt(int length)
    {
        if (
            Hdf5Checksums.Lookup3(bytes.Span[..length]) != BinaryPrimitives.ReadUInt32LittleEndian(bytes.Span[length..])
        )
        {
            throw Hdf5Storage.Damaged("the checksum of a header or an index is wrong");
        }
    }

    private long AllOnesAsMinusOne(int size)
    {
        var value = Integer(size);
        return size < 8 && value == (1L << (8 * size)) - 1 ? -1 : value;
    }
}
