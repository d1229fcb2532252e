using System.Globalization;

namespace CField.Importers;

[Plugin("fits", "Reads FITS images and cubes, with BZERO and BSCALE applied.", ResultsVersion = 1)]
internal sealed class FitsImporter() : Importer("FITS", ".fits", ".fit", ".fts")
{
    private const int BlockBytes = 2880,
        CardBytes = 80,
        MaxCards = 100_000;

    protected override IEnumerable<StoredArray> Find(string path)
    {
        if (!FileSignatures.Has(path, FileSignatures.Fits))
        {
            throw WrongType(path);
        }

        using var reader = new ByteReader(() => File.OpenRead(path));
        long at = 0,
            end = new FileInfo(path).Length;
        for (var unit = 0; at < end && (unit == 0 || reader.Text(at, 8) == "XTENSION"); unit++)
        {
            var header = ReadHeader(reader, ref at);
            var bits = (int)Number(header, "BITPIX");
            var rank = (int)Number(header, "NAXIS");
            if (bits is not (8 or 16 or 32 or 64 or -32 or -64) || rank is < 0 or > Limits.Dimensions)
            {
                throw new InputException(
                    $"header {unit} has BITPIX = {bits} and NAXIS = {rank}, which FITS does not allow."
                );
            }

            if (header.GetValueOrDefault("ZIMAGE") == "T")
            {
                throw new InputException("its image is tile-compressed. Unpack it with funpack.");
            }

            // NAXIS1 runs fastest, so it counts the columns.
            long[] shape =
            [
                .. Enumerable.Range(1, rank).Reverse().Select(axis => (long)Number(header, $"NAXIS{axis}")),
            ];
            var type = new NumberType(
                bits < 0 ? NumberKind.Float
                    : bits == 8 ? NumberKind.Unsigned
                    : NumberKind.Signed,
                Math.Abs(bits) / 8,
                true
            );
            if (rank > 0)
            {
                Limits.CheckSize(shape, type.Size, end - at);
                if (header.GetValueOrDefault("XTENSION", "IMAGE") == "IMAGE")
                {
                    var name = header.GetValueOrDefault("EXTNAME") ?? (unit == 0 ? "PRIMARY" : $"HDU{unit}");
                    yield return Scaled(new DenseArray(shape, false, new(at, type)).InFile(name, path), header);
                }

                at = NextBlock(
                    at + (long)Limits.Product(shape) * type.Size + (long)Math.Clamp(Number(header, "PCOUNT", 0), 0, end)
                );
            }
        }
    }

    private static StoredArray Scaled(StoredArray raw, Dictionary<string, string> header)
    {
        double zero = Number(header, "BZERO", 0),
            scale = Number(header, "BSCALE", 1),
            blank = Number(header, "BLANK", double.NaN);
        ArrayFrame Scale(ArrayFrame frame) =>
            new(Array.ConvertAll(frame.Real, value => value == blank ? double.NaN : zero + scale * value));
        return raw with
        {
            Read = (axis, first, count) => raw.Read(axis, first, count).Select(Scale),
            Axes = raw.Shape.Count == 3 ? ["t", null, null] : [],
        };
    }

    private static Dictionary<string, string> ReadHeader(ByteReader reader, ref long at)
    {
        Dictionary<string, string> header = [];
        for (var cards = 0; cards < MaxCards; cards++)
        {
            var card = reader.Text(at, CardBytes);
            at += CardBytes;
            var key = card[..8].TrimEnd();
            if (key == "END")
            {
                at = NextBlock(at);
                return header;
            }

            if (card[8] == '=')
            {
                var value = card[9..].Trim();
                header.TryAdd(key, (value.StartsWith('\'') ? value.Split('\'')[1] : value.Split('/')[0]).Trim());
            }
        }

        throw new InputException("its header has no END card.");
    }

    private static double Number(Dictionary<string, string> header, string key, double? fallback = null) =>
        !header.TryGetValue(key, out var text) ? fallback ?? throw new InputException($"its header has no {key} card.")
        : double.TryParse(text.Replace('D', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
        : throw new InputException($"the header card {key} holds '{text}', which is not a number.");

    private static long NextBlock(long at) => (at + BlockBytes - 1) / BlockBytes * BlockBytes;
}
