using SkiaSharp;

namespace CField.Reports;

/// <summary>Fills A4 pages from the top. Drawing waits until the end, when the footers can give the number of pages.</summary>
internal sealed class PageFlow
{
    public const float Left = 56;
    public const float Width = PageWidth - 2 * Left;
    public const float Height = Bottom - Top;

    private const float PageWidth = 595;
    private const float PageHeight = 842;
    private const float Top = 52;
    private const float Bottom = PageHeight - 58;

    private readonly List<List<Action<SKCanvas>>> pages =
    [
        [],
    ];
    private float y = Top;

    public static SKColor Grey { get; } = new(95, 95, 95);

    public static void Fill(SKCanvas canvas, SKRect rectangle, SKColor colour)
    {
        using var paint = new SKPaint { Color = colour };
        canvas.DrawRect(rectangle, paint);
    }

    /// <summary>Starts a new page unless this much fits on the present one, and says whether it did.</summary>
    public bool Keep(float height)
    {
        if (y + height <= Bottom || y == Top)
        {
            return false;
        }

        pages.Add([]);
        y = Top;
        return true;
    }

    public void Skip(float height) => y += y == Top ? 0 : height;

    /// <summary>Adds a block that is not split. It is drawn in the rectangle that it is given.</summary>
    public void Add(float height, Action<SKCanvas, SKRect> draw)
    {
        Keep(height);
        var place = SKRect.Create(Left, y, Width, height);
        pages[^1].Add(canvas => draw(canvas, place));
        y += height;
    }

    public void Paragraph(StyledText text, SKColor? colour = null)
    {
        foreach (var line in text.Wrap(Width))
        {
            Add(line.LineHeight, (canvas, place) => line.Draw(canvas, place.Left, place.MidY, colour: colour));
        }
    }

    /// <summary>Adds a heading, on the same page as the first <paramref name="following"/> points of its section.</summary>
    public void Heading(string text, float following = 40, SKColor? colour = null)
    {
        Skip(14);
        Keep(20 + following);
        Paragraph(StyledText.Plain(text, 12, bold: true), colour);
        Skip(3);
    }

    public byte[] ToPdf(string title)
    {
        using var stream = new MemoryStream();

        // A quality above 100 keeps pictures lossless. No date is set, so that the same report has the same bytes.
        using (
            var document = SKDocument.CreatePdf(
                stream,
                new SKDocumentPdfMetadata(72, 101) { Title = title, Creator = "CField" }
            )
        )
        {
            foreach (var (index, page) in pages.Index())
            {
                var canvas = document.BeginPage(PageWidth, PageHeight);
                page.ForEach(draw => draw(canvas));
                StyledText.Plain(title, 7.5f).Shorten(Width - 90).Draw(canvas, Left, Bottom + 24, colour: Grey);
                StyledText
                    .Plain($"Page {index + 1} of {pages.Count}", 7.5f)
                    .Draw(canvas, Left + Width, Bottom + 24, 1, Grey);
                document.EndPage();
            }

            document.Close();
        }

        return stream.ToArray();
    }
}
