using System.Globalization;
using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;

namespace CField.Importers;

/// <summary>What ImageJ, tifffile, OME and MetaMorph say of a file beyond TIFF's own tags, on its first page.</summary>
internal sealed partial class TiffDescription(Tiff tiff, long metaMorphPlanes)
{
    private readonly string text = tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].ToString() ?? "";

    private const TiffTag GdalNoData = (TiffTag)42113;

    /// <summary>The number that marks a pixel without a value.</summary>
    public double? NoData { get; } =
        tiff.GetField(GdalNoData) is [.., var field] ? TextNumber.Parse(field.ToString()?.Trim('\0', ' '))?.Real : null;

    /// <summary>To ImageJ a palette only colours the screen, and the stored numbers are the data.</summary>
    public bool IsImageJ => text.StartsWith("ImageJ=", StringComparison.Ordinal);

    /// <summary>Whether tifffile wrote it from an array, whose shape it then records.</summary>
    public bool IsFromArray => Shape().IsMatch(text);

    public bool IsTruncated => IsFromArray && text.Contains("\"truncated\": true", StringComparison.Ordinal);

    private long Images => (long)(ImageJ("images") ?? 0);

    private IEnumerable<long> ArrayShape =>
        Shape().Match(text).Groups[1].Captures.Select(length => long.Parse(length.Value, CultureInfo.InvariantCulture));

    public IEnumerable<string> Notes
    {
        get
        {
            if (Line is var (offset, scale))
            {
                yield return Invariant($"ImageJ's calibration gives {offset:G7} + {scale:G7} × the stored number.");
            }
            else if (ImageJ("cf") is not null)
            {
                yield return ArrayWarnings.Note("ImageJ's calibration is no straight line, and is not applied.");
            }

            if ((ImageJ("channels") ?? Number(OmeChannels().Match(text))) is > 1 and var channels && channels != Images)
            {
                yield return ArrayWarnings.Note(
                    Invariant($"its {channels} channels are all taken as frames. If they are atoms, probe and dark, ")
                        + "the option 'frames' must say so."
                );
            }
        }
    }

    // ImageJ's function 0 is a straight line. It stores signed 16-bit counts so, with an offset of −32768.
    private (double Offset, double Scale)? Line =>
        ImageJ("cf") == 0 && ImageJ("c0") is { } offset && ImageJ("c1") is { } scale ? (offset, scale) : null;

    /// <summary>
    /// The names of the axes of a stack of pages. tifffile cuts any array into pages by its first index.
    /// </summary>
    public string?[] Axes(IReadOnlyList<long> stack)
    {
        const int LeastLikelyWidth = 8;
        var letters = AxisLetters().Match(text).Groups[1].Value;
        var isWholeArray = ArrayShape.SequenceEqual(stack);
        if (isWholeArray && letters is ['X' or 'Y', _, _])
        {
            return
            [
                .. letters.Select(letter =>
                    letter == 'X' ? "x"
                    : letter == 'Y' ? "y"
                    : "t"
                ),
            ];
        }

        var areSlivers = isWholeArray && letters == "" && stack[2] < LeastLikelyWidth && stack[0] >= LeastLikelyWidth;
        return areSlivers && stack[1] >= LeastLikelyWidth ? []
            : letters.TrimEnd('S').EndsWith("XY", StringComparison.Ordinal) ? ["t", "x", "y"]
            : ["t", null, null];
    }

    public double[] Calibrate(double[] values) =>
        Line is var (offset, scale) ? Array.ConvertAll(values, value => offset + scale * value) : values;

    /// <summary>The number of frames that it announces, if they have the size of this page.</summary>
    public long Announced(TiffPage page)
    {
        var inShape = Limits.Product(ArrayShape) / Limits.Product([page.Width, page.Height, page.Channels]);
        return Math.Max(Math.Max(Images, metaMorphPlanes), double.IsInteger(inShape) ? (long)inShape : 0);
    }

    private static double? Number(Match match) =>
        double.TryParse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value)
            ? value
            : null;

    private double? ImageJ(string key) => IsImageJ ? Number(Regex.Match(text, $@"\n{key}=(\S+)")) : null;

    [GeneratedRegex("""^(?:\{.*?"shape":\s*\[|shape=\()(?>\s*([0-9]{1,12}),?)+[\])]""")]
    private static partial Regex Shape();

    [GeneratedRegex("\"axes\": *\"([A-Z]+)\"")]
    private static partial Regex AxisLetters();

    [GeneratedRegex("""\sSizeC="([0-9]+)""")]
    private static partial Regex OmeChannels();
}
