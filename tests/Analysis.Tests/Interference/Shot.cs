using CField.Interference;

namespace CField.Tests.Interference;

/// <summary>A laboratory image with planted fringes. Lengths are in pixels.</summary>
internal sealed record Shot
{
    public int Columns { get; init; } = 80;

    public int Rows { get; init; } = 200;

    public double Pixel { get; init; } = 1;

    public double Centre { get; init; } = 93.4;

    public double Width { get; init; } = 25;

    public double Spacing { get; init; } = 17.3;

    public double Background { get; init; } = -0.1;

    public double Noise { get; init; } = 0.03;

    public ulong Seed { get; init; } = 1;

    /// <summary>c·e^{iθ} along x.</summary>
    public Func<double, Complex> Fringes { get; init; } =
        x => Complex.FromPolarCoordinates(0.4, 1 + 0.5 * Math.Sin(x / 9));

    /// <summary>The cloud's density at x and at z in widths from the centre.</summary>
    public Func<double, double, double> Cloud { get; init; } = (_, u) => Gauss(u);

    /// <summary>What the light adds at x and z.</summary>
    public Func<double, double, double> Light { get; init; } = (_, _) => 0;

    public static IFringeFitter Fitter(string name) =>
        name == "fourier" ? new FourierFitter() : new LeastSquaresFitter();

    public static double Gauss(double u) => Math.Exp(-u * u / 2);

    public static StepResult Analyse(Fringes.Options options, IEnumerable<Grid<double>> images)
    {
        var observable = new Fringes(options);
        Sample[] samples =
        [
            .. images.Select(
                (image, i) => new Sample(new(image.Box) { Periodic = false }, i) { Image = image, Name = $"shot{i}" }
            ),
        ];
        return observable.Summarize(
            Averages.Of(samples, observable.Measure),
            new("images", new() { Gas = samples[0].Gas })
        );
    }

    public static Fringes.Options Defaults() =>
        new() { Fitter = new LeastSquaresFitter(), Detector = new PhaseGradient(new()) };

    public Grid<double> Image()
    {
        var random = new RandomStream(Seed, "shot");
        var image = new Grid<double>(new(Columns * Pixel, Rows * Pixel), Columns, Rows, new double[Columns * Rows]);
        for (var x = 0; x < Columns; x++)
        {
            var fringes = Fringes(x);
            for (var z = 0; z < Rows; z++)
            {
                var wave = fringes * Complex.FromPolarCoordinates(1, 2 * Math.PI * (z - Centre) / Spacing);
                image[z, x] =
                    Background
                    + Cloud(x, (z - Centre) / Width) * (1 + wave.Real)
                    + Light(x, z)
                    + Noise * random.NextGaussianPair().Real;
            }
        }

        return image;
    }
}
