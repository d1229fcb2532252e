using OxyPlot;

namespace CField.Reports;

/// <summary>The colours of series and of pictures.</summary>
internal static class Colours
{
    /// <summary>The steps in a colour map: too many to see, and few enough for pictures to compress well.</summary>
    private const int Levels = 96;

    /// <summary>Okabe and Ito's palette, without its yellow, which is faint on white.</summary>
    private static readonly OxyColor[] OkabeIto =
    [
        .. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000".Split(' ').Select(OxyColor.Parse),
    ];

    public static OxyColor Neutral { get; } = OxyColor.FromRgb(70, 70, 70);

    public static IReadOnlyList<OxyColor> Sequential { get; } = [.. OxyPalettes.Viridis(Levels).Colors];

    /// <summary>
    /// From −π to π: light, blue, dark, orange and light again. It is a closed loop in the perceptual space Oklab.
    /// </summary>
    public static IReadOnlyList<OxyColor> Cyclic { get; } =
    [
        .. Enumerable
            .Range(0, Levels)
            .Select(level =>
            {
                var (sin, cos) = Math.SinCos(Math.PI * (2 * (level + 0.5) / Levels - 1));
                return FromOklab(0.64 - 0.25 * cos, 0.02 + 0.045 * sin + 0.025 * cos, 0.105 * sin - 0.015 * cos);
            }),
    ];

    /// <summary>The colour of one of <paramref name="count"/> series.</summary>
    public static OxyColor OfSeries(int index, int count) =>
        count <= OkabeIto.Length ? OkabeIto[index] : Sequential[(int)(0.88 * Levels * index / (count - 1))];

    /// <summary>Björn Ottosson's conversion from Oklab to sRGB.</summary>
    private static OxyColor FromOklab(double lightness, double a, double b)
    {
        var l = Math.Pow(lightness + 0.3963378 * a + 0.2158038 * b, 3);
        var m = Math.Pow(lightness - 0.1055613 * a - 0.0638542 * b, 3);
        var s = Math.Pow(lightness - 0.0894842 * a - 1.2914855 * b, 3);
        return OxyColor.FromRgb(
            Encode(4.0767417 * l - 3.3077116 * m + 0.2309699 * s),
            Encode(-1.2684380 * l + 2.6097574 * m - 0.3413194 * s),
            Encode(-0.0041961 * l - 0.7034186 * m + 1.7076147 * s)
        );
    }

    private static byte Encode(double linear) =>
        (byte)
            Math.Round(
                255 * Math.Clamp(linear <= 0.0031308 ? 12.92 * linear : 1.055 * Math.Pow(linear, 1 / 2.4) - 0.055, 0, 1)
            );
}
