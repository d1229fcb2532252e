using System.IO.Compression;

namespace CField.Importers;

/// <summary>
/// A PNG image's header, and the decoding of its pixels. The libraries at hand cut 16-bit grey to 8 bits.
/// </summary>
internal sealed record PngImage(int Width, int Height, int Depth, int ColourType, bool Interlaced)
{
    private const int Indexed = 3;

    // The first column and row, and the steps, of each of Adam7's passes.
    private static readonly (int X, int Y, int Dx, int Dy)[] Passes =
    [
        (0, 0, 8, 8),
        (4, 0, 8, 8),
        (0, 4, 4, 8),
        (2, 0, 4, 4),
        (0, 2, 2, 4),
        (1, 0, 2, 2),
        (0, 1, 1, 2),
    ];

    private int Channels =>
        (ColourType, Depth) switch
        {
            (0, 1 or 2 or 4 or 8 or 16) or (Indexed, 1 or 2 or 4 or 8) => 1,
            (4, 8 or 16) => 2,
            (2, 8 or 16) => 3,
            (6, 8 or 16) => 4,
            _ => throw new InputException(
                $"its header has colour type {ColourType} with {Depth} bits, which PNG does not allow."
            ),
        };

    public double[] Decode(Stream compressed, byte[] palette, byte[] transparent)
    {
        using var rows = new ZLibStream(compressed, CompressionMode.Decompress, leaveOpen: true);
        var values = new double[Width * Height];
        foreach (var (x, y, dx, dy) in Interlaced ? Passes : [(0, 0, 1, 1)])
        {
            var pixels = new double[(Width - x + dx - 1) / dx];
            var length = (int)(((long)pixels.Length * Channels * Depth + 7) / 8);
            byte[] line = new byte[length];
            byte[] above = new byte[length];
            for (var row = y; row < Height && pixels.Length > 0; row += dy)
            {
                var filter = rows.ReadByte();
                rows.ReadExactly(line);
                Unfilter(filter, line, above);
                Unpack(line, pixels);
                for (var i = 0; i < pixels.Length; i++)
                {
                    values[row * Width + x + i * dx] =
                        IsTransparent(pixels[i], transparent) ? double.NaN
                        : ColourType == Indexed ? Grey(palette.AsSpan(3 * (int)pixels[i], 3))
                        : pixels[i];
                }

                (line, above) = (above, line);
            }
        }

        return values;
    }

    private static byte Grey(ReadOnlySpan<byte> colour) =>
        colour.ContainsAnyExcept(colour[0]) ? throw GreyPixels.Coloured() : colour[0];

    private static int Paeth(int left, int up, int corner)
    {
        int toLeft = Math.Abs(up - corner);
        int toUp = Math.Abs(left - corner);
        int toCorner = Math.Abs(left + up - 2 * corner);
        return toLeft <= toUp && toLeft <= toCorner ? left
            : toUp <= toCorner ? up
            : corner;
    }

    // The tRNS chunk holds an alpha for each entry of a palette, or else the one colour that is transparent.
    private bool IsTransparent(double pixel, byte[] chunk) =>
        ColourType == Indexed
            ? pixel < chunk.Length && chunk[(int)pixel] == 0
            : chunk.Length > 1 && chunk.Chunk(2).All(level => 256 * level[0] + level[^1] == pixel);

    private void Unfilter(int filter, byte[] line, byte[] above)
    {
        var step = Math.Max(1, Channels * Depth / 8);
        for (var i = 0; i < line.Length; i++)
        {
            var (left, corner) = i < step ? (0, 0) : (line[i - step], above[i - step]);
            line[i] += (byte)(
                filter switch
                {
                    0 => 0,
                    1 => left,
                    2 => above[i],
                    3 => (left + above[i]) / 2,
                    4 => Paeth(left, above[i], corner),
                    _ => throw new InvalidDataException(),
                }
            );
        }
    }

    private void Unpack(byte[] line, double[] pixels)
    {
        if (Depth >= 8)
        {
            GreyPixels.Decode(line, new(NumberKind.Unsigned, Depth / 8, true), Channels, pixels);
            return;
        }

        for (var i = 0; i < pixels.Length; i++)
        {
            pixels[i] = (line[i * Depth / 8] >> (8 - Depth - i * Depth % 8)) & ((1 << Depth) - 1);
        }
    }
}
