namespace CField.Interference;

/// <summary>
/// The fit of Foster, Blakie and Davis, with a constant background and an envelope whose height varies along x.
/// </summary>
[Plugin(
    "least-squares",
    "Fits a Gaussian envelope with cosine fringes to each column of the image.",
    ResultsVersion = 1
)]
internal sealed class LeastSquaresFitter : IFringeFitter
{
    public FringeProfile Fit(Grid<double> image) => Profile(image, FringeSearch.Find(image));

    public static FringeProfile Profile(Grid<double> image, FringeCandidate found)
    {
        var fit = new ColumnFit(image, found.Model);
        var noise = fit.PixelNoise();
        var gain = fit.NoiseGain;
        return found.Cloud.Profile(image, found.Model, x => (fit.Heights[x], fit.Amplitude(x), gain * noise[x]));
    }
}
