using System.Globalization;
using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;

namespace CField.Importers;

[Plugin(
    "tiff",
    "Reads greyscale TIFF images of integers or floats: multi-page, tiled or compressed.",
    ResultsVersion = 1
)]
internal sealed partial class TiffImporter() : Importer("TIFF", ".tif", ".tiff")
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

        TiffHeaders.Check(path);
        var sizes = Pages(path).GroupBy(page => (page.Height, page.Width)).ToList();
        return sizes.Select(pages =>
            Stack(path, sizes.Count == 1 ? "" : $"{pages.Key.Height}x{pages.Key.Width}", [.. pages])
        );
    }

    private static StoredArray Stack(string path, string name, TiffPage[] pages)
    {
        return new(name, [pages.Length, pages[0].Height, pages[0].Width], false, Frames) { Axes = ["t", null, null] };

        IEnumerable<ArrayFrame> Frames(int? axis, int first, int count)
        {
            if (axis is not (null or 0))
            {
                throw new InputException("only its pages can be frames.");
            }

            using var tiff = TiffErrors.Open(path);
            foreach (var page in pages.Skip(first).Take(count))
            {
                yield return new(page.Read(tiff));
            }
        }
    }

    private static List<TiffPage> Pages(string path)
    {
        using var tiff = TiffErrors.Open(path);
        var announced = ImageJCount().Match(tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].ToString() ?? "");
        List<TiffPage> pages = [];
        do
        {
            var isThumbnail = ((tiff.GetField(TiffTag.SUBFILETYPE)?[0].ToInt() ?? 0) & (int)FileType.REDUCEDIMAGE) != 0;
            if (!isThumbnail)
            {
                pages.Add(TiffPage.Current(tiff));
            }
        } while (
            !tiff.LastDirectory() && TiffErrors.Require(tiff.ReadDirectory(), $"the header of page {pages.Count + 1}")
        );

        // Past 4 GB, ImageJ writes a header for the first page only.
        return announced.Success && int.Parse(announced.Groups[1].ValueSpan, CultureInfo.InvariantCulture) > pages.Count
            ? throw new InputException(
                $"it announces {announced.Groups[1]} images and has headers for {pages.Count}. Save it as BigTIFF, or in parts."
            )
            : pages;
    }

    [GeneratedRegex(@"^ImageJ=.*\nimages=([0-9]{1,9})")]
    private static partial Regex ImageJCount();
}
