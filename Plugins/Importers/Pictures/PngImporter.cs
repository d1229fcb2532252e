using System.Buffers.Binary;

namespace CField.Importers;

[Plugin(
    "png-image",
    "Reads greyscale PNG images with all 16 bits, and the frames of animated ones.",
    ResultsVersion = 3
)]
internal sealed class PngImporter() : Importer("PNG", ".png")
{
    protected override IEnumerable<StoredArray> Find(string path)
    {
        using var reader = new ByteReader(path);
        if (!FileSignatures.Has(path, FileSignatures.Png) || reader.Text(12, 4) != "IHDR")
        {
            throw WrongType(path);
        }

        var (width, height) = (reader.Integer(16, 4, bigEndian: true), reader.Integer(20, 4, bigEndian: true));
        Limits.CheckFrame([height, width]);
        var (depth, colourType) = ((int)reader.Integer(24, 1), (int)reader.Integer(25, 1));
        var image = new PngImage((int)width, (int)height, depth, colourType, Interlaced: reader.Integer(28, 1) == 1);
        var animation = Chunks(path)
            .TakeWhile(chunk => chunk.Name != "IDAT")
            .FirstOrDefault(chunk => chunk.Name == "acTL");
        var frames = animation.Data is null ? 1 : BinaryPrimitives.ReadUInt32BigEndian(animation.Data);
        return animation.Data is null
            ? [new("", [height, width], false, Read)]
            : [new("", [frames, height, width], false, Read) { Axes = ["t", null, null] }];

        IEnumerable<ArrayFrame> Read(int? axis, int first, int count)
        {
            var found = 0;
            foreach (var values in PngFrames.Decode(Chunks(path), image, isAnimated: animation.Data is not null))
            {
                if (found++ >= first)
                {
                    yield return new(values);
                }

                if (found == first + count)
                {
                    yield break;
                }
            }

            throw new InputException($"it announces {frames} frames, and holds {found}.");
        }
    }

    // A chunk is its length, a name of four letters, its data, and a checksum of name and data.
    private static IEnumerable<(string Name, byte[] Data)> Chunks(string path)
    {
        using var file = File.OpenRead(path);
        using var reader = new ByteReader(path);
        var name = "";
        for (long at = FileSignatures.Png.Length; name != "IEND";)
        {
            var length = reader.Integer(at, 4, bigEndian: true);
            name = reader.Text(at + 4, 4);
            file.Position = at + 4;
            if (Crc32.Of(file, length + 4) != reader.Integer(at + 8 + length, 4, bigEndian: true))
            {
                throw new InputException($"the chunk at byte {at} is damaged: its checksum is wrong.");
            }

            var data = new byte[length];
            reader.Read(at + 8, data);
            at += length + 12;
            yield return (name, data);
        }
    }
}
