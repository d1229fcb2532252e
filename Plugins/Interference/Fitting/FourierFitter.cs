namespace CField.Interference;

/// <summary>
/// c·e^{iθ} = 2·ñ(k)/ñ(0), where ñ is a column's Fourier transform through a wide window and k is the peak of the power
/// spectrum. The ratio does not depend on the envelope's shape, at the price of a little more noise than a fit has.
/// </summary>
[Plugin("fourier", "Demodulates each column of the image at the peak of the power spectrum.", ResultsVersion = 1)]
internal sealed class FourierFitter : IFringeFitter
{
    // In widths of the envelope.
    private const double WindowWidth = 2;

    public FringeProfile Fit(Grid<double> image)
    {
        var found = FringeSearch.Find(image);
        if (found.IsClean)
        {
            // Few or cropped fringes make no separate sideband, and the model is known to fit them.
            return LeastSquaresFitter.Profile(image, found);
        }

        var envelope = found.Model.Envelope with { Background = found.OuterLevel() };
        var peak = found
            .Spectrum.Peaks()
            .DefaultIfEmpty(found.Model.KSigma)
            .MinBy(peak => Math.Abs(peak - found.Model.KSigma));
        var model = found.Model with { WaveNumber = peak / envelope.Width };

        var window = (envelope with { Width = WindowWidth * envelope.Width }).Shape(image.Rows);
        var shape = envelope.Shape(image.Rows);
        var (real, imaginary) = model.Carrier(window);
        var area = ImageSums.Dot(window, shape);

        // Where the frame cuts the cloud off, the envelope leaks into the sideband. Making the carrier orthogonal to it
        // stops that.
        real.AsSpan().AddScaled(-ImageSums.Dot(real, shape) / area, window);
        imaginary.AsSpan().AddScaled(-ImageSums.Dot(imaginary, shape) / area, window);

        var zero = image.Project(window, envelope.Background);
        double[] inPhase = image.Project(real, envelope.Background);
        double[] quadrature = image.Project(imaginary, envelope.Background);
        var noise = new ColumnFit(image, model).PixelNoise();
        var gain = Math.Sqrt(2 * ImageSums.Dot(window, window)) / area;
        return found.Cloud.Profile(image, model, x =>
            (
                Height: zero[x] / area,
                Amplitude: 2 / area * new Complex(inPhase[x], quadrature[x]),
                Error: gain * noise[x]
            )
        );
    }
}
