namespace CField.Importers;

[Plugin("png-image", "Reads greyscale PNG images, with all 16 bits.", ResultsVersion = 1)]
internal sealed class PngImporter() : Importer("PNG", ".png")
{
    protected override IEnumerable<StoredArray> Find(string path)
    {
        using var reader = new ByteReader(() => File.OpenRead(path));
        if (!FileSignatures.Has(path, FileSignatures.Png) || reader.Text(12, 4) != "IHDR")
        {
            throw WrongType(path);
        }

        long[] shape = [reader.Integer(20, 4, bigEndian: true), reader.Integer(16, 4, bigEndian: true)];
        Limits.CheckFrame(shape);
        var image = new PngImage(
            (int)shape[1],
            (int)shape[0],
            (int)reader.Integer(24, 1),
            (int)reader.Integer(25, 1),
            reader.Integer(28, 1) == 1
        );
        return [new("", shape, false, (_, _, _) => [new(Decode(path, image))])];
    }

    private static double[] Decode(string path, PngImage image)
    {
        using var file = File.OpenRead(path);
        using var compressed = new MemoryStream();
        using var reader = new ByteReader(() => File.OpenRead(path));
        byte[] palette = [];
        for (long at = FileSignatures.Png.Length; ; )
        {
            // A chunk is its length, a name of four letters, its data, and a checksum of name and data.
            var (length, name) = (reader.Integer(at, 4, bigEndian: true), reader.Text(at + 4, 4));
            file.Position = at + 4;
            if (Crc32.Of(file, length + 4) != reader.Integer(at + 8 + length, 4, bigEndian: true))
            {
                throw new InputException($"the chunk at byte {at} is damaged: its checksum is wrong.");
            }

            var data = new byte[length];
            reader.Read(at + 8, data);
            at += length + 12;
            switch (name)
            {
                case "PLTE":
                    palette = data;
                    break;
                case "IDAT":
                    compressed.Write(data);
                    break;
                case "IEND":
                    compressed.Position = 0;
                    return image.Decode(compressed, palette);
            }
        }
    }
}
