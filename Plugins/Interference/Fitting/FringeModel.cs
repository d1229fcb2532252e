namespace CField.Interference;

/// <summary>
/// What the columns share in B + A(x)·G(z)·[1 + c(x)·cos(kz + θ(x))]. Lengths are in rows, and z counts from G's
/// centre.
/// </summary>
internal readonly record struct FringeModel(Envelope Envelope, double WaveNumber)
{
    /// <summary>kσ, the fringes' phase across one width of the envelope.</summary>
    public double KSigma => WaveNumber * Envelope.Width;

    /// <summary>Whether a fringe spans enough pixels to show.</summary>
    public bool IsResolved => WaveNumber < 0.85 * Math.PI;

    /// <summary>The real and imaginary parts of window(z)·e^{−ikz}.</summary>
    public (double[] Real, double[] Imaginary) Carrier(double[] window)
    {
        double[] real = new double[window.Length];
        double[] imaginary = new double[window.Length];
        var wave = Complex.FromPolarCoordinates(1, WaveNumber * Envelope.Centre);
        var turn = Complex.FromPolarCoordinates(1, -WaveNumber);
        for (var row = 0; row < window.Length; row++, wave *= turn)
        {
            (real[row], imaginary[row]) = (window[row] * wave.Real, window[row] * wave.Imaginary);
        }

        return (real, imaginary);
    }

    /// <summary>
    /// The nearest least-squares fit to a cloud. The columns' own parameters are linear, and are solved for at each
    /// step.
    /// </summary>
    public FringeModel Refine(Cloud cloud, FreeParameters free = FreeParameters.All)
    {
        // The scale of a parameter is a large change of it.
        var (centre, width, background) = Envelope;
        (double Start, double Scale, FreeParameters Kind)[] all =
        [
            (centre, width, FreeParameters.Shape),
            (width, width, FreeParameters.Shape),
            (background, cloud.Peak, FreeParameters.Background),
            (WaveNumber, 1 / Math.Min(width, cloud.Strips.Rows), FreeParameters.WaveNumber),
        ];
        var fitted = Array.FindAll(all, parameter => free.HasFlag(parameter.Kind));

        FringeModel With(double[] values)
        {
            var next = 0;
            var p = Array.ConvertAll(all, parameter => free.HasFlag(parameter.Kind) ? values[next++] : parameter.Start);
            return new(new(Centre: p[0], Width: Math.Abs(p[1]), Background: p[2]), WaveNumber: Math.Abs(p[3]));
        }

        void Residuals(double[] values, double[] into) =>
            new ColumnFit(cloud.Strips, With(values)).WriteResiduals(into);
        var search = new Marquardt(cloud.Strips.Values.Length, Residuals)
        {
            Scales = Array.ConvertAll(fitted, parameter => parameter.Scale),
            Tolerance = 1e-4,
            MostSteps = 30,
        };
        return With(search.From(Array.ConvertAll(fitted, parameter => parameter.Start)).Parameters);
    }
}
