namespace CField.Observables;

/// <summary>
/// Power spectra of short series through a Hann window. Bin j lies at the frequency 2π·j/length, in radians a frame,
/// and is the mean of +ω and −ω. Over all frequencies from −π to π a spectrum integrates to the series' variance.
/// </summary>
internal sealed class Periodogram
{
    private readonly double[] window;
    private readonly double squares;

    public Periodogram(int length)
    {
        window = [.. Enumerable.Range(0, length).Select(t => Math.Pow(Math.Sin(Math.PI * (t + 0.5) / length), 2))];
        squares = window.Sum(w => w * w);
    }

    public int Length => window.Length;

    public int Bins => Length / 2 + 1;

    /// <summary>The distance between bins, in radians a frame.</summary>
    public double Step => 2 * Math.PI / Length;

    // Σ w(t)·w(t + τ) over Σ w², for each lag τ.
    private double[] Overlaps =>
        field ??= [
            .. Enumerable.Range(0, Length).Select(lag => window.Zip(window.Skip(lag), (a, b) => a * b).Sum() / squares),
        ];

    /// <summary>The spectrum of a series. Its mean, which may be left out, fills bins 0 and 1 alone.</summary>
    public double[] Of(Complex[] series, bool withMean)
    {
        var mean = withMean ? 0 : series.Zip(window, (value, w) => value * w).Aggregate(Complex.Add) / window.Sum();
        Complex[] transform = [.. series.Zip(window, (value, w) => (value - mean) * w)];
        Fourier.Transform(transform, Length, 1, +1);
        double Power(int bin) => transform[bin % Length].Squared() / (2 * Math.PI * squares);
        return [.. Enumerable.Range(0, Bins).Select(bin => (Power(bin) + Power(Length - bin)) / 2)];
    }

    /// <summary>
    /// What <see cref="Of"/> gives on average for a real correlation function of the lag. A fit to this is not biased
    /// by the window's own width.
    /// </summary>
    public double[] Expected(Func<int, double> correlation)
    {
        var transform = new Complex[Length];
        for (var lag = 0; lag < Length; lag++)
        {
            transform[lag] = (lag == 0 ? 1 : 2) * Overlaps[lag] * correlation(lag);
        }

        Fourier.Transform(transform, Length, 1, +1);
        return [.. transform.Take(Bins).Select(value => value.Real / (2 * Math.PI))];
    }
}
