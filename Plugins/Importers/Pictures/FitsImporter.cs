namespace CField.Importers;

[Plugin("fits", "Reads FITS images and cubes, with their scale, offset and axes.", ResultsVersion = 2)]
internal sealed class FitsImporter() : Importer("FITS", ".fits", ".fit", ".fts")
{
    protected override IEnumerable<StoredArray> Find(string path)
    {
        var units = FileSignatures.Has(path, FileSignatures.Fits) ? Units(path) : throw WrongType(path);
        var images = units.FindAll(unit => unit.Shape.Length > 0 && unit.Header.Text("XTENSION") is null or "IMAGE");
        var packed = units.FindAll(unit => unit.Header.Text("ZIMAGE") == "T").ConvertAll(unit => $"'{unit.Name}'");
        if (images.Count == 0 && packed.Count > 0)
        {
            throw new InputException("its image is tile-compressed. Unpack it with funpack.");
        }

        var doubt =
            $"the tile-compressed {ArrayNames.Some(packed)} is passed over. To read it, unpack it with funpack.";
        var namesakes = images.ToLookup(image => image.Name);
        foreach (var image in images)
        {
            var array = Read(path, image, NameAmong(image, [.. namesakes[image.Name]]));
            array = array with { Notes = packed.Count > 0 ? [ArrayWarnings.Note(doubt)] : [] };
            foreach (var found in WithAxes(array, image.Header))
            {
                yield return found;
            }
        }
    }

    private static List<Unit> Units(string path)
    {
        using var reader = new ByteReader(path);
        var end = Limits.SizeOf(path);
        List<Unit> units = [];
        for (long at = 0; units.Count == 0 || (at + 8 <= end && reader.Text(at, 8) == "XTENSION");)
        {
            var header = new FitsHeader(reader, at);
            var (bits, rank) = ((int)header.Required("BITPIX"), (int)header.Required("NAXIS"));
            if (bits is not (8 or 16 or 32 or 64 or -32 or -64) || rank is < 0 or > Limits.Dimensions)
            {
                throw new InputException(
                    $"header {units.Count} has BITPIX = {bits} and NAXIS = {rank}, which FITS does not allow."
                );
            }

            // NAXIS1 runs fastest, so it counts the columns.
            long[] shape =
            [
                .. Enumerable.Range(1, rank).Reverse().Select(axis => (long)header.Required($"NAXIS{axis}")),
            ];
            var valueBytes = Math.Abs(bits) / 8;
            Limits.CheckSize(rank > 0 ? shape : [0], valueBytes, Math.Max(0, end - header.End));
            var dataBytes = rank > 0 ? (long)Limits.Product(shape) * valueBytes : 0;
            var heapBytes = (long)Math.Clamp(header.Number("PCOUNT") ?? 0, 0, end);
            at = FitsHeader.NextBlock(header.End + dataBytes + heapBytes);
            var name = header.Text("EXTNAME") ?? (units.Count == 0 ? "PRIMARY" : $"HDU{units.Count}");
            units.Add(new(name, header, bits, shape));
        }

        return units;
    }

    // Extensions of one name differ in EXTVER, or else only in their order.
    private static string NameAmong(Unit image, List<Unit> namesakes)
    {
        var haveVersions = namesakes.DistinctBy(unit => unit.Header.Text("EXTVER") ?? "1").Count() == namesakes.Count;
        return namesakes.Count == 1 ? image.Name
            : haveVersions ? $"{image.Name}/{image.Header.Text("EXTVER") ?? "1"}"
            : $"{image.Name}/{namesakes.IndexOf(image) + 1}";
    }

    private static StoredArray Read(string path, Unit image, string name)
    {
        var (zero, scale) = (image.Header.Number("BZERO") ?? 0, image.Header.Number("BSCALE") ?? 1);
        var blank = image.Bits > 0 ? image.Header.Number("BLANK") : null;
        var kind =
            image.Bits < 0 ? NumberKind.Float
            : image.Bits == 8 ? NumberKind.Unsigned
            : NumberKind.Signed;
        var type = new NumberType(kind, Math.Abs(image.Bits) / 8, BigEndian: true);

        // Adding an offset of 2⁶³ to a double would round every count to a multiple of 1024.
        if (image.Bits == 64 && scale == 1 && zero == Math.ScaleB(1, 63))
        {
            (type, zero) = (type with { Kind = NumberKind.Unsigned, IsOffset = true }, 0);
            blank = long.TryParse(image.Header.Text("BLANK"), out var signed) ? (ulong)signed ^ (1UL << 63) : null;
        }

        double Value(double stored) => stored == blank ? double.NaN : zero + scale * stored;
        var raw = new DenseArray(image.Shape, false, new(image.Header.End, type)).InFile(name, path);
        return raw.Map(frame => new(Array.ConvertAll(frame.Real, Value))).WithUnit(image.Header.Text("BUNIT"));
    }

    /// <summary>
    /// The array with the names in its CTYPE cards, and the coordinates of each named axis with a CDELT.
    /// </summary>
    private static List<StoredArray> WithAxes(StoredArray array, FitsHeader header)
    {
        var rank = array.Shape.Count;
        string?[] names =
        [
            .. Enumerable.Range(0, rank).Select(axis => AxisNames.Standard(header.Text($"CTYPE{rank - axis}"))),
        ];
        var coordinates = new string?[rank];
        List<StoredArray> lists = [];
        for (var axis = 0; axis < rank; axis++)
        {
            var n = rank - axis;
            var unit = header.Text($"CUNIT{n}");
            var isKnown = names[axis] is not null || StatedUnits.SizeOf(unit, "um") is not null;
            if (isKnown && header.Number($"CDELT{n}") is { } step)
            {
                // Pixel number CRPIX, counted from 1, lies at CRVAL.
                var referencePixel = header.Number($"CRPIX{n}") ?? 0;
                var referenceValue = header.Number($"CRVAL{n}") ?? 0;
                var first = referenceValue + (1 - referencePixel) * step;
                coordinates[axis] = $"{array.Name}/CDELT{n}";
                lists.Add(MemoryArrays.Steps(coordinates[axis]!, first, step, array.Shape[axis]).WithUnit(unit));
            }
        }

        if (rank == 3 && names[0] is null && !names.Contains("t"))
        {
            names[0] = "t";
        }

        return [array with { Axes = names, Coordinates = coordinates }, .. lists];
    }

    /// <summary>A header with its data.</summary>
    private sealed record Unit(string Name, FitsHeader Header, int Bits, long[] Shape);
}
