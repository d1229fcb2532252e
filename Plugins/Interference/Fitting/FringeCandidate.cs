using MathNet.Numerics.Statistics;

namespace CField.Interference;

/// <summary>
/// A fitted ripple, and the tests that tell matter-wave fringes from noise, from the shape of a cloud and from fringes
/// in the light.
/// </summary>
internal sealed class FringeCandidate(Cloud cloud, FringeModel model)
{
    /// <summary>
    /// The least kσ: a little over two fringes within ±2σ. Coarser ripples cannot be told from a flat top, a shoulder
    /// or two clouds.
    /// </summary>
    public const double LeastKSigma = 3.5;

    /// <summary>
    /// Above 1 the density would be negative; the margin is for noise and for a poorly known background.
    /// </summary>
    public const double MostContrast = 1.25;

    // A line has fallen to 1% this far from its middle, in kσ.
    private const double LineReach = 3;

    private ColumnFit? fit;
    private Grid<double>? ripple;
    private RippleSpectrum? spectrum;

    public Cloud Cloud => cloud;

    public FringeModel Model => model;

    /// <summary>Whether it counts because the model fits to the noise, and not because of its spectrum.</summary>
    public bool IsClean { get; init; }

    public RippleSpectrum Spectrum => spectrum ??= new(Ripple, model.Envelope);

    private ColumnFit Fit => fit ??= new(cloud.Strips, model);

    private Grid<double> Ripple => ripple ??= Fit.Ripple();

    /// <summary>Why these are not matter-wave fringes; null if they are.</summary>
    public string? Objection() =>
        !HasCloud() ? "no cloud has its centre within the frame"
        : model.Envelope.Overfills(cloud.Strips.Rows) ? "no cloud ends within the frame, and no clean ripple crosses it"
        : !model.IsResolved ? "the only ripple is as fine as the pixels"
        : !(model.KSigma >= LeastKSigma) ? "no ripple repeats more than twice across the cloud"
        : !StandsOut() ? "no single spacing stands out from the noise and the cloud's shape"
        : !FollowsEnvelope() ? "the ripple does not fade with the cloud, so it comes from the light"
        : Contrast() > MostContrast ? "the ripple is deeper than the cloud, so it comes from the light"
        : !OutweighsMisfit() ? "the ripple cannot be told from the cloud's shape"
        : null;

    /// <summary>
    /// The level of the rows beyond the cloud, if the frame has enough. The fitted background is off where the cloud is
    /// not Gaussian.
    /// </summary>
    public double OuterLevel()
    {
        var (first, count) = model.Envelope.Within(3, Ripple.Rows);
        var outer = cloud.Strips.RowMeans().Where((_, row) => row < first || row >= first + count).ToList();
        return outer.Count >= model.Envelope.Width / 2 ? outer.Average() : model.Envelope.Background;
    }

    /// <summary>
    /// Under a cloud with sharp edges the fit sinks the background, to make room for a Gaussian's tails, and so lowers
    /// the contrast. If the frame's ends are level and the model misses them by far more than they vary, they give the
    /// background instead.
    /// </summary>
    public FringeCandidate WithBackgroundFromEnds()
    {
        var residuals = cloud.Strips with { Values = new double[cloud.Strips.Values.Length] };
        Fit.WriteResiduals(residuals.Values);
        var margin = Math.Max(3, residuals.Rows / 16);
        double[] Ends(Grid<double> strips) =>
            [.. strips.RowMeans().Where((_, row) => row < margin || row >= strips.Rows - margin)];
        var seen = Ends(cloud.Strips);
        if (!(4 * seen.StandardDeviation() < Ends(residuals).RootMeanSquare()))
        {
            return this;
        }

        var level = model with { Envelope = model.Envelope with { Background = seen.Average() } };
        return new(cloud, level.Refine(cloud, FreeParameters.Shape | FreeParameters.WaveNumber));
    }

    public bool HasCloud() =>
        model.Envelope is { Centre: > 0, Width: > 1 }
        && model.Envelope.Centre < cloud.Strips.Rows
        && Fit.Heights.Sum() > 0;

    /// <summary>The mean of |F|² over the strips.</summary>
    public double FringePower() =>
        Enumerable.Range(0, cloud.Strips.Columns).Average(strip => Math.Pow(Fit.Amplitude(strip).Magnitude, 2));

    public double Contrast() => Math.Sqrt(FringePower() / Fit.Heights.Average(height => height * height));

    /// <summary>The sum of squares that the fit leaves in the strips.</summary>
    public double Residual()
    {
        var residuals = new double[cloud.Strips.Values.Length];
        Fit.WriteResiduals(residuals);
        return ImageSums.Dot(residuals, residuals);
    }

    public double Misfit() => Fit.Misfit();

    /// <summary>The variance of the noise in a strip.</summary>
    public double Noise() => Math.Max(0, Fit.PixelNoise().Average(rms => rms * rms) - Fit.Misfit());

    /// <summary>
    /// Fringes make one narrow line. A dense core makes a broad hump, and a ring or an edge makes a train of lines.
    /// </summary>
    private bool StandsOut()
    {
        var line = model.KSigma;
        var floor = Spectrum.Floor(line);
        var peak = Spectrum.Band(line - 0.5, line + 0.5).DefaultIfEmpty().Max();
        var valley = Spectrum.Band(line - LineReach, line).DefaultIfEmpty().Min();
        var beyond = Spectrum.Band(line + LineReach, line + 2 * LineReach).DefaultIfEmpty().Max();

        // The power of noise in m strips passes t times its mean with a chance of about exp(−m·(t − 1 − ln t)).
        var ratio = peak / floor;
        var significant = ratio > 4 && (floor == 0 || Ripple.Columns * (ratio - 1 - Math.Log(ratio)) > 25);
        return significant && peak - floor > 4 * (Math.Max(valley, beyond) - floor);
    }

    /// <summary>Whether a wave under the envelope explains more than a wave of even height.</summary>
    private bool FollowsEnvelope()
    {
        var even = new double[Ripple.Rows];
        var (first, count) = model.Envelope.Within(3, Ripple.Rows);
        Array.Fill(even, 1, first, count);
        return Explained(model.Envelope.Shape(Ripple.Rows)) > Explained(even);
    }

    /// <summary>
    /// A cloud that is not Gaussian leaves a ripple too, but also much that the model misses, and the fewer the fringes
    /// the better it mimics them. Nor has it troughs, for which the contrast must pass about 4/(kσ)². Fainter fringes
    /// count only if the model misses almost nothing.
    /// </summary>
    private bool OutweighsMisfit()
    {
        const double Strict = 0.01;
        const double Lenient = 0.5;
        var hasTroughs = Contrast() > 4 / (model.KSigma * model.KSigma);
        var allowed = hasTroughs ? Math.Min(Lenient, Strict * Math.Pow(model.KSigma / LeastKSigma, 6)) : Strict;
        return Contrast() > 1e-3 && Fit.Misfit() < allowed * FringePower();
    }

    private double Explained(double[] window)
    {
        var (real, imaginary) = model.Carrier(window);
        return Ripple.Project(real, 0).Concat(Ripple.Project(imaginary, 0)).Sum(part => part * part)
            / ImageSums.Dot(window, window);
    }
}
