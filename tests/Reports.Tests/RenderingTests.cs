using OxyPlot.SkiaSharp;
using SkiaSharp;
using static CField.Reports.Tests.Inputs;

namespace CField.Reports.Tests;

internal sealed class RenderingTests
{
    private static readonly SKColor FirstColour = SKColor.Parse("#0072B2");

    private static IEnumerable<TestCaseData> AwkwardSeries =>
        [
            new TestCaseData(new Series("", [1], [2]), false).SetArgDisplayNames("one point"),
            new TestCaseData(
                new Series("渦", [1, 2, 3], [5, 5, 5], [double.NaN, 0.1, double.PositiveInfinity]),
                false
            ).SetArgDisplayNames("constant, with bad errors"),
            new TestCaseData(new Series("", [0, 1, 2], [0, 0, 0], Style: SeriesStyle.Line), false).SetArgDisplayNames(
                "zero"
            ),
            new TestCaseData(
                new Series("", [0, 1, 2], [double.NaN, 1, double.NaN], Style: SeriesStyle.Line),
                false
            ).SetArgDisplayNames("a line of one point"),
            new TestCaseData(
                new Series("", [0, 1, 2, 3], [-1, 1e-200, 1e200, 0], [1, 1, 1, 1]),
                true
            ).SetArgDisplayNames("400 decades"),
        ];

    [TestCaseSource(nameof(AwkwardSeries))]
    public void Awkward_data_are_still_drawn(Series series, bool logarithmic)
    {
        using var bitmap = Draw(new(new("x", logarithmic), new("y", logarithmic), [series]));

        Assert.That(bitmap.Width, Is.EqualTo(1600));
        Assert.That(Extent(bitmap, FirstColour).IsEmpty, Is.False);
    }

    [Test]
    public void A_picture_keeps_its_shape_with_row_zero_at_the_bottom()
    {
        // The lower left quarter is high. Its pixels are not square.
        var picture = Picture("n", new(60, 20), 8, 16, (x, y) => x < 30 && y < 10 ? 1 : 0);
        using var bitmap = Draw(new(new("x"), new("y"), []) { Picture = picture });

        var (high, low) = (
            Extent(bitmap, Colours.Sequential[^1].ToSKColor(), 0.7),
            Extent(bitmap, Colours.Sequential[0].ToSKColor(), 0.7)
        );
        Assert.That((double)high.Width / high.Height, Is.EqualTo(3).Within(0.05));
        Assert.That(
            new[] { high.Left, high.Bottom, 2 * high.Height },
            Is.EqualTo(new[] { low.Left, low.Bottom, low.Height }).Within(4)
        );
    }

    [Test]
    public void Fine_phase_is_averaged_as_a_direction()
    {
        var picture = Picture("phase", Box.Square(2400), 2400, 2, (x, _) => x % 2 == 0 ? 3.14 : -3.14) with
        {
            Cyclic = true,
        };
        using var bitmap = Draw(new(new("x"), new("y"), []) { Picture = picture });

        Assert.That(
            bitmap.GetPixel(bitmap.Width / 2, bitmap.Height / 2),
            Is.AnyOf(Colours.Cyclic[0].ToSKColor(), Colours.Cyclic[^1].ToSKColor())
        );
    }

    [Test]
    public void The_cyclic_map_closes_and_repeats_no_colour()
    {
        var steps = Colours.Cyclic.Zip([.. Colours.Cyclic.Skip(1), Colours.Cyclic[0]], (a, b) =>
            Math.Abs(a.R - b.R) + Math.Abs(a.G - b.G) + Math.Abs(a.B - b.B)
        );

        Assert.That(steps, Is.All.LessThan(25));
        Assert.That(Colours.Cyclic, Is.Unique);
    }

    [Test]
    public void A_hot_pixel_does_not_set_the_colour_scale() =>
        Assert.That(
            new ColourScale([Picture("n", Box.Square(100), 100, 100, (x, y) => x + y == 0 ? 1e6 : x)]).Range,
            Is.EqualTo(new Scale(0, 99))
        );

    [Test]
    public void A_legend_goes_where_there_is_no_ink_or_nowhere()
    {
        var space = new FreeSpace(new(200, 100));
        space.Mark([new(0, 0), new(1, 1), new(1, 0), new(0, 0.3)]);

        Assert.That(space.Find(new(40, 20)), Is.EqualTo(new SKPoint(7, 7)));
        Assert.That(space.Find(new(120, 50)), Is.Null);
    }

    [Test]
    public void Threads_draw_the_same_bytes()
    {
        var figure = new Figure(
            "",
            [new(new("T [nK]"), new("alpha_prime"), [new("Ωμέγα", [1, 2, 3], [1, 4, 9], [1, 1, 1])])]
        );

        var files = Enumerable
            .Range(0, 4)
            .AsParallel()
            .WithDegreeOfParallelism(4)
            .Select(_ => new PngRenderer().Render(figure))
            .ToList();

        Assert.That(files.Select(Convert.ToHexString).Distinct().Count(), Is.EqualTo(1));
    }

    private static SKBitmap Draw(Panel panel) => SKBitmap.Decode(new PngRenderer().Render(new("", [panel])));

    /// <summary>The box round all pixels of a colour, within a fraction of the width from the left.</summary>
    private static SKRectI Extent(SKBitmap bitmap, SKColor colour, double within = 1)
    {
        var (pixels, width) = (bitmap.Pixels, bitmap.Width);
        var found = Enumerable
            .Range(0, pixels.Length)
            .Where(i => pixels[i] == colour && i % width < within * width)
            .ToList();
        return found.Count == 0
            ? SKRectI.Empty
            : new(found.Min(i => i % width), found[0] / width, found.Max(i => i % width) + 1, found[^1] / width + 1);
    }
}
