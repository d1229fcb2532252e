using SkiaSharp;

namespace CField.Reports;

/// <summary>The figures, movies and sliders of the web page.</summary>
internal sealed class HtmlFigures(Report report, Attachments files)
{
    // These keep the page small enough to send.
    private const int MostSliders = 3;
    private const int MostFrames = 48;
    private const int MostMovieBytes = 60 << 20;
    private const float FrameScale = 1.8f;

    /// <summary>The figures in order. Those of one step at several sweep points share a slider.</summary>
    public IEnumerable<string> Figures()
    {
        var room = MostMovieBytes;
        string Element(int index)
        {
            var figure = report.Figures[index];
            var plays = figure.Movie is { } movie && movie.Length <= room;
            room -= plays ? figure.Movie!.Length : 0;
            var picture = plays
                ? $"<img class=\"movie\" alt=\"Movie\" src=\"{files.Add("image/gif", figure.Movie!)}\">"
                : SvgRenderer.Element(figure, $"f{index}", files);
            var remark =
                figure.Movie is null || plays
                    ? ""
                    : " The movie is too large for this page, and is in the folder figures.";
            return $"<figure class=\"{(FigureView.IsWide(figure) ? "wide" : "narrow")}\">{picture}"
                + $"<figcaption><b>Figure {index + 1}.</b> {Html.Marked(figure.Caption)}{remark}</figcaption></figure>";
        }

        return Enumerable
            .Range(0, report.Figures.Count)
            .GroupBy(index => report.FigureSteps.ElementAtOrDefault(index) ?? $" {index}")
            .Select(step => Slider(step.Key, [.. Spread([.. step]).Select(Element)], step.Count()));
    }

    /// <summary>For each step with pictures, its latest picture at every sweep point, on one colour scale.</summary>
    public IEnumerable<string> Sliders() =>
        report.SweptPictures.Take(MostSliders).Select(inputs => PictureSlider([.. Spread(inputs)], inputs.Count));

    private string PictureSlider(List<StepInput> inputs, int total)
    {
        inputs = inputs.FindAll(input => input.Result.Pictures.Count > 0);
        var pictures = inputs.ConvertAll(input =>
            input.Result.Pictures.Last(picture => picture.Quantity == input.Result.Pictures[0].Quantity)
        );
        var points = new SweepPoints(inputs.Select(input => input.Point));
        var style = new FrameStyle(
            ColourScale.For(pictures),
            pictures.Exists(picture => picture.Markers.Any(marker => marker.Sign != 0))
        );
        string Frame(StepInput input, Picture picture)
        {
            var figure = new Figure("", [new(new(picture.X), new(picture.Y), []) { Picture = picture }]);
            using var bitmap = new FigureView(figure, frames: style).ToBitmap(FrameScale);
            using var jpeg = bitmap.Encode(SKEncodedImageFormat.Jpeg, 85);
            var caption = Markup.Join(
                ", ",
                $"{Symbols.Of(picture.Quantity)} from “{Markup.Escape(input.Step)}”",
                points.Describe(input.Point)
            );
            return $"<figure class=\"narrow\"><figcaption>{Html.Marked(caption)}</figcaption>"
                + $"<img alt=\"{Html.Text(picture.Quantity.Name)}\" "
                + $"src=\"{files.Add("image/jpeg", jpeg.ToArray())}\"></figure>";
        }

        return Slider(inputs[0].Step, [.. inputs.Zip(pictures, Frame)], total);
    }

    private static string Slider(string step, List<string> frames, int total)
    {
        var omitted = total > MostFrames ? $"<p>The slider shows {frames.Count} of {total} sweep points.</p>" : "";
        return frames is [var only]
            ? only
            : $"<div class=\"slider\"><input type=\"range\" min=\"0\" max=\"{frames.Count - 1}\" value=\"0\" "
                + $"aria-label=\"Sweep point of {Html.Text(step)}\">{string.Join('\n', frames)}{omitted}</div>";
    }

    private static IEnumerable<T> Spread<T>(IReadOnlyList<T> items) =>
        items.Count <= MostFrames
            ? items
            : Enumerable.Range(0, MostFrames).Select(i => items[(int)((long)i * (items.Count - 1) / (MostFrames - 1))]);
}
