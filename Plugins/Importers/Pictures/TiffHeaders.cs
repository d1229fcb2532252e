namespace CField.Importers;

/// <summary>Walks the chain of page headers before LibTiff does, which allocates by whatever counts they hold.</summary>
internal static class TiffHeaders
{
    private const int ImageWidth = 256;
    private const int ImageLength = 257;
    private const int LongType = 4;

    // In MetaMorph's stacks, this tag has an entry for each frame.
    private const int MetaMorphPlanes = 33629;

    /// <summary>Gives the number of frames that MetaMorph announces, or 0.</summary>
    public static long Check(string path)
    {
        long planes = 0;
        using var reader = new ByteReader(path);
        var (length, bigEndian) = (Limits.SizeOf(path), reader.Text(0, 2) == "MM");
        long Read(long at, int size) => reader.Integer(at, size, bigEndian);

        // BigTIFF has words of eight bytes. An entry is a tag, a type, a count, and a value or its offset.
        var (word, countBytes) = Read(2, 2) == 43 ? (8, 8) : (4, 2);
        HashSet<long> seen = [];
        for (var at = Read(word, word); at != 0; at = Read(at, word))
        {
            var part = $"the header of page {seen.Count + 1}";
            TiffErrors.Require(seen.Add(at) && seen.Count <= Limits.Samples, part);
            var entries = Read(at, countBytes);
            for (at += countBytes; entries-- > 0; at += 4 + 2 * word)
            {
                var isSide = Read(at, 2) is ImageWidth or ImageLength && Read(at + 2, 2) == LongType;
                TiffErrors.Require((ulong)Read(at + 4, word) <= (ulong)length, part);
                planes = Read(at, 2) == MetaMorphPlanes ? Read(at + 4, word) : planes;
                if (isSide && Read(at + 4 + word, 4) is > Limits.FramePoints and var side)
                {
                    throw new InputException(
                        Invariant($"{part} announces a side of {side:N0} pixels, ")
                            + Invariant($"which is past the limit of {Limits.FramePoints:N0} a frame.")
                    );
                }
            }
        }

        return planes;
    }
}
