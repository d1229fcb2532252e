using BitMiracle.LibTiff.Classic;

namespace CField.Importers;

/// <summary>
/// One page of a TIFF file. It holds several frames if it has a depth, or samples that are neither colour nor alpha.
/// </summary>
internal sealed class TiffPage
{
    private readonly int bits;
    private readonly int samples;
    private readonly int depth;
    private readonly bool isPlanar;
    private readonly bool samplesAreFrames;
    private readonly bool isColour;

    /// <summary>Describes the page that LibTiff is on.</summary>
    public TiffPage(Tiff tiff, TiffDescription description)
    {
        Offset = tiff.CurrentDirOffset();
        (Width, Height) = (Field(tiff, TiffTag.IMAGEWIDTH), Field(tiff, TiffTag.IMAGELENGTH));
        Limits.CheckFrame([(uint)Height, (uint)Width]);
        (bits, samples) = (Field(tiff, TiffTag.BITSPERSAMPLE), Field(tiff, TiffTag.SAMPLESPERPIXEL));
        depth = Math.Max(1, Field(tiff, TiffTag.IMAGEDEPTH));
        TiffErrors.Require(samples > 0 && (long)samples * depth <= Limits.Samples, "the number of a page's frames");
        isPlanar = samples > 1 && Field(tiff, TiffTag.PLANARCONFIG) == (int)PlanarConfig.SEPARATE;
        IsVolumeInStrips = depth > 1 && !tiff.IsTiled();
        Orientation = Field(tiff, TiffTag.ORIENTATION);

        // tifffile writes a stack of three or four frames as the planes of a colour picture.
        var photometric = (Photometric)Field(tiff, TiffTag.PHOTOMETRIC);
        var isGrey = photometric is Photometric.MINISBLACK or Photometric.MINISWHITE or Photometric.PALETTE;
        var extra = tiff.GetField(TiffTag.EXTRASAMPLES);
        var hasAlpha = samples == 2 && extra?[0].ToInt() == 1 && extra[1].ToByteArray() is [not 0, ..];
        samplesAreFrames = samples > 1 && (isGrey ? !hasAlpha : isPlanar && description.IsFromArray);
        isColour =
            !isGrey && !samplesAreFrames && photometric is not (Photometric.RGB or Photometric.MASK) && samples > 1;

        var kind = (SampleFormat)Field(tiff, TiffTag.SAMPLEFORMAT) switch
        {
            SampleFormat.INT => NumberKind.Signed,
            SampleFormat.IEEEFP => NumberKind.Float,
            _ => NumberKind.Unsigned,
        };

        // LibTiff puts the bytes in this machine's order.
        Type = new(kind, bits / 8, BigEndian: false);
        Shades = TiffShades.Of(tiff, Type, bits, description, () => Read(tiff, 0));
    }

    public long Offset { get; }

    public int Width { get; }

    public int Height { get; }

    public int Orientation { get; }

    public NumberType Type { get; }

    public TiffShades Shades { get; }

    public int Frames => depth * (samplesAreFrames ? samples : 1);

    /// <summary>Whether its strips hold several frames, of which LibTiff would find only the first.</summary>
    public bool IsVolumeInStrips { get; }

    /// <summary>The samples that make one pixel.</summary>
    public int Channels => samplesAreFrames ? 1 : samples;

    public string? Note => samplesAreFrames ? $"The {samples} samples of each pixel are taken for frames." : null;

    private bool IsPacked => bits is > 0 and < 16 and not 8 && Type.Kind == NumberKind.Unsigned;

    public static int Field(Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;

    /// <summary>Whether its frames lie in the file as a plain array.</summary>
    public bool IsPlainArray(Tiff tiff)
    {
        var isUnpacked = Field(tiff, TiffTag.COMPRESSION) == (int)Compression.NONE && !tiff.IsTiled();
        var hasFramesApart = samples == 1 || (isPlanar && samplesAreFrames);
        return isUnpacked && hasFramesApart && bits % 8 == 0 && Type.IsSupported;
    }

    public double[] Read(Tiff tiff, int frame)
    {
        TiffErrors.Require(tiff.CurrentDirOffset() == Offset || tiff.SetSubDirectory(Offset), "the header of a page");
        RequireReadable(tiff);
        if (samplesAreFrames)
        {
            return isPlanar
                ? ReadSample(tiff, frame / depth, frame % depth)
                : ReadSample(tiff, frame % samples, frame / samples);
        }

        // Red, green and blue must be equal, and alpha is ignored.
        var values = ReadSample(tiff, 0, frame);
        var isGrey =
            samples < 3 || Enumerable.Range(1, 2).All(other => ReadSample(tiff, other, frame).SequenceEqual(values));
        return isGrey && !isColour ? values : throw GreyPixels.Coloured();
    }

    private void RequireReadable(Tiff tiff)
    {
        var compression = (Compression)Field(tiff, TiffTag.COMPRESSION);
        if (!tiff.IsCodecConfigured(compression))
        {
            throw new InputException(
                $"it uses TIFF compression {(int)compression}. Save it with LZW, Deflate or none."
            );
        }

        var isReal = (SampleFormat)Field(tiff, TiffTag.SAMPLEFORMAT) <= SampleFormat.VOID;
        if (!isReal || !(IsPacked || (bits % 8 == 0 && Type.IsSupported)))
        {
            throw new InputException("its pixels are not real numbers of up to 16, 32 or 64 bits. Save them as such.");
        }

        if (IsVolumeInStrips)
        {
            throw new InputException("it holds volumes in strips. Save it with a page for each frame.");
        }
    }

    private double[] ReadSample(Tiff tiff, int sample, int layer)
    {
        // A strip is a tile as wide as the page.
        var tiled = tiff.IsTiled();
        var (width, height, layers) = tiled
            ? (
                Field(tiff, TiffTag.TILEWIDTH),
                Field(tiff, TiffTag.TILELENGTH),
                Math.Max(1, Field(tiff, TiffTag.TILEDEPTH))
            )
            : (Width, (int)Math.Min((uint)Field(tiff, TiffTag.ROWSPERSTRIP), (uint)Height), 1);
        var stride = isPlanar ? 1 : samples;
        Limits.CheckFrame([(uint)height, (uint)width, layers, Math.Max(1, stride / 4)]);
        TiffErrors.Require(width > 0 && height > 0, "the size of its strips or tiles");

        // LibTiff.NET divides by zero where a page leaves the height of its one strip to the default.
        if (!tiled && Field(tiff, TiffTag.ROWSPERSTRIP) < 0)
        {
            tiff.SetField(TiffTag.ROWSPERSTRIP, height);
        }

        // LibTiff.NET undoes the differences between neighbours only for samples of up to 32 bits.
        var sumsHere = bits == 64 && tiff.GetField(TiffTag.PREDICTOR)?[0].ToInt() == (int)Predictor.HORIZONTAL;
        if (sumsHere)
        {
            tiff.SetField(TiffTag.PREDICTOR, Predictor.NONE);
        }

        var rowBytes = (int)(((long)width * stride * bits + 7) / 8);
        var block = new byte[rowBytes * height * layers];
        var blocksInLayer = (Width + width - 1) / width * ((Height + height - 1) / height);
        var layersOfBlocks = (depth + layers - 1) / layers;
        var plane = isPlanar ? sample : 0;
        var index = (plane * layersOfBlocks + layer / layers) * blocksInLayer;
        var values = new double[Width * Height];
        for (var top = 0; top < Height; top += height)
        {
            for (var left = 0; left < Width; left += width, index++)
            {
                var (rows, columns) = (Math.Min(height, Height - top), Math.Min(width, Width - left));
                var read = tiled
                    ? tiff.ReadEncodedTile(index, block, 0, block.Length)
                    : tiff.ReadEncodedStrip(index, block, 0, rows * rowBytes);
                TiffErrors.Require(read >= rows * rowBytes, $"the data from row {top} on");
                for (var row = 0; row < rows; row++)
                {
                    var line = block.AsSpan((layer % layers * height + row) * rowBytes, rowBytes);
                    SumDifferences(sumsHere ? line : [], stride);
                    Decode(line, isPlanar ? 0 : sample, stride, values.AsSpan((top + row) * Width + left, columns));
                }
            }
        }

        if (sumsHere)
        {
            tiff.SetField(TiffTag.PREDICTOR, Predictor.HORIZONTAL);
        }

        return values;
    }

    private static void SumDifferences(Span<byte> line, int stride)
    {
        var words = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, ulong>(line);
        for (var i = stride; i < words.Length; i++)
        {
            words[i] += words[i - stride];
        }
    }

    private void Decode(ReadOnlySpan<byte> line, int first, int stride, Span<double> into)
    {
        if (!IsPacked)
        {
            Type.Decode(line[(first * Type.Size)..], stride * Type.Size, into);
            return;
        }

        for (var i = 0; i < into.Length; i++)
        {
            into[i] = NumberType.Unpack(line, first + i * stride, bits);
        }
    }
}
