using SkiaSharp;

namespace CField.Reports;

/// <summary>Draws a figure on a page of its own size.</summary>
[Plugin("pdf-figure", "Draws a figure as a PDF file of its own size, with the font embedded.", ResultsVersion = 1)]
internal sealed class PdfRenderer : IFigureRenderer
{
    public byte[] Render(Figure figure)
    {
        var view = new FigureView(figure);
        return Document(
            "",
            new(view.Width, MathF.Ceiling(view.Height)),
            [canvas => view.Draw(canvas, SKPoint.Empty, 1)]
        );
    }

    public static byte[] Document(string title, SKSize size, IEnumerable<Action<SKCanvas>> pages)
    {
        // A quality above 100 keeps pictures lossless. No date is set, so that the same pages have the same bytes.
        var metadata = new SKDocumentPdfMetadata(72, 101) { Title = title, Creator = "CField" };
        using var stream = new MemoryStream();
        using (var document = SKDocument.CreatePdf(stream, metadata))
        {
            foreach (var draw in pages)
            {
                draw(document.BeginPage(size.Width, size.Height));
                document.EndPage();
            }

            document.Close();
        }

        return stream.ToArray();
    }
}
