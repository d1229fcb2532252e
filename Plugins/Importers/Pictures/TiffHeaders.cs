namespace CField.Importers;

/// <summary>What LibTiff does not give of a file's first page.</summary>
/// <param name="FirstStrip">Where its values start. LibTiff loses this if the page has a depth.</param>
/// <param name="MetaMorphPlanes">The number of frames that MetaMorph announces, or 0.</param>
internal sealed record TiffHeaders(long FirstStrip, long MetaMorphPlanes)
{
    private const int ImageWidth = 256;
    private const int ImageLength = 257;
    private const int StripOffsets = 273;

    // In MetaMorph's stacks, this tag has an entry for each frame.
    private const int MetaMorphTag = 33629;

    /// <summary>Walks the chain of page headers before LibTiff does, which allocates by whatever they hold.</summary>
    public static TiffHeaders Check(string path)
    {
        using var reader = new ByteReader(path);
        var (length, bigEndian) = (Limits.SizeOf(path), reader.Text(0, 2) == "MM");
        long Read(long at, int size) => reader.Integer(at, size, bigEndian);

        // BigTIFF has words of eight bytes. An entry is a tag, a type, a count, and the values or their offset.
        var (word, countBytes) = Read(2, 2) == 43 ? (8, 8) : (4, 2);
        long FirstValue(long entry)
        {
            var size = Read(entry + 2, 2) switch
            {
                3 => 2,
                16 => 8,
                _ => 4,
            };
            var fits = Read(entry + 4, word) * size <= word;
            return Read(fits ? entry + 4 + word : Read(entry + 4 + word, word), size);
        }

        var first = new TiffHeaders(0, 0);
        HashSet<long> seen = [];
        for (var at = Read(word, word); at != 0; at = Read(at, word))
        {
            var part = $"the header of page {seen.Count + 1}";
            TiffErrors.Require(seen.Add(at) && seen.Count <= Limits.Samples, part);
            var entries = Read(at, countBytes);
            for (at += countBytes; entries-- > 0; at += 4 + 2 * word)
            {
                var (tag, count) = (Read(at, 2), Read(at + 4, word));
                TiffErrors.Require((ulong)count <= (ulong)length, part);
                if (tag is ImageWidth or ImageLength && FirstValue(at) is > Limits.FramePoints and var side)
                {
                    throw new InputException(
                        Invariant($"{part} announces a side of {side:N0} pixels, ")
                            + Invariant($"which is past the limit of {Limits.FramePoints:N0} a frame.")
                    );
                }

                first = (seen.Count, tag) switch
                {
                    (1, StripOffsets) => first with { FirstStrip = FirstValue(at) },
                    (1, MetaMorphTag) => first with { MetaMorphPlanes = count },
                    _ => first,
                };
            }
        }

        return first;
    }
}
