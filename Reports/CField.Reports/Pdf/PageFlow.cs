using SkiaSharp;

namespace CField.Reports;

/// <summary>
/// Fills A4 pages from the top. Drawing waits until the end, when the footers can give the number of pages.
/// </summary>
/// <param name="shortPage">The index of a page that ends early, to leave more for the last one; −1 for none.</param>
internal sealed class PageFlow(int shortPage = -1)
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
    private readonly List<float> filled = [];
    private float y = Top;

    public static SKColor Grey { get; } = new(95, 95, 95);

    /// <summary>The height that is still free on the present page.</summary>
    public float Room => Bottom - y - (pages.Count - 1 == shortPage ? 0.3f * Height : 0);

    /// <summary>The fraction of each page that is used.</summary>
    public IReadOnlyList<float> Filled => [.. filled, (y - Top) / Height];

    public static void Fill(SKCanvas canvas, SKRect rectangle, SKColor colour)
    {
        using var paint = new SKPaint { Color = colour };
        canvas.DrawRect(rectangle, paint);
    }

    /// <summary>Starts a new page unless this much fits on the present one, and says whether it did.</summary>
    public bool Keep(float height)
    {
        if (height <= Room || y == Top)
        {
            return false;
        }

        pages.Add([]);
        filled.Add((y - Top) / Height);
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

    /// <summary>Adds wrapped text. A short paragraph is not split between pages.</summary>
    public void Paragraph(StyledText text, SKColor? colour = null)
    {
        var lines = text.Wrap(Width);
        Keep((lines.Count <= 4 ? lines.Count : 2) * text.LineHeight);
        foreach (var line in lines)
        {
            Add(line.LineHeight, (canvas, place) => line.Draw(canvas, place.Left, place.MidY, colour: colour));
        }
    }

    /// <summary>Adds entries in rows of <paramref name="across"/>. A long entry takes the room of several.</summary>
    public void Grid(IEnumerable<StyledText> entries, int across, float lineHeight)
    {
        var pitch = Width / across;
        List<List<(StyledText Text, int Cell)>> rows = [];
        var used = across;
        foreach (var line in entries.SelectMany(entry => entry.Wrap(Width)))
        {
            var cells = Math.Min(across, (int)((line.Width + line.Size) / pitch) + 1);
            if (used + cells > across)
            {
                rows.Add([]);
                used = 0;
            }

            rows[^1].Add((line, used));
            used += cells;
        }

        foreach (var row in rows)
        {
            Add(lineHeight, (canvas, place) =>
                row.ForEach(entry => entry.Text.Draw(canvas, place.Left + entry.Cell * pitch, place.MidY))
            );
        }
    }

    /// <summary>
    /// Adds a heading, on the same page as the first <paramref name="following"/> points of its section.
    /// </summary>
    public void Heading(string text, float following = 40, SKColor? colour = null)
    {
        Skip(11);
        Keep(20 + following);
        Paragraph(StyledText.Plain(text, 11, bold: true), colour);
        Skip(3);
    }

    public byte[] ToPdf(string title) =>
        PdfRenderer.Document(
            title,
            new(PageWidth, PageHeight),
            pages.Select<List<Action<SKCanvas>>, Action<SKCanvas>>(
                (_, index) => canvas => DrawPage(canvas, index, title)
            )
        );

    private void DrawPage(SKCanvas canvas, int index, string title)
    {
        pages[index].ForEach(draw => draw(canvas));
        StyledText.Plain(title, 7.5f).Shorten(Width - 90).Draw(canvas, Left, Bottom + 24, colour: Grey);
        StyledText.Plain($"Page {index + 1} of {pages.Count}", 7.5f).Draw(canvas, Left + Width, Bottom + 24, 1, Grey);
    }
}
