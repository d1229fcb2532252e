using System.Runtime.InteropServices;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace CField.Reports;

/// <summary>
/// Writes a looping GIF89a. All frames share one palette, which holds the colour maps exactly and greys for the text,
/// so nothing is dithered and nothing flickers. Each frame stores only the pixels that changed.
/// </summary>
internal sealed class GifWriter(Stream stream, double framesPerSecond)
{
    private const byte Unchanged = 255;

    private static readonly SKColor[] Palette = MakePalette();

    private readonly Dictionary<uint, byte> nearest = [];
    private byte[]? shown;
    private int columns;
    private int rows;
    private int count;

    /// <summary>Adds a frame. The first one sets the size, to which the others are cropped or padded.</summary>
    public void Add(SKBitmap frame)
    {
        if (shown is null)
        {
            (columns, rows) = (frame.Width, frame.Height);
            WriteHeader();
        }

        var pixels = Indexed(frame);
        var changes = (byte[])pixels.Clone();
        for (var i = 0; shown is not null && i < changes.Length; i++)
        {
            changes[i] = pixels[i] == shown[i] ? Unchanged : pixels[i];
        }

        // Delays are whole hundredths of a second, so they alternate to give the right mean.
        var delay = (int)(Math.Round(100 * (count + 1) / framesPerSecond) - Math.Round(100 * count / framesPerSecond));
        const byte KeepWithTransparency = 0b101;
        stream.Write([0x21, 0xF9, 4, KeepWithTransparency, .. Word(delay), Unchanged, 0]);
        stream.Write([0x2C, .. Word(0), .. Word(0), .. Word(columns), .. Word(rows), 0, Lzw.PixelBits]);
        foreach (var block in Lzw.Compress(changes).Chunk(byte.MaxValue))
        {
            stream.Write([(byte)block.Length, .. block]);
        }

        stream.WriteByte(0);
        shown = pixels;
        count++;
    }

    public void End() => stream.WriteByte(0x3B);

    private static byte[] Word(int value) => [(byte)value, (byte)(value >> 8)];

    private static SKColor[] MakePalette()
    {
        var maps = Colours.Sequential.Concat(Colours.Cyclic).Select(colour => colour.ToSKColor()).ToList();
        var greys = Unchanged - maps.Count;
        var levels = Enumerable.Range(0, greys).Select(i => (byte)(255 - 255 * i / (greys - 1)));
        return [.. levels.Select(level => new SKColor(level, level, level)), .. maps];
    }

    private static int Distance(SKColor a, SKColor b) =>
        Math.Abs(a.Red - b.Red) + Math.Abs(a.Green - b.Green) + Math.Abs(a.Blue - b.Blue);

    private void WriteHeader()
    {
        const byte PaletteOf256 = 0xF7;
        stream.Write([.. "GIF89a"u8, .. Word(columns), .. Word(rows), PaletteOf256, 0, 0]);
        foreach (var colour in Palette.Append(SKColors.White))
        {
            stream.Write([colour.Red, colour.Green, colour.Blue]);
        }

        // Loop for ever.
        stream.Write([0x21, 0xFF, 11, .. "NETSCAPE2.0"u8, 3, 1, 0, 0, 0]);
    }

    private byte[] Indexed(SKBitmap frame)
    {
        var colours = MemoryMarshal.Cast<byte, uint>(frame.GetPixelSpan());
        var (width, height) = (frame.Width, frame.Height);
        var pixels = new byte[columns * rows];
        (uint Colour, byte Index) last = ((uint)Palette[0], 0);
        for (var row = 0; row < Math.Min(rows, height); row++)
        {
            for (var column = 0; column < Math.Min(columns, width); column++)
            {
                var colour = colours[row * width + column];
                last = colour == last.Colour ? last : (colour, IndexOf(colour));
                pixels[row * columns + column] = last.Index;
            }
        }

        return pixels;
    }

    private byte IndexOf(uint colour)
    {
        if (!nearest.TryGetValue(colour, out var best))
        {
            for (byte index = 1; index < Palette.Length; index++)
            {
                best = Distance(Palette[index], colour) < Distance(Palette[best], colour) ? index : best;
            }

            nearest[colour] = best;
        }

        return best;
    }
}
