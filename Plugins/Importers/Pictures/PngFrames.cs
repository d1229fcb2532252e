using System.Buffers.Binary;

namespace CField.Importers;

/// <summary>
/// Puts the frames of a PNG file together. In an animated one, each is a rectangle drawn over what the last one left.
/// </summary>
internal static class PngFrames
{
    private const int ClearAfter = 1;
    private const int RestoreAfter = 2;

    public static IEnumerable<double[]> Decode(
        IEnumerable<(string Name, byte[] Data)> chunks,
        PngImage image,
        bool isAnimated
    )
    {
        using var compressed = new MemoryStream();
        var canvas = new double[image.Width * image.Height];
        byte[] palette = [];
        byte[] transparent = [];

        // An animated file's still picture is no frame unless a rectangle comes before it.
        var patch = isAnimated ? null : new Patch(image.Width, image.Height, 0, 0, 0, false);
        foreach (var (name, data) in chunks)
        {
            palette = name == "PLTE" ? data : palette;
            transparent = name == "tRNS" ? data : transparent;
            if (name == "IDAT" || (name == "fdAT" && isAnimated))
            {
                compressed.Write(data.AsSpan(name == "fdAT" ? 4 : 0));
            }

            if (name != "IEND" && (name != "fcTL" || !isAnimated))
            {
                continue;
            }

            if (patch is not null)
            {
                if (patch.Blends && (image.ColourType is 4 or 6 || transparent.Length > 0))
                {
                    throw new InputException("its frames are blended through transparency. Save them as TIFF pages.");
                }

                compressed.Position = 0;
                var pixels = (image with { Width = patch.Width, Height = patch.Height }).Decode(
                    compressed,
                    palette,
                    transparent
                );
                var frame = Draw(canvas, image.Width, patch, pixels);
                canvas = patch.Disposal switch
                {
                    ClearAfter => Draw(frame, image.Width, patch, new double[pixels.Length]),
                    RestoreAfter => canvas,
                    _ => isAnimated ? [.. frame] : canvas,
                };
                yield return frame;
            }

            compressed.SetLength(0);
            patch = name == "fcTL" ? ReadPatch(data, image) : null;
        }
    }

    private static Patch ReadPatch(byte[] data, PngImage image)
    {
        int Field(int index) => BinaryPrimitives.ReadInt32BigEndian(data.AsSpan(4 * index));
        var patch = new Patch(Field(1), Field(2), Field(3), Field(4), Disposal: data[24], Blends: data[25] == 1);
        var fits = (long)patch.Left + patch.Width <= image.Width && (long)patch.Top + patch.Height <= image.Height;
        return fits && patch is { Width: > 0, Height: > 0, Left: >= 0, Top: >= 0 }
            ? patch
            : throw new InputException("the file is damaged: a frame lies outside the picture.");
    }

    private static double[] Draw(double[] canvas, int width, Patch patch, double[] pixels)
    {
        double[] drawn = [.. canvas];
        for (var row = 0; row < patch.Height; row++)
        {
            Array.Copy(pixels, row * patch.Width, drawn, (patch.Top + row) * width + patch.Left, patch.Width);
        }

        return drawn;
    }

    private sealed record Patch(int Width, int Height, int Left, int Top, int Disposal, bool Blends);
}
