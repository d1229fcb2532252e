namespace CField.Interference;

/// <summary>What the columns share in B + A(x)·G(z)·[1 + c(x)·cos(kz + θ(x))]. Lengths are in rows, and z counts from G's centre.</summary>
internal readonly record struct FringeModel(Envelope Envelope, double WaveNumber)
{
    /// <summary>kσ, the fringes' phase across one width of the envelope.</summary>
    public double Fineness => WaveNumber * Envelope.Width;

    /// <summary>The real and imaginary parts of window(z)·e^{−ikz}.</summary>
    public (double[] Real, double[] Imaginary) Carrier(double[] window)
    {
        double[] real = new double[window.Length], imaginary = new double[window.Length];
        var wave = Complex.FromPolarCoordinates(1, WaveNumber * Envelope.Centre);
        var turn = Complex.FromPolarCoordinates(1, -WaveNumber);
        for (var row = 0; row < window.Length; row++, wave *= turn)
        {
            (real[row], imaginary[row]) = (window[row] * wave.Real, window[row] * wave.Imaginary);
        }

        return (real, imaginary);
    }

    /// <summary>The nearest least-squares fit to a cloud. The columns' own parameters are linear, and are solved for at each step.</summary>
    public FringeModel Refine(Cloud cloud)
    {
        var (centre, width, background) = Envelope;
        return From(GaussNewton.Minimize(
            [centre, width, background, WaveNumber],
            [width, width, cloud.Peak, 1 / width],
            cloud.Strips.Values.Length,
            (parameters, residuals) => new ColumnFit(cloud.Strips, From(parameters)).WriteResiduals(residuals)));

        static FringeModel From(double[] parameters) => new(new(parameters[0], Math.Abs(parameters[1]), parameters[2]), Math.Abs(parameters[3]));
    }
}
