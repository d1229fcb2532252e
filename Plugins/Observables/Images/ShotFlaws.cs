namespace CField.Observables;

/// <summary>Tells the shots of a camera that would spoil a mean.</summary>
internal static class ShotFlaws
{
    private const int MostPairs = 4096;

    // With noise, hardly two pixels share the greatest value, unless something cuts it off.
    private const int Plateau = 10;

    /// <summary>Why a shot cannot be used, or null.</summary>
    public static string? Of(Grid<double> image, double background)
    {
        var values = image.Values;
        var (noise, greatest) = (Noise(image), values.Max());
        var isCeiling = greatest is 255 or 1023 or 4095 or 16383 or 65535;
        if ((isCeiling || noise > 1e-6 * Math.Abs(greatest)) && PileUp(values, greatest))
        {
            return "it is saturated: many pixels have the same greatest value";
        }

        // A small cloud is lost in the noise of a whole frame, so blocks of pixels are looked at too.
        bool ShowsAtoms(int blocks)
        {
            var means = new Picture("n", image).Shrunk(blocks).Data.Values;
            return means.Max() - background > 6 * noise * Math.Sqrt((double)means.Length / values.Length);
        }

        return ShowsAtoms(1) || ShowsAtoms(4) || ShowsAtoms(16) || ShowsAtoms(64)
            ? null
            : "it shows no atoms above the noise";
    }

    // Whole counts repeat by chance too, but then the greatest is rarer than the next.
    private static bool PileUp(double[] values, double greatest) =>
        values.AsSpan().Count(greatest) is >= Plateau and var count
        && (count == values.Length || count > values.AsSpan().Count(values.Where(value => value < greatest).Max()));

    // From the median difference of neighbours, which is 0.954 σ for white noise, and which a cloud hardly moves.
    private static double Noise(Grid<double> image)
    {
        var values = image.Values;
        var stride = values.Length / MostPairs | 1;
        var differences = Enumerable
            .Range(0, (values.Length - 1) / stride)
            .Select(pair => Math.Abs(values[pair * stride + 1] - values[pair * stride]));
        return MathNet.Numerics.Statistics.Statistics.Median(differences) / 0.954;
    }
}
