using MathNet.Numerics.Statistics;

namespace CField.Interference;

/// <summary>
/// The power along z of what is left of a cloud without its envelope, seen through that envelope. Strips add in power,
/// so fringes whose phase wanders along x do not cancel. Wave numbers are given as kσ: fringes that follow the envelope
/// make a line exp(−(δkσ)²/2).
/// </summary>
internal sealed class RippleSpectrum
{
    private readonly double[] power;
    private readonly double step;

    public RippleSpectrum(Grid<double> ripple, Envelope envelope)
    {
        var shape = envelope.Shape(ripple.Rows);
        var (first, count) = envelope.Within(3.5, ripple.Rows);
        var size = Fourier.GoodSize(Math.Max(16, (int)(12 * envelope.Width)));
        step = 2 * Math.PI / size * envelope.Width;

        // One strip is a row here, and two go through one complex transform. The transform across the strips leaves the
        // summed power as it is.
        var pairs = (ripple.Columns + 1) / 2;
        var lines = new Complex[size * pairs];
        for (var strip = 0; strip < ripple.Columns; strip++)
        {
            var part = strip % 2 == 0 ? Complex.One : Complex.ImaginaryOne;
            for (var i = 0; i < count; i++)
            {
                lines[strip / 2 * size + i] += part * (shape[first + i] * ripple[first + i, strip]);
            }
        }

        Fourier.Transform(lines, size, pairs, -1);
        power = new double[size / 2 + 1];
        for (var pair = 0; pair < pairs; pair++)
        {
            for (var i = 0; i < power.Length; i++)
            {
                Complex up = lines[pair * size + i];
                Complex down = lines[pair * size + (size - i) % size];
                power[i] += (up * Complex.Conjugate(up)).Real + (down * Complex.Conjugate(down)).Real;
            }
        }
    }

    /// <summary>
    /// The local maxima, strongest first. A parabola through ln(power) places each, which is exact for a Gaussian line.
    /// </summary>
    public IEnumerable<double> Peaks()
    {
        bool IsMaximum(int i) => power[i] > power[i - 1] && power[i] >= power[i + 1];
        double Vertex(int i)
        {
            var rise = Math.Log(power[i] / power[i - 1]);
            var fall = Math.Log(power[i] / power[i + 1]);
            return step * (i + (rise - fall) / (2 * (rise + fall)));
        }

        var maxima = Enumerable.Range(1, power.Length - 2).Where(IsMaximum);
        return maxima.OrderByDescending(i => power[i]).Select(Vertex);
    }

    /// <summary>The power between two values of kσ.</summary>
    public IEnumerable<double> Band(double from, double to) =>
        power.Where((_, i) => i * step >= from && i * step <= to);

    /// <summary>
    /// The level of the noise round a line. Noise need not be white, so the nearby level counts if it is the higher.
    /// </summary>
    public double Floor(double line)
    {
        var nearby = Band(Math.Max(5, line - 12), line - 3).Concat(Band(line + 3, line + 12));
        var everywhere = Band(0, line - 3).Concat(Band(line + 3, double.MaxValue));
        return Math.Max(everywhere.DefaultIfEmpty().Median(), nearby.DefaultIfEmpty().Median());
    }
}
