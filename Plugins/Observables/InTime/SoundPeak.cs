using MathNet.Numerics.LinearAlgebra;

namespace CField.Observables;

/// <summary>
/// Fits one peak of a spectrum with a damped oscillator, S(ω) ∝ ω₀²Γ/[(ω² − ω₀²)² + ω²Γ²], on a flat background.
/// Γ is the peak's full width, and the rate at which the wave's energy decays. Frequencies are in radians a frame.
/// </summary>
internal sealed class SoundPeak
{
    /// <summary>Lower bins lie within the window's width of ω = 0.</summary>
    public const int LowestBin = 2;

    // The fit takes in this many bins on each side of those in which the peak is above a quarter of its height.
    private const int Margin = 4;
    private const int MostSteps = 60;

    private readonly Periodogram periodogram;
    private readonly int first;
    private readonly double[] weights;

    private SoundPeak(Periodogram periodogram, double[] spectrum, double[] smooth, int top)
    {
        this.periodogram = periodogram;

        // The peak spans the bins in which ω·S(ω) is above a quarter of its height.
        bool IsHigh(int bin) => bin >= LowestBin && bin < smooth.Length && bin * smooth[bin] > top * smooth[top] / 4;
        var below = Enumerable.Range(1, top).TakeWhile(step => IsHigh(top - step)).Count();
        var above = Enumerable.Range(1, smooth.Length).TakeWhile(step => IsHigh(top + step)).Count();
        first = Math.Max(LowestBin, top - below - Margin);

        // The noise of a spectrum is proportional to its value. The floor keeps the far tails from deciding the fit.
        var inRange = smooth[first..Math.Min(smooth.Length, top + above + Margin + 1)];
        weights = Array.ConvertAll(inRange, value => 1 / (value + smooth[top] / 2));

        // The first guesses are the highest bin and about half of that span.
        var frequency = top * periodogram.Step;
        var width = Math.Max(0.2, (below + above - 2) / 2.0) * periodogram.Step;
        (Frequency, Damping) = Improve(spectrum, (frequency, Math.Min(width, frequency)));
    }

    /// <summary>ω₀; NaN if the fit failed.</summary>
    public double Frequency { get; }

    /// <summary>Γ.</summary>
    public double Damping { get; }

    /// <summary>
    /// The peak where ω·S(ω), the power that a drive would deposit, is greatest between two frequencies.
    /// Null if there are no bins between them, or nothing moves.
    /// </summary>
    public static SoundPeak? Strongest(Periodogram periodogram, double[] spectrum, double least, double greatest)
    {
        double At(int bin) => spectrum[Math.Clamp(bin, LowestBin, spectrum.Length - 1)];
        double[] smooth = [.. spectrum.Select((value, bin) => (At(bin - 1) + 2 * value + At(bin + 1)) / 4)];
        var bins = Enumerable
            .Range(LowestBin, Math.Max(0, spectrum.Length - LowestBin))
            .Where(bin => bin * periodogram.Step >= least && bin * periodogram.Step <= greatest && smooth[bin] > 0)
            .ToList();
        return bins.Count == 0 ? null : new(periodogram, spectrum, smooth, bins.MaxBy(bin => bin * smooth[bin]));
    }

    /// <summary>ω₀ and Γ for a spectrum that differs a little, such as a jackknife replica.</summary>
    public (double Frequency, double Damping) Refit(double[] spectrum) => Improve(spectrum, (Frequency, Damping));

    /// <summary>The fitted curve, which is NaN outside the range of the fit.</summary>
    public double[] Model(double[] spectrum)
    {
        var residuals = Residuals(spectrum, Frequency, Damping);
        var model = Array.ConvertAll(spectrum, _ => double.NaN);
        for (var i = 0; i < weights.Length; i++)
        {
            model[first + i] = spectrum[first + i] - residuals[i] / weights[i];
        }

        return model;
    }

    // ⟨δn(τ)·δn(0)⟩ = e^{−Γτ/2}·(cos Ωτ + (Γ/2Ω)·sin Ωτ), with Ω² = ω₀² − Γ²/4 of either sign.
    private static double Correlation(double frequency, double damping, int lag)
    {
        var squared = frequency * frequency - damping * damping / 4;
        var rate = Math.Max(Math.Sqrt(Math.Abs(squared)), 1e-9);
        var share = damping / (2 * rate);
        if (squared > 0)
        {
            return Math.Exp(-damping * lag / 2) * (Math.Cos(rate * lag) + share * Math.Sin(rate * lag));
        }

        // Overdamped: Ω is imaginary, and two exponentials remain.
        var slow = (1 + share) * Math.Exp((rate - damping / 2) * lag);
        var fast = (1 - share) * Math.Exp((-rate - damping / 2) * lag);
        return (slow + fast) / 2;
    }

    // The height and the background enter linearly, so they are solved for at once.
    private MathNet.Numerics.LinearAlgebra.Vector<double> Residuals(double[] spectrum, double frequency, double damping)
    {
        var expected = periodogram.Expected(lag => Correlation(frequency, damping, lag));
        var shape = CreateVector.Dense(weights.Length, i => weights[i] * expected[first + i]);
        var data = CreateVector.Dense(weights.Length, i => weights[i] * spectrum[first + i]);
        var flat = CreateVector.DenseOfArray(weights).Normalize(2);

        // A product of two vectors is their dot product. Project the flat background out of both, and fit what is left.
        var peak = shape - flat * (flat * shape);
        var rest = data - flat * (flat * data);
        var height = peak * rest / (peak * peak);
        if (flat * data >= height * (flat * shape))
        {
            return rest - height * peak;
        }

        // The background would be negative, so the peak is fitted alone.
        var heightAlone = shape * data / (shape * shape);
        return data - shape * heightAlone;
    }

    private (double Frequency, double Damping) Improve(double[] spectrum, (double Frequency, double Damping) start)
    {
        void Write(double[] p, double[] into) => Residuals(spectrum, p[0], p[1]).ToArray().CopyTo(into, 0);
        var search = new Marquardt(weights.Length, Write)
        {
            Scales = [periodogram.Step, periodogram.Step],
            Tolerance = 1e-5,
            MostSteps = MostSteps,
        };
        return search.From([start.Frequency, start.Damping]) is { End: not SearchEnd.NoValue, Parameters: var best }
            ? (Math.Abs(best[0]), best[1])
            : (double.NaN, double.NaN);
    }
}
