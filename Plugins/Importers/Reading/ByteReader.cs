using System.Text;

namespace CField.Importers;

/// <summary>
/// Reads at any position of a stream. A compressed stream cannot seek, so it is read past, or opened again to go back.
/// </summary>
internal sealed class ByteReader(Func<Stream> open) : IDisposable
{
    private Stream? stream;
    private long position;
    private byte[]? discarded;

    public ByteReader(string path)
        : this(() => File.OpenRead(path)) { }

    public void Read(long offset, Span<byte> into)
    {
        MoveTo(offset).ReadExactly(into);
        position += into.Length;
    }

    public string Text(long offset, int length)
    {
        var bytes = new byte[length];
        Read(offset, bytes);
        return Encoding.Latin1.GetString(bytes);
    }

    /// <summary>An unsigned integer of up to eight bytes.</summary>
    public long Integer(long offset, int size, bool bigEndian = false)
    {
        Span<byte> bytes = stackalloc byte[size];
        Read(offset, bytes);
        return (long)new NumberType(NumberKind.Unsigned, size, bigEndian).Decode(bytes);
    }

    public void Dispose() => stream?.Dispose();

    private Stream MoveTo(long offset)
    {
        if (stream is null || (offset < position && !stream.CanSeek))
        {
            stream?.Dispose();
            (stream, position) = (new BufferedStream(open()), 0);
        }

        if (stream.CanSeek && position != offset)
        {
            stream.Position = position = offset;
        }

        while (position < offset)
        {
            discarded ??= new byte[1 << 16];
            var length = (int)Math.Min(discarded.Length, offset - position);
            stream.ReadExactly(discarded, 0, length);
            position += length;
        }

        return stream;
    }
}
