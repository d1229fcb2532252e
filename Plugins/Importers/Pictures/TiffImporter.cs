using BitMiracle.LibTiff.Classic;

namespace CField.Importers;

[Plugin("tiff", "Reads greyscale TIFF images of integers or floats: stacks, tiled or compressed.", ResultsVersion = 3)]
internal sealed class TiffImporter() : Importer("TIFF", ".tif", ".tiff")
{
    protected override IEnumerable<StoredArray> Find(string path)
    {
        var start = FileSignatures.Start(path, 4);
        if (start is not ("II*\0" or "MM\0*" or "II+\0"))
        {
            throw start == "MM\0+"
                ? new InputException("it is a big-endian BigTIFF, which CField cannot read. Save it little-endian.")
                : WrongType(path);
        }

        var headers = TiffHeaders.Check(path);
        using var tiff = TiffErrors.Open(path);
        var description = new TiffDescription(tiff, headers.MetaMorphPlanes);
        var pages = Pages(tiff, description);
        var held = pages.Sum(page => (long)page.Frames);
        if (pages is [var only] && (description.Announced(only) > held || only.IsVolumeInStrips))
        {
            var frames = Math.Max(description.Announced(only), held);
            return [Describe(Unlisted(path, tiff, only, frames, headers.FirstStrip), only, description)];
        }

        if (pages.Count > 1 && description.Announced(pages[0]) is var announced && announced > held)
        {
            throw new InputException(
                $"it announces {announced} images, and has headers for {held}. It may be cut off."
            );
        }

        var sizes = pages.GroupBy(page => (page.Height, page.Width)).ToList();
        return sizes.Select(same =>
            Describe(
                Stack(path, sizes.Count == 1 ? "" : $"{same.Key.Height}x{same.Key.Width}", [.. same]),
                same.First(),
                description
            )
        );
    }

    private static List<TiffPage> Pages(Tiff tiff, TiffDescription description)
    {
        List<TiffPage> pages = [];
        do
        {
            var kind = (FileType)TiffPage.Field(tiff, TiffTag.SUBFILETYPE);
            if (!kind.HasFlag(FileType.REDUCEDIMAGE) && !kind.HasFlag(FileType.MASK))
            {
                pages.Add(new(tiff, description));
            }

            if ((pages.Count > 1 || !tiff.LastDirectory()) && new TiffDescription(tiff, 0).IsTruncated)
            {
                throw new InputException("it holds several stacks, some under one header. Save it without truncate.");
            }
        } while (
            !tiff.LastDirectory() && TiffErrors.Require(tiff.ReadDirectory(), $"the header of page {pages.Count + 1}")
        );

        return pages;
    }

    private static StoredArray Stack(string path, string name, TiffPage[] pages)
    {
        return MemoryArrays.OfPages(
            name,
            [pages.Sum(page => (long)page.Frames), pages[0].Height, pages[0].Width],
            Frames
        );

        IEnumerable<ArrayFrame> Frames(int first, int count)
        {
            using var tiff = TiffErrors.Open(path);
            var frames = pages.SelectMany(page => Enumerable.Range(0, page.Frames).Select(frame => (page, frame)));
            foreach (var (page, frame) in frames.Skip(first).Take(count))
            {
                yield return new(page.Shades.Apply(page.Read(tiff, frame)));
            }
        }
    }

    /// <summary>
    /// A stack with a header for its first frame only, whose other frames follow unpacked. ImageJ writes this past
    /// 4 GB, as do MetaMorph and tifffile with truncate=True.
    /// </summary>
    private static StoredArray Unlisted(string path, Tiff tiff, TiffPage page, long frames, long start)
    {
        TiffErrors.Require(tiff.SetSubDirectory(page.Offset), "the header of page 1");
        if (!page.IsPlainArray(tiff))
        {
            throw new InputException($"it announces {frames} images under one header. Save it with a page for each.");
        }

        long[] shape = [frames, page.Height, page.Width];
        var type = page.Type with { BigEndian = tiff.IsBigEndian() };
        Limits.CheckSize(shape, type.Size, Limits.SizeOf(path) - start);
        var stored = new DenseArray(shape, false, new(start, type)).InFile("", path);
        return stored.Map(frame => new(page.Shades.Apply(frame.Real)));
    }

    private static StoredArray Describe(StoredArray stack, TiffPage first, TiffDescription description)
    {
        string?[] notes = [first.Note, first.Shades.Note, .. description.Notes];
        if (description.NoData is { } stated)
        {
            var marker = first.Type is { Kind: NumberKind.Float, Size: 4 } ? (float)stated : stated;
            stack = stack.Map(frame =>
                new(Array.ConvertAll(frame.Real, value => value == marker ? double.NaN : value))
            );
        }

        var calibrated = stack.Map(frame => frame.Map(description.Calibrate)) with
        {
            Axes = description.Axes(stack.Shape),
            Notes = [.. notes.OfType<string>()],
        };
        return Upright(calibrated, first.Orientation);
    }

    // Orientations 2 to 4 are mirrored left to right, both ways, and top to bottom. 5 to 8 are those, transposed.
    private static StoredArray Upright(StoredArray stack, int orientation)
    {
        if (orientation is < 2 or > 8)
        {
            return stack;
        }

        var isTransposed = orientation > 4;
        var (rows, columns) = ((int)stack.Shape[isTransposed ? 2 : 1], (int)stack.Shape[isTransposed ? 1 : 2]);
        var (mirrorsX, mirrorsY) = (orientation % 4 is 2 or 3, orientation % 4 is 3 or 0);
        double[] Turn(double[] stored)
        {
            var lines = (isTransposed ? Slabs.ToRowMajor(stored, rows, columns) : stored).Chunk(columns);
            return
            [
                .. (mirrorsY ? lines.Reverse() : lines).SelectMany(line => mirrorsX ? Enumerable.Reverse(line) : line),
            ];
        }

        return stack.Map(frame => frame.Map(Turn)) with
        {
            Shape = [stack.Shape[0], rows, columns],
            Notes = [.. stack.Notes, $"It is turned upright, as its orientation {orientation} says."],
        };
    }
}
