namespace CField.Interference;

/// <summary>
/// What the columns share in B + A(x)·G(z)·[1 + c(x)·cos(kz + θ(x))]. Lengths are in rows, and z counts from G's
/// centre.
/// </summary>
internal readonly record struct FringeModel(Envelope Envelope, double WaveNumber)
{
    /// <summary>kσ, the fringes' phase across one width of the envelope.</summary>
    public double Fineness => WaveNumber * Envelope.Width;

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
    public FringeModel Refine(Cloud cloud, Freedom free = Freedom.All)
    {
        var (centre, width, background) = Envelope;
        double[] start = [centre, width, background, WaveNumber];
        double[] scales = [width, width, cloud.Peak, 1 / Math.Min(width, cloud.Strips.Rows)];
        Freedom[] kinds = [Freedom.Shape, Freedom.Shape, Freedom.Background, Freedom.WaveNumber];
        int[] fitted = [.. Enumerable.Range(0, kinds.Length).Where(i => free.HasFlag(kinds[i]))];
        return From(
            GaussNewton.Minimize(
                Array.ConvertAll(fitted, i => start[i]),
                Array.ConvertAll(fitted, i => scales[i]),
                cloud.Strips.Values.Length,
                (parameters, residuals) => new ColumnFit(cloud.Strips, From(parameters)).WriteResiduals(residuals)
            )
        );

        FringeModel From(double[] parameters)
        {
            double[] all =
            [
                .. start.Select((held, i) => Array.IndexOf(fitted, i) is >= 0 and var at ? parameters[at] : held),
            ];
            return new(new(all[0], Math.Abs(all[1]), all[2]), Math.Abs(all[3]));
        }
    }
}
