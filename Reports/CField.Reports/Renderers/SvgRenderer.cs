using System.Text;
using System.Text.RegularExpressions;
using SkiaSharp;

namespace CField.Reports;

/// <summary>Draws a figure as SVG, with its text as text, so that a drawing program can edit it.</summary>
[Plugin("svg-figure", "Draws a figure as an SVG file, with text that can be edited.", ResultsVersion = 1)]
internal sealed partial class SvgRenderer : IFigureRenderer
{
    public byte[] Render(Figure figure)
    {
        var files = new Attachments();
        return files.Fill("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n" + Element(figure, "", files));
    }

    /// <summary>
    /// The svg element. Its identifiers start with <paramref name="prefix"/>, so that a page can hold several.
    /// </summary>
    public static string Element(Figure figure, string prefix, Attachments files)
    {
        var view = new FigureView(figure);
        var size = SKRect.Create(view.Width, MathF.Ceiling(view.Height));
        var pictures = new Queue<byte[]>();
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(size, stream))
        {
            view.Draw(canvas, SKPoint.Empty, 1, pictures);
        }

        var drawn = Encoding.UTF8.GetString(stream.ToArray());
        var body = drawn[(drawn.IndexOf('>', drawn.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];

        body = PictureData()
            .Replace(Tidy(body, prefix), _ =>
                $"=\"{files.Add("image/png", pictures.Dequeue())}\" preserveAspectRatio=\"none\""
            );
        return FormattableString.Invariant(
            $"""
            <svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
             width="{size.Width}pt" height="{size.Height}pt" viewBox="0 0 {size.Width} {size.Height}" 
             font-family="DejaVu Sans, Verdana, sans-serif" style="image-rendering:pixelated">
            <rect width="100%" height="100%" fill="white"/>{body}
            """
        );
    }

    private static string Tidy(string markup, string prefix)
    {
        var names = new Dictionary<string, string>();

        // Skia numbers identifiers through the life of the process, so they are numbered again to give the same bytes.
        string Renamed(Group id) =>
            names.TryGetValue(id.Value, out var name) ? name : names[id.Value] = $"{prefix}i{names.Count}";
        markup = Identifier().Replace(markup, match => match.Groups[1].Value + Renamed(match.Groups[2]));
        markup = FontFamily().Replace(markup, "");
        markup = SpareDigits().Replace(markup, positions => Decimals().Replace(positions.Value, ""));

        // It ends lists of positions with a comma, and gives text a line of its own. Not every program forgives that.
        return new StringBuilder(markup)
            .Replace("\t", "")
            .Replace(", \" y=\"", "\" y=\"")
            .Replace(", \">\n", "\">")
            .Replace("\n</text>", "</text>")
            .ToString();
    }

    [GeneratedRegex("=\"data:image/png;base64,[^\"]*\"")]
    private static partial Regex PictureData();

    // Skia escapes the quotes in a figure's text, so these match attributes only.
    [GeneratedRegex("""( id="|href="#|="url\(#)(\w+)""")]
    private static partial Regex Identifier();

    [GeneratedRegex(" font-family=\"[^\"]*\"")]
    private static partial Regex FontFamily();

    [GeneratedRegex(" (?:d|x|cx|cy)=\"[^\"]*\"")]
    private static partial Regex SpareDigits();

    [GeneratedRegex(@"(?<=\.[0-9]{2})[0-9]+")]
    private static partial Regex Decimals();
}
