using BitMiracle.LibTiff.Classic;

namespace CField.Importers;

/// <summary>What LibTiff does not give of a file's first page.</summary>
/// <param name="FirstStrip">Where its values start. LibTiff loses this if the page has a depth.</param>
/// <param name="MetaMorphPlanes">The number of frames that MetaMorph announces, or 0.</param>
internal sealed record TiffHeaders(long FirstStrip, long MetaMorphPlanes)
{
    // In MetaMorph's stacks, this tag has an entry for each frame.
    private const TiffTag MetaMorphTag = (TiffTag)33629;

    // These are the tags by which LibTiff sizes its tables.
    private static readonly HashSet<TiffTag> Sizes =
    [
        TiffTag.IMAGEWIDTH,
        TiffTag.IMAGELENGTH,
        TiffTag.IMAGEDEPTH,
        TiffTag.TILEWIDTH,
        TiffTag.TILELENGTH,
        TiffTag.TILEDEPTH,
        TiffTag.ROWSPERSTRIP,
        TiffTag.SAMPLESPERPIXEL,
    ];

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
            var size = ValueBytes((TiffType)Read(entry + 2, 2));
            var fits = Read(entry + 4, word) * size <= word;
            return Read(fits ? entry + 4 + word : Read(entry + 4 + word, word), size);
        }

        var first = new TiffHeaders(0, 0);
        HashSet<long> seen = [];
        for (var at = Read(word, word); at != 0; at = Read(at, word))
        {
            var part = $"the header of page {seen.Count + 1}";
            TiffErrors.Require(seen.Add(at) && seen.Count <= Limits.Samples, part);
            Dictionary<TiffTag, long> sizes = [];
            var entries = Read(at, countBytes);
            for (at += countBytes; entries-- > 0; at += 4 + 2 * word)
            {
                var (tag, count) = ((TiffTag)Read(at, 2), Read(at + 4, word));
                TiffErrors.Require((ulong)count <= (ulong)length, part);
                if (Sizes.Contains(tag))
                {
                    sizes.TryAdd(tag, FirstValue(at));
                }

                first = (seen.Count, tag) switch
                {
                    (1, TiffTag.STRIPOFFSETS) => first with { FirstStrip = FirstValue(at) },
                    (1, MetaMorphTag) => first with { MetaMorphPlanes = count },
                    _ => first,
                };
            }

            CheckSizes(sizes, length, part);
        }

        return first;
    }

    private static int ValueBytes(TiffType type) =>
        type switch
        {
            TiffType.BYTE or TiffType.SBYTE => 1,
            TiffType.SHORT or TiffType.SSHORT => 2,
            TiffType.LONG8 => 8,
            _ => 4,
        };

    private static void CheckSizes(Dictionary<TiffTag, long> sizes, long fileBytes, string part)
    {
        long Size(TiffTag tag, long usual = 1) => sizes.GetValueOrDefault(tag) is > 0 and var size ? size : usual;
        var (width, height) = (Size(TiffTag.IMAGEWIDTH), Size(TiffTag.IMAGELENGTH));
        Limits.CheckFrame([height, width]);

        // Every strip or tile has an entry in the file, so there cannot be more of them than bytes.
        var across = Math.Ceiling((double)width / Size(TiffTag.TILEWIDTH, width));
        var down = Math.Ceiling((double)height / Size(TiffTag.TILELENGTH, Size(TiffTag.ROWSPERSTRIP, height)));
        var deep = Math.Ceiling((double)Size(TiffTag.IMAGEDEPTH) / Size(TiffTag.TILEDEPTH));
        TiffErrors.Require(across * down * deep * Size(TiffTag.SAMPLESPERPIXEL) <= fileBytes, part);
    }
}
