namespace CField.Importers;

/// <summary>The checksum of zip and PNG files.</summary>
internal static class Crc32
{
    /// <summary>The checksum of a stream's next <paramref name="length"/> bytes.</summary>
    public static uint Of(Stream stream, long length)
    {
        var sum = new System.IO.Hashing.Crc32();
        var buffer = new byte[Math.Min(length, 1 << 16)];
        for (var left = length; left > 0; left -= buffer.Length)
        {
            var block = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(block);
            sum.Append(block);
        }

        return sum.GetCurrentHashAsUInt32();
    }
}
