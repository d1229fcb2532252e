using MathNet.Numerics.Distributions;

namespace CField.Imaging;

/// <summary>
/// Resonant light on its way through the atoms. A share t of it passes, by Beer's law with saturation s = I/I_sat:
///     σ·n = −ln t + s·(1 − t).
/// </summary>
internal sealed class Probe(CameraOptions options, Gas gas)
{
    // A pixel without light counts as having had this much: a share of the probe, or else half a photon.
    private const double LeastShare = 1e-30;
    private const double LeastCount = 0.5;

    // With fewer photons than this, the logarithm is mostly noise.
    private const double FewCounts = 3;

    private readonly double saturation = options.Photons / options.SaturationCounts ?? 0;

    public double CrossSection => options.CrossSection ?? 3 * Wavelength * Wavelength / (2 * Math.PI);

    // The D2 lines, in µm.
    private double Wavelength =>
        options.Wavelength
        ?? Math.Round(gas.Units.Mass) switch
        {
            6 or 7 => 0.6710,
            23 => 0.5892,
            39 or 40 or 41 => 0.7667,
            85 or 87 => 0.7802,
            133 => 0.8523,
            _ => throw new InputException("give the probe's 'wavelength' for this atom", "wavelength"),
        };

    /// <summary>The density that passes this share of the light.</summary>
    public double Density(double passed) =>
        (-Math.Log(Math.Max(passed, LeastShare)) + saturation * (1 - passed)) / CrossSection;

    /// <summary>
    /// 1 − I/I₀ behind a lens. The light's amplitude √t loses the wave numbers beyond NA·2π/λ, and the rest turn by
    /// −k²·z·λ/4π.
    /// </summary>
    public Grid<double> ShadowThroughLens(Grid<double> density, bool periodic)
    {
        var (aperture, light) = (options.Aperture!.Value, 2 * Math.PI / Wavelength);
        var spread = 2 * Math.Abs(options.Defocus) * aperture + 8 * Wavelength / aperture;
        var (x, y) = Frame.Of(density);
        (x, y) = periodic ? (x, y) : (x.Around(x.Length + spread), y.Around(y.Length + spread));

        var scattered = new Frame(x, y).Holding(density.Map(n => (Complex)(Math.Sqrt(Passed(n)) - 1)));
        Fourier.Transform(scattered.Values, x.Points, y.Points, -1);
        for (var i = 0; i < scattered.Values.Length; i++)
        {
            var k = double.Hypot(x.WaveNumber(i % x.Points), y.WaveNumber(i / x.Points));
            var size = k <= aperture * light ? 1.0 / scattered.Values.Length : 0;
            scattered.Values[i] *= Complex.FromPolarCoordinates(size, -k * k * options.Defocus / (2 * light));
        }

        Fourier.Transform(scattered.Values, x.Points, y.Points, +1);
        return scattered.Map(wave => 1 - FieldEnergy.Dot(1 + wave, 1 + wave));
    }

    /// <summary>The camera's output for a density on its pixels, and the share of them that are all but dark.</summary>
    public (Grid<double>[] Images, double OpaqueShare) Record(Grid<double> density, Random random)
    {
        var passed = density.Map(Passed);
        if (options.Photons is not { } photons)
        {
            return ([options.Output == CameraOutput.Density ? density : passed.Map(t => -Math.Log(t))], 0);
        }

        double Count(double mean) =>
            (mean > 0 ? Poisson.Sample(random, Math.Min(mean, 2e9)) : 0)
            + options.ReadNoise * random.NextGaussianPair().Real;
        var atoms = passed.Map(t => Count(photons * t));
        var probe = passed.Map(_ => Count(photons));
        var dark = passed.Map(_ => Count(0));

        double Analysed(double count, int i)
        {
            var behind = Math.Max(count - dark.Values[i], LeastCount);
            var before = Math.Max(probe.Values[i] - dark.Values[i], LeastCount);
            var opticalDensity = Math.Log(before / behind);
            return options.Output == CameraOutput.OpticalDensity
                ? opticalDensity
                : (opticalDensity + ((before - behind) / options.SaturationCounts ?? 0)) / CrossSection;
        }

        var opaque =
            passed.Values.Count(t => photons * t < FewCounts + 2 * options.ReadNoise) / (double)passed.Values.Length;
        return options.Output == CameraOutput.Frames
            ? ([atoms, probe, dark], opaque)
            : ([atoms with { Values = [.. atoms.Values.Select(Analysed)] }], opaque);
    }

    // Newton's method in y = −ln t. The function is concave, so it converges from below.
    private double Passed(double density)
    {
        var wanted = CrossSection * density;
        var y = wanted / (1 + saturation);
        for (var (round, step) = (0, saturation); Math.Abs(step) > 1e-12 && round < 100; round++)
        {
            var t = Math.Exp(-y);
            step = (wanted - y - saturation * (1 - t)) / (1 + saturation * t);
            y += step;
        }

        return Math.Exp(-y);
    }
}
