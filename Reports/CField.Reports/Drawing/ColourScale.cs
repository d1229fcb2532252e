using OxyPlot.Axes;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace CField.Reports;

/// <summary>Maps one quantity to colours, and draws its colour bar.</summary>
internal sealed class ColourScale
{
    private const float Gap = 6;
    private const float BarWidth = 7;
    private const double Outliers = 0.001;
    private const int MostProbes = 60_000;

    private readonly Label quantity;
    private readonly bool cyclic;
    private readonly SKColor[] colours;

    /// <summary>One scale for pictures of the same quantity.</summary>
    public ColourScale(IReadOnlyList<Picture> pictures)
    {
        (quantity, cyclic) = (pictures[0].Quantity, pictures[0].Cyclic);
        colours = [.. (cyclic ? Colours.Cyclic : Colours.Sequential).Select(colour => colour.ToSKColor())];
        Range = cyclic ? new(-Math.PI, Math.PI) : Bulk(pictures);
    }

    public Scale Range { get; }

    /// <summary>White for NaN. Angles wrap, and other values stop at the ends of the scale.</summary>
    public SKColor this[double value]
    {
        get
        {
            var fraction = Math.Clamp((value - Range.Min) / (Range.Max - Range.Min), -1000, 1000);
            var level = (cyclic ? fraction - Math.Floor(fraction) : fraction) * colours.Length;
            return !double.IsFinite(value) ? SKColors.White : colours[Math.Clamp((int)level, 0, colours.Length - 1)];
        }
    }

    /// <summary>A scale for each quantity among some pictures.</summary>
    public static Dictionary<(Label Quantity, bool Cyclic), ColourScale> For(IEnumerable<Picture> pictures) =>
        pictures
            .GroupBy(picture => (picture.Quantity, picture.Cyclic))
            .ToDictionary(same => same.Key, same => new ColourScale([.. same]));

    /// <summary>The room that the bar needs to the right of a picture.</summary>
    public float Room(float fontSize) =>
        Gap + BarWidth + Frame.LabelGap(true) + Marks().Widest(fontSize) + 2 * fontSize;

    public void DrawBar(Surface surface, SKRect picture, float fontSize)
    {
        var bar = SKRect.Create(picture.Right + Gap, picture.Top, BarWidth, picture.Height);
        Raster.Draw(surface, [.. Enumerable.Reverse(colours)], 1, bar);
        var ticks = Marks();
        var stride = (int)Math.Ceiling(ticks.Major.Count * fontSize / (bar.Height + fontSize));
        ticks = new([.. ticks.Major.Where((_, index) => index % stride == 0)], []);
        new Frame(fontSize, ticksOutside: true)
            .With(AxisPosition.Right, ticks)
            .With(AxisPosition.Bottom, Ticks.None)
            .Draw(surface, bar);
        StyledText
            .Marked(Symbols.WithUnit(quantity), fontSize)
            .DrawUpright(surface.SkCanvas, picture.Right + Room(fontSize) - fontSize, bar.MidY);
    }

    private static Scale Bulk(IReadOnlyList<Picture> pictures)
    {
        var (low, high) = (pictures.Min(picture => picture.Lowest), pictures.Max(picture => picture.Highest));
        if (low is null || high is null)
        {
            var values = SortedProbes(pictures);
            var skip = (int)(Outliers * values.Count);
            skip = values[skip] < values[^(skip + 1)] ? skip : 0;
            (low, high) = (low ?? values[skip], high ?? values[^(skip + 1)]);
        }

        return Scale.Fit(new("", Min: low, Max: high), []);
    }

    private static List<double> SortedProbes(IReadOnlyList<Picture> pictures)
    {
        // An odd stride does not keep to the same columns of a grid whose side is a power of two.
        var stride = (int)(pictures.Sum(picture => (long)picture.Data.Values.Length) / MostProbes) | 1;
        var probes = new List<double>();
        foreach (var values in pictures.Select(picture => picture.Data.Values))
        {
            for (var i = 0; i < values.Length; i += stride)
            {
                if (double.IsFinite(values[i]))
                {
                    probes.Add(values[i]);
                }
            }
        }

        probes.Sort();
        return probes.Count > 0 ? probes : [0];
    }

    private Ticks Marks() => cyclic ? Ticks.Phase : Ticks.For(Range, 13, horizontal: false);
}
