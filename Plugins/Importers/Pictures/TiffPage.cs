using BitMiracle.LibTiff.Classic;

namespace CField.Importers;

/// <summary>
/// One page of a TIFF file, found by the offset of its header. Values are read as stored, whatever colour map the page names.
/// </summary>
internal sealed record TiffPage(long Offset, int Width, int Height)
{
    public static TiffPage Current(Tiff tiff)
    {
        var page = new TiffPage(
            tiff.CurrentDirOffset(),
            Field(tiff, TiffTag.IMAGEWIDTH),
            Field(tiff, TiffTag.IMAGELENGTH)
        );
        Limits.CheckFrame([(uint)page.Height, (uint)page.Width]);
        return page;
    }

    public double[] Read(Tiff tiff)
    {
        TiffErrors.Require(tiff.SetSubDirectory(Offset), "the header of a page");
        var (type, channels) = PixelType(tiff);

        // A strip is a tile as wide as the page.
        var tiled = tiff.IsTiled();
        var (width, height) = tiled
            ? (Field(tiff, TiffTag.TILEWIDTH), Field(tiff, TiffTag.TILELENGTH))
            : (Width, (int)Math.Min((uint)Field(tiff, TiffTag.ROWSPERSTRIP), (uint)Height));
        Limits.CheckFrame([(uint)height, (uint)width]);
        TiffErrors.Require(width > 0 && height > 0, "the size of its strips or tiles");
        var rowBytes = width * channels * type.Size;
        var block = new byte[rowBytes * height];
        var values = new double[Width * Height];
        for (int top = 0, index = 0; top < Height; top += height)
        {
            for (var left = 0; left < Width; left += width, index++)
            {
                int rows = Math.Min(height, Height - top),
                    columns = Math.Min(width, Width - left);
                var read = tiled
                    ? tiff.ReadEncodedTile(index, block, 0, block.Length)
                    : tiff.ReadEncodedStrip(index, block, 0, rows * rowBytes);
                TiffErrors.Require(read >= rows * rowBytes, $"the data from row {top} on");
                for (var row = 0; row < rows; row++)
                {
                    GreyPixels.Decode(
                        block.AsSpan(row * rowBytes),
                        type,
                        channels,
                        values.AsSpan((top + row) * Width + left, columns)
                    );
                }
            }
        }

        return values;
    }

    private static (NumberType Type, int Channels) PixelType(Tiff tiff)
    {
        int bits = Field(tiff, TiffTag.BITSPERSAMPLE),
            channels = Field(tiff, TiffTag.SAMPLESPERPIXEL);
        var format = (SampleFormat)Field(tiff, TiffTag.SAMPLEFORMAT);
        var compression = (Compression)Field(tiff, TiffTag.COMPRESSION);
        var kind = format switch
        {
            SampleFormat.INT => NumberKind.Signed,
            SampleFormat.IEEEFP => NumberKind.Float,
            _ => NumberKind.Unsigned,
        };

        // LibTiff has already put the bytes in this machine's order.
        var type = new NumberType(kind, bits / 8, BigEndian: false);
        return !tiff.IsCodecConfigured(compression)
                ? throw new InputException(
                    $"it uses TIFF compression {(int)compression}. Save it with LZW, Deflate or none."
                )
            : bits % 8 != 0 || !type.IsSupported || format > SampleFormat.VOID
                ? throw new InputException("its pixels are not real numbers of 8, 16, 32 or 64 bits.")
            : channels > 4 || (channels > 1 && Field(tiff, TiffTag.PLANARCONFIG) != (int)PlanarConfig.CONTIG)
                ? throw GreyPixels.Coloured()
            : (type, channels);
    }

    private static int Field(Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;
}
