namespace CField.Importers;

/// <summary>
/// An open HDF5 file, as the HDF5 File Format Specification, version 4.0, describes it. The classes in this folder
/// follow its names. PureHDF, which writes our own files, misreads checksums and the newer indexes of chunks.
/// </summary>
internal sealed class Hdf5Storage : IDisposable
{
    /// <summary>The address of what has not been written.</summary>
    public const long Nowhere = -1;

    private const int SuperblockBytes = 128;

    private readonly FileStream file;
    private readonly long start;

    public Hdf5Storage(string path)
    {
        start = FindSuperblock(path) ?? throw new InvalidDataException();
        file = File.OpenRead(path);
        try
        {
            Length = file.Length - start;
            Root = ReadSuperblock();
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The bytes from the superblock on, which is where addresses count from.</summary>
    public long Length { get; }

    public int AddressBytes { get; private set; }

    public int LengthBytes { get; private set; }

    /// <summary>The address of the root group.</summary>
    public long Root { get; }

    /// <summary>The superblock is at the start, or after a user block of 512, 1024, … bytes.</summary>
    public static long? FindSuperblock(string path)
    {
        using var reader = new ByteReader(path);
        var last = Limits.SizeOf(path) - FileSignatures.Hdf5.Length;
        for (long at = 0; at <= last; at = Math.Max(512, 2 * at))
        {
            if (reader.Text(at, FileSignatures.Hdf5.Length) == FileSignatures.Hdf5)
            {
                return at;
            }
        }

        return null;
    }

    public static InputException Damaged(string cause) => new($"the file is damaged: {cause}.");

    /// <summary>The error for a sound file that uses a part of the format which is not read.</summary>
    public static InputException Unsupported(string part) =>
        new($"it uses {part}, which CField does not read. Copy the array to a new file with h5py's default settings.");

    public void Read(long address, Span<byte> into)
    {
        RequireInside(address, into.Length);
        file.Position = start + address;
        file.ReadExactly(into);
    }

    public Hdf5Block Read(long address, long length)
    {
        RequireInside(address, length);
        var bytes = new byte[length];
        Read(address, bytes);
        return new(this, bytes);
    }

    /// <summary>Reads a structure whose length is not known yet.</summary>
    public Hdf5Block ReadAtMost(long address, long length) => Read(address, Math.Min(length, Length - address));

    /// <summary>Reads a structure that starts with a signature and is followed by its checksum.</summary>
    public Hdf5Block ReadChecked(long address, long length, string signature)
    {
        var block = Read(address, length + Hdf5Checksums.Bytes).Expect(signature);
        block.CheckSumAt((int)length);
        return block;
    }

    public void Dispose() => file.Dispose();

    private void RequireInside(long address, long length)
    {
        if (address < 0 || length < 0 || length > Length - address || length > 2L * Limits.ChunkBytes)
        {
            throw Damaged("it points to data outside itself");
        }
    }

    private long ReadSuperblock()
    {
        var block = ReadAtMost(0, SuperblockBytes).Expect(FileSignatures.Hdf5);
        if (Length < 48)
        {
            throw new EndOfStreamException();
        }

        var version = block.Byte();
        if (version > 3)
        {
            throw Unsupported($"superblock version {version}");
        }

        block.Skip(version < 2 ? 4 : 0);
        (AddressBytes, LengthBytes) = (block.Byte(), block.Byte());
        if (AddressBytes is not (2 or 4 or 8) || LengthBytes is not (2 or 4 or 8))
        {
            throw Unsupported($"addresses of {AddressBytes} bytes and lengths of {LengthBytes}");
        }

        int[] bytesBeforeBase = [9, 13, 1, 1];
        block.Skip(bytesBeforeBase[version]);
        var statedBase = block.Address();
        block.Skip(AddressBytes);
        var announced = block.Address() - statedBase;
        if (announced > Length)
        {
            throw new InputException(
                Invariant($"the file is cut off: it has {Length:N0} of the {announced:N0} bytes that it announces.")
            );
        }

        // The early versions have the driver's address here, and then the root's entry in a symbol table.
        block.Skip(version < 2 ? AddressBytes + LengthBytes : 0);
        var root = block.Address();
        if (version >= 2)
        {
            block.CheckSumAt(block.Position);
        }

        return root;
    }
}
